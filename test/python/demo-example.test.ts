import { execFile } from "node:child_process";
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { REPOSITORY_ROOT } from "../../scripts/output.ts";
import { scratchDirectory } from "../support/scratch.ts";

const EXAMPLE = join(REPOSITORY_ROOT, "examples/read_demo_store.py");
const DEMO = [createRequire(import.meta.url).resolve("tsx/cli"), join(REPOSITORY_ROOT, "examples/demo/main.ts")];
const run = promisify(execFile);

test("the Python example reads the store that the demo made", async () => {
  const cwd = scratchDirectory();
  mkdirSync(join(cwd, "source"));
  writeFileSync(join(cwd, "source/fruit.c"), "apple;\npear;\npear_tree;\npear;\n");
  await run(process.execPath, [...DEMO, "source"], { cwd });

  const { stdout } = await run("python3", ["-B", EXAMPLE, "pear"], { cwd });
  expect(stdout).toContain("pear is in 2 of 4 places:\n  fruit.c:2\n  fruit.c:4\n");
  expect(stdout).toContain("start with pear:\n  pear (2)\n  pear_tree (1)\n");
  expect(stdout).toContain("like pear:\n  pear (2)\n  pear_tree (1)\n");
  expect(stdout).toContain("Passages with pear:\n  fruit.c:1\n");
});

test("without that store it says what to do, and creates none", async () => {
  const cwd = scratchDirectory();
  await expect(run("python3", ["-B", EXAMPLE], { cwd })).rejects.toThrow("Run `npm run demo` first.");
  expect(readdirSync(cwd)).toEqual([]);
});
