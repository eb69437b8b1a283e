import { expect, test } from "vitest";
import { codeBlocks, runCode } from "../support/doc-examples.ts";

const COMMENTS = { js: /console\.log\(.*\); \/\/ (.*)/g, python: /print\(.*\) {2}# (.*)/g };

test.each([
  ["docs/text-search.md", "js"],
  ["docs/text-search.md", "python"],
  ["docs/good-results.md", "js"],
  ["docs/grep.md", "js"],
  ["docs/grep.md", "python"],
])("in %s, the %s prints what its comments say", async (page, language) => {
  const program = codeBlocks(page, language).join("\n");
  const promised = [...program.matchAll(COMMENTS[language])].map(([, line]) => line);
  expect((await runCode(language, program)).trimEnd().split(/\r?\n/)).toEqual(promised);
});
