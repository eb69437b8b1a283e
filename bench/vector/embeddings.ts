// Real embeddings, from the model inside the PyPI package wordllama. They take minutes to make, so they are kept.

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, renameSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { REPOSITORY_ROOT } from "../../scripts/output.ts";

export const MODEL_DIMENSIONS = 256;

const CACHE = join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "sectord-bench");

/** The path of a file that is made from `input`. `make` writes it, unless an earlier run has. */
export function cached(input: string, make: (path: string) => void): string {
  const path = join(CACHE, createHash("sha256").update(input).digest("hex"));
  if (existsSync(path)) return path;
  mkdirSync(CACHE, { recursive: true });
  make(`${path}.tmp`);
  renameSync(`${path}.tmp`, path);
  return path;
}

function pythonWithModel(): string {
  const environment = join(CACHE, "venv");
  const python = join(environment, process.platform === "win32" ? "Scripts/python.exe" : "bin/python");
  const complete = join(environment, "complete");
  if (existsSync(complete)) return python;
  const requirements = join(REPOSITORY_ROOT, "examples/notes/requirements.txt");
  execFileSync("python3", ["-m", "venv", environment], { stdio: ["ignore", 2, 2] });
  execFileSync(python, ["-m", "pip", "install", "--quiet", "--requirement", requirements], { stdio: ["ignore", 2, 2] });
  writeFileSync(complete, "");
  return python;
}

/** The path of a file with the texts' vectors. */
export function embed(texts: string[]): string {
  const input = JSON.stringify(texts);
  return cached(input, (path) => {
    console.error(`Embedding ${texts.length} texts into ${CACHE}`);
    execFileSync(pythonWithModel(), [join(REPOSITORY_ROOT, "bench/vector/embed.py"), path], {
      input,
      stdio: ["pipe", 2, 2],
    });
  });
}
