import { mkdirSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const REPOSITORY_ROOT = fileURLToPath(new URL("..", import.meta.url));

/** Writes `path` under the repository in one step: a program that starts during a build must never see half a file. */
export function writeOutput(path: string, contents: string | Uint8Array, mode = 0o644): void {
  const target = join(REPOSITORY_ROOT, path);
  const temporary = `${target}.${process.pid}.tmp`;
  mkdirSync(dirname(target), { recursive: true });
  writeFileSync(temporary, contents, { mode });
  renameSync(temporary, target);
}
