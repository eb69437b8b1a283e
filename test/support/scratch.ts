import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { eventually } from "./waiting.ts";

/** An empty directory that is removed when the running test ends. */
export function scratchDirectory() {
  const directory = mkdtempSync(join(tmpdir(), "sectord-"));
  // The daemon of a program that has exited may still be closing its store there.
  onTestFinished(() => eventually(() => rmSync(directory, { recursive: true, force: true })));
  return directory;
}
