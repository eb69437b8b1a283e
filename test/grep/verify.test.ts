import { expect, test, vi } from "vitest";
import { openInMemory } from "../support/memory-store.ts";

const fault = vi.hoisted(() => ({ trigrams: (all) => all, row: (row) => row }));
vi.mock("../../src/files/trigram/trigrams.ts", async (original) => {
  const real = await original();
  return { ...real, trigramsIn: (text) => fault.trigrams(real.trigramsIn(text)) };
});
vi.mock("../../src/files/trigram/pieces.ts", async (original) => {
  const real = await original();
  return { ...real, rowOf: (piece) => fault.row(real.rowOf(piece)) };
});

const file = "files";
const index = "files-trigrams-text";

test.each([
  ["lacks a trigram", { trigrams: (all) => all.subarray(1) }],
  ["has another trigram", { trigrams: (all) => Int32Array.of(0x7a7a7a, ...all.subarray(1)) }],
  ["has a piece at the wrong line", { row: ([length, start, line]) => [length, start, line && line + 1] }],
  ["has a piece at the wrong place", { row: ([length, start, line]) => [length, start && start - 1, line] }],
])("verify reports an index that %s, and reindex mends it", async (_what, injury) => {
  const store = await openInMemory();
  await store.call("vfile/define", { file, trigrams: ["text"] });
  const sound = { ...fault };
  Object.assign(fault, injury);
  await store.call("vfile/append", { file, records: [{ text: "some line\n".repeat(1000) }] });
  Object.assign(fault, sound);

  const message = expect.stringContaining("other trigrams than record 1");
  expect((await store.call("store/verify")).problems).toMatchObject([{ file: index, message }]);
  await store.call("store/reindex", { file: index });
  expect((await store.call("store/verify")).problems).toEqual([]);
  await store.closeStore();
});
