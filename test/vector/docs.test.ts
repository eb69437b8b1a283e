import { expect, test } from "vitest";
import { codeBlocks, runCode } from "../support/doc-examples.ts";

test("the Search page prints what its comments say", async () => {
  const program = codeBlocks("docs/search.md", "js").join("\n");
  const promised = [...program.matchAll(/console\.log\(.*\); \/\/ (.*)/g)].map(([, line]) => line);
  expect((await runCode("js", program)).trimEnd().split(/\r?\n/)).toEqual(promised);
});
