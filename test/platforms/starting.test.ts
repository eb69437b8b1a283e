import { execFile } from "node:child_process";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { promisify } from "node:util";
import { expect, onTestFinished, test, vi } from "vitest";
import { findRuntime } from "../../clients/node/daemon-path.ts";
import { open } from "../../clients/node/index.ts";
import { REPOSITORY_ROOT } from "../../scripts/output.ts";
import { scratchDirectory } from "../support/scratch.ts";

test.each([
  ["lies under a plain file", join(process.execPath, "node")],
  ["has too long a name", `/${"n".repeat(5000)}`],
  ["is a directory", REPOSITORY_ROOT],
  ["is not on the PATH", "no-such-runtime"],
])("a runtime that %s is DaemonNotFound", async (_, nodePath) => {
  const failure = { name: "DaemonNotFound", message: expect.stringContaining(nodePath) };
  await expect(open(scratchDirectory(), { nodePath })).rejects.toMatchObject(failure);
});

test("a bare nodePath is the first program of that name in the PATH's absolute entries", () => {
  const [workspace, notRunnable, notAFile, installed] = Array.from({ length: 4 }, () => scratchDirectory());
  for (const directory of [workspace, installed]) symlinkSync(process.execPath, join(directory, "node"));
  writeFileSync(join(notRunnable, "node"), "");
  mkdirSync(join(notAFile, "node"));
  vi.stubEnv("PATH", [relative(".", workspace), notRunnable, notAFile, installed].join(":"));
  onTestFinished(() => vi.unstubAllEnvs());
  expect(findRuntime("node")).toBe(join(installed, "node"));
});

test("the Python client finds Node, and ends its daemon, by each platform's rules", async () => {
  const env = { ...process.env, PYTHONPATH: join(REPOSITORY_ROOT, "clients/python"), PYTHONDONTWRITEBYTECODE: "1" };
  const { stderr } = await promisify(execFile)("python3", [join(import.meta.dirname, "launch_check.py")], { env });
  expect(stderr).toMatch(/^Ran [1-9]\d* tests? in .*\n\nOK/m);
});
