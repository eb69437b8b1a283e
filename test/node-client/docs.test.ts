import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { codeBlocks, runCode } from "../support/doc-examples.ts";

test.each([
  ...["docs/node-client.md", "docs/index-a-workspace.md"].map((page) => [page, codeBlocks(page, "js").join("\n")]),
  ["the guide of 0.1.0", readFileSync(new URL("guide-0.1.0.mjs", import.meta.url), "utf8")],
])("%s prints what its comments say", async (_name, program) => {
  const promised = [...program.matchAll(/console\.log\(.*\); \/\/ (.*)/g)].map(([, line]) => line);
  expect((await runCode("js", program)).trimEnd().split("\n")).toEqual(promised);
});
