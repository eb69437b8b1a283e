import { readFileSync } from "node:fs";
import { transformSync } from "esbuild";
import { expect, test } from "vitest";
import { codeBlocks, runCode } from "../support/doc-examples.ts";

test.each([
  ["docs/node-client.md", codeBlocks("docs/node-client.md", "ts").join("\n")],
  ["docs/index-a-workspace.md", codeBlocks("docs/index-a-workspace.md", "js").join("\n")],
  ["the guide of 0.1.0", readFileSync(new URL("guide-0.1.0.mjs", import.meta.url), "utf8")],
])("%s prints what its comments say", async (_name, program) => {
  const promised = [...program.matchAll(/console\.log\(.*\); \/\/ (.*)/g)].map(([, line]) => line);
  const { code } = transformSync(program, { loader: "ts", target: "node20" });
  expect((await runCode("js", code)).trimEnd().split("\n")).toEqual(promised);
});
