import { expect, test } from "vitest";
import { codeBlocks, runCode } from "../support/doc-examples.ts";

test("Coming from SQLite prints what its comments say", async () => {
  const program = codeBlocks("docs/coming-from-sqlite.md", "js").join("\n");
  const promised = [...program.matchAll(/console\.log\(.*\); \/\/ (.*)/g)].map(([, line]) => line);
  expect((await runCode("js", program)).trimEnd().split("\n")).toEqual(promised);
});
