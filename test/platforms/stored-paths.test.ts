// A `glob` knows only "/", so what our guides and examples store must not have the separator of Windows.

import { writeFileSync } from "node:fs";
import { join, posix, win32 } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { codeBlocks, runCode } from "../support/doc-examples.ts";
import { scratchDirectory } from "../support/scratch.ts";

/** Stands for node:path and node:fs/promises as they are on Windows, which lists with "\" and opens with either. */
const WINDOWS = String.raw`
import * as fs from "node:fs/promises";
import { win32 } from "node:path";
export { mkdir, rm, writeFile } from "node:fs/promises";
export const { join, sep } = win32;
export const readdir = async (...args) => (await fs.readdir(...args)).map((path) => win32.normalize(path));
export const readFile = (path, encoding) => fs.readFile(path.replaceAll("\\", "/"), encoding);
`;

test("the workspace guide prints what its comments say with the paths of Windows too", async () => {
  const directory = scratchDirectory();
  writeFileSync(join(directory, "windows.mjs"), WINDOWS);
  const guide = codeBlocks("docs/index-a-workspace.md", "js").join("\n");
  const program = guide.replace(/"node:(path|fs\/promises)"/g, '"./windows.mjs"');
  expect(program.match(/windows\.mjs/g)).toHaveLength(2);
  const promised = [...guide.matchAll(/console\.log\(.*\); \/\/ (.*)/g)].map(([, line]) => line);
  expect((await runCode("js", program, directory)).trimEnd().split("\n")).toEqual(promised);
});

test.each([
  ["Windows", win32, "lib\\a.c", "lib/a.c"],
  ["Windows", win32, "C:\\\\lib\\\\a.c", "C:/lib/a.c"],
  ["Linux", posix, "lib/odd\\\\name.c", "lib/odd\\name.c"],
])("on %s, the VS Code extension stores a tag's path with slashes (%#)", async (_system, path, written, stored) => {
  vi.resetModules();
  vi.doMock("node:path", () => ({ ...path }));
  onTestFinished(() => vi.doUnmock("node:path"));
  const { parseTag } = await import("../../clients/editors/vscode/src/tags-file.ts");
  expect(parseTag(`main\t${written}\t3`).path).toBe(stored);
});
