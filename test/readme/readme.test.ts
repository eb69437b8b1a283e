import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { expect, test } from "vitest";
import { REPOSITORY_ROOT } from "../../scripts/output.ts";
import { DAEMON_PATH } from "../support/daemon.ts";
import { codeBlocks, runCode } from "../support/doc-examples.ts";
import { scratchDirectory } from "../support/scratch.ts";

const pages = readdirSync(join(REPOSITORY_ROOT, "docs")).flatMap((name) =>
  name.endsWith(".md") ? `docs/${name}` : [],
);

function linksOf(page) {
  const text = readFileSync(join(REPOSITORY_ROOT, page), "utf8").replace(/^ *```[\s\S]*?```|`.*?`/gm, "");
  return [...text.matchAll(/\]\((?!https:|#)([^)#]+)/g)].map(([, target]) => join(dirname(page), target));
}

test("the Node and Python examples print what their comments say", async () => {
  const directory = scratchDirectory();
  for (const language of ["js", "python"]) {
    const [code] = codeBlocks("README.md", language);
    const promised = [...code.matchAll(/(?:; \/\/|\) {2}#) (.*)/g)].map(([, line]) => line);
    expect(promised).toHaveLength(4);
    expect((await runCode(language, code, directory)).trimEnd().split("\n")).toEqual(promised);
  }
});

test("the example of a save in docs/queries.md prints what its comments say", async () => {
  const code = codeBlocks("docs/queries.md", "js").join("\n");
  const promised = [...code.matchAll(/console\.log\(.*\); \/\/ (.*)/g)].map(([, line]) => line);
  expect((await runCode("js", code)).trimEnd().split("\n")).toEqual(promised);
});

test("the command-line example finds its one row", () => {
  const cwd = scratchDirectory();
  symlinkSync(DAEMON_PATH, join(cwd, "sectord"));
  const script = codeBlocks("README.md", "sh").find((block) => block.includes("sectord import"));
  const env = { ...process.env, PATH: [cwd, process.env.PATH].join(delimiter) };
  const output = execFileSync("sh", ["-ec", script], { cwd, env, encoding: "utf8", stdio: "pipe" });
  expect(output).toMatch(/parse +function +12/);
  expect(output).not.toContain("Token");
});

test("the README links every page, and no page has a dead link", () => {
  expect(linksOf("README.md")).toEqual(expect.arrayContaining(pages));
  const links = ["README.md", "CONTRIBUTING.md", ...pages].flatMap(linksOf);
  expect(links.filter((link) => !existsSync(join(REPOSITORY_ROOT, link)))).toEqual([]);
});
