import { expect, test } from "vitest";
import { codeBlocks, runCode } from "../support/doc-examples.ts";

test.each([
  ["js", /console\.log\(.*\); \/\/ (.*)/g],
  ["python", /print\(.*\) {2}# (.*)/g],
])("the Text search page's %s prints what its comments say", async (language, comment) => {
  const program = codeBlocks("docs/text-search.md", language).join("\n");
  const promised = [...program.matchAll(comment)].map(([, line]) => line);
  expect((await runCode(language, program)).trimEnd().split(/\r?\n/)).toEqual(promised);
});
