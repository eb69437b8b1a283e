// Patterns that backtrack without end.

import { expect, test } from "vitest";
import { startDaemon } from "../support/daemon.ts";
import { outcomeOf, startPair } from "../support/windows.ts";

const file = "files";
const A_LINE = `${"a".repeat(50_000)}b`;

async function fill(daemon, texts) {
  await daemon.call("vfile/define", { file, trigrams: ["text"] });
  await daemon.call("vfile/append", { file, records: texts.map((text) => ({ text })) });
  return daemon;
}

const grep = (daemon, pattern) => daemon.call("vfile/grep", { file, field: "text", pattern, regex: true });
const count = (daemon, regex) => daemon.call("vfile/count", { file, where: { text: { regex } } });

test("a pattern that V8 would never finish gets its answer", async () => {
  const daemon = await fill(await startDaemon(), [`${A_LINE}\naaa\n${A_LINE}`, `${"a".repeat(60)}b`, "aa"]);
  for (const pattern of ["^(a+)+$", "^(a|a)*$", "^(?:a*)*a$"]) {
    expect(await grep(daemon, pattern)).toMatchObject([
      { rid: 1, line: 2, text: "aaa", ranges: [[0, 3]] },
      { rid: 3, line: 1, text: "aa" },
    ]);
    expect(await count(daemon, pattern)).toBe(2);
  }
});

test("so does one that takes the square of a minified line's length", async () => {
  const calls = "foo(x);".repeat(15_000);
  const daemon = await fill(await startDaemon(), [`bar;${calls}`, `${calls}bar;${calls}`]);
  expect(await grep(daemon, "foo.*bar")).toMatchObject([{ rid: 2, column: 0, ranges: [[0, 1000]] }]);
});

test("with a backreference or a lookaround it is refused, and the daemon goes on", async () => {
  const daemon = await fill(await startDaemon(), ["fine", A_LINE]);
  await expect(grep(daemon, "^(a+)+\\1$")).rejects.toMatchObject({
    data: { name: "LimitExceeded", limit: "pattern", rid: 2 },
    message: expect.stringContaining("record 2"),
  });
  expect(await outcomeOf(count(daemon, "^(?=a)(a+)+$"))).toBe("LimitExceeded");
  expect(await grep(daemon, "f(?=ine)")).toMatchObject([{ rid: 1 }]);
});

test("many short values that are each slow add up to a refusal too, in an index as well", async () => {
  const values = Array.from({ length: 3000 }, (_, n) => `${"a".repeat(22)}b${n}`);
  const daemon = await fill(await startDaemon(), values);
  await daemon.call("index/create", { file: "by-text", source: { file, field: "text" } });
  const inIndex = (regex) => daemon.call("index/count", { file: "by-text", match: { regex } });
  for (const ask of [(regex) => grep(daemon, regex), (regex) => count(daemon, regex), inIndex]) {
    expect(await outcomeOf(ask("^(a+)+\\1$"))).toBe("LimitExceeded");
  }
  expect(await inIndex("^(a+)+b\\d$")).toBe(10);
});

test("a slow search lets another window in, and can be cancelled", async () => {
  const [window, other] = await startPair("owner");
  await fill(window, Array(150).fill(A_LINE));
  const line = { method: "vfile/grep", params: { file, field: "text", pattern: "^(a+)+$", regex: true } };
  const slow = outcomeOf(window.call("store/batch", { calls: Array(100).fill(line) }));
  const slowId = window.lastId;
  await other.call("vfile/attach", { file });
  for (let turn = 0; turn < 3; turn++) expect(await other.call("vfile/count", { file })).toBe(150);
  window.cancel(slowId);
  expect(await slow).toBe("RequestCancelled");
});

test("a line that lacks some of a pattern's plain text is not matched at all, as with an index", async () => {
  const daemon = await startDaemon();
  await daemon.call("vfile/define", { file });
  await daemon.call("vfile/append", {
    file,
    records: [{ text: "function();".repeat(50_000) }, { text: "function qq" }],
  });
  expect(await grep(daemon, "function.*qq(?!x)")).toMatchObject([{ rid: 2 }]);
});

test("context is held for one long text at a time", { tags: ["slow"] }, async () => {
  const daemon = await startDaemon(undefined, { nodeArgs: ["--max-old-space-size=64"] });
  await fill(daemon, []);
  const text = `${"some line\n".repeat(200_000)}needle\n`;
  for (let count = 0; count < 40; count++) await daemon.call("vfile/append", { file, records: [{ text }] });
  expect(await daemon.call("vfile/grep", { file, field: "text", pattern: "needle", context: 1 })).toHaveLength(40);
});
