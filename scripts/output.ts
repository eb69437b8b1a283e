import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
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

/** For a step that takes longer than the rest of the build: its output is kept under a hash of its inputs. */
export async function cached(
  inputs: (string | Uint8Array)[],
  make: (path: string) => void | Promise<void>,
): Promise<Buffer> {
  const hash = inputs.reduce((hash, input) => hash.update(input), createHash("sha256")).digest("hex");
  const path = join(REPOSITORY_ROOT, "node_modules/.cache/sectord", hash);
  if (!existsSync(path)) {
    const temporary = `${path}.${process.pid}.tmp`;
    mkdirSync(dirname(path), { recursive: true });
    await make(temporary);
    renameSync(temporary, path);
  }
  return readFileSync(path);
}
