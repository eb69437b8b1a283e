import { expect, test } from "vitest";
import { sharedStore } from "./support.ts";

const NAME = "😀é😀readFile";
const store = await sharedStore();
const notes = await store.createRecordFile("notes", { encoding: "json" });
await notes.append([{ names: ["other", NAME], body: "😀 a 𝒳 café 😀 serves pears", size: 1 }]);

const matched = (text, ranges) => ranges.map((range) => text.slice(...range));

test("fuzzy ranges are JavaScript's indexes, whatever is selected, and the wire's in a raw call", async () => {
  const byName = await store.createIndex("by-name", { source: { file: "notes", field: "names" } });
  const keys = await store.createKeyFile("keys", { recsPerKey: "one" });
  await keys.insert(NAME);
  const [[record], [value], [key], [raw]] = await store.batch(() => [
    notes.fuzzy("names", "readF", { select: ["size"] }),
    byName.fuzzy("readF"),
    keys.fuzzy("readF"),
    store.call("key/fuzzy", { file: "keys", query: "readF" }),
  ]);
  expect(record).toMatchObject({ rid: 1, record: { size: 1 }, value: NAME });
  for (const { ranges } of [record, value, key]) expect(matched(NAME, ranges)).toEqual(["readF"]);
  expect(raw.ranges).toEqual([[3, 8]]);
  await store.batch((batch) => [batch.expect(keys.fuzzy("readF"), [key])]);
});

test("a text index searches in snapshots and transactions, with a snippet's ranges as JavaScript's indexes", async () => {
  await store.createTextIndex("words", { source: { file: "notes", fields: ["body"] } });
  const words = await store.openTextIndex("words");
  const snapshot = await store.snapshot();
  await store.transaction(async (transaction) => {
    await notes.in(transaction).append([{ body: "pears" }]);
    expect([await words.in(transaction).count("pears"), await words.in(snapshot).count("pears")]).toEqual([2, 1]);
  });
  const [{ record, snippet }] = await words.search("cafe pea", { prefix: true, select: [], snippet: true });
  expect([record, matched(snippet.text, snippet.ranges)]).toEqual([{}, ["café", "pears"]]);
  expect(await words.search("serves")).toMatchObject([{ rid: 1, record: { size: 1 } }]);
});

test("grep's ranges are JavaScript's indexes, and a line that is passed as `after` may have any record", async () => {
  const files = await store.define("files", { trigrams: ["text"] });
  await files.append([{ text: "😀 one\n𝒳😀 one", vector: Float32Array.of(1, 2), order: 1 }]);
  const options = { orderBy: "order", limit: 1 };
  const [first] = await files.grep("text", "one", options);
  const [[second]] = await store.batch(() => [files.grep("text", "one", { ...options, after: first })]);
  expect([first, second].map(({ line, text, ranges }) => [line, ...matched(text, ranges)])).toEqual([
    [1, "one"],
    [2, "one"],
  ]);
  expect(second.record).toEqual({ vector: Float32Array.of(1, 2), order: 1 });
});
