// Blocks are read where they lie in the cache, and answers are written from their bytes.

import { expect, test } from "vitest";
import { BlockReader } from "../../src/files/record-file/block-reader.ts";
import { RecordFile } from "../../src/files/record-file/record-file.ts";
import { hashOfValue } from "../../src/files/values/hash.ts";
import { JsonWriter } from "../../src/files/values/json-writer.ts";
import { Projection } from "../../src/files/values/projection.ts";
import { writeEntries } from "../../src/server/wire/entries.ts";
import { MessageBudget } from "../../src/server/wire/message-budget.ts";
import { viewOf } from "../../src/storage/format.ts";
import { runAtOnce } from "../../src/storage/task.ts";
import { load, withRecords } from "../queries/sectors-read.ts";
import { withMemoryStore } from "../support/memory-store.ts";
import { SeededRandom } from "../support/seeded-random.ts";

const file = "records";
const readerOf = (store) => new BlockReader(new RecordFile(store.host.store.files.get(file)));
const textOf = (json) => json.bytes.toString("utf8", 0, json.length);

test("blocks that were opened before the cache was filled with others still give their own records", () =>
  withMemoryStore(async (store) => {
    const recordAt = (n) => ({ n, name: `${n}`.repeat(20), at: { line: n % 7 } });
    await store.call("vfile/create", { file, encoding: "json" });
    await load(store, "vfile/append", file, "records", 5000, recordAt);
    const evictions = async () => (await store.call("store/stats")).cache.evictions;
    const blocks = [...readerOf(store).blocks()];
    const before = await evictions();
    for (const row of [0, 1]) {
      for (const block of blocks) expect(runAtOnce(block.record(row))).toEqual(recordAt(block.ids[row] - 1));
    }
    expect(await evictions()).toBeGreaterThan(before + 50);
  }));

test("records that lie far apart come whole and in order, though finding some evicts the others", () =>
  withMemoryStore(async (store) => {
    const random = new SeededRandom(1);
    const recordAt = (n) => ({
      n,
      group: n % 301 === 1 ? 0 : n % 300,
      rank: (n * 7919) % 1009,
      text: `${n}`.repeat(6),
    });
    await store.call("vfile/create", { file, encoding: "json" });
    await store.call("index/create", { file: "by-group", source: { file, field: "group" } });
    await load(store, "vfile/append", file, "records", 15_000, recordAt);
    await store.call("vfile/deleteWhere", { file, where: { rank: { lt: 100 } } });
    const entries = Array.from({ length: 15_000 }, (_, n) => ({ rid: n + 1, record: recordAt(n) }));
    for (const group of [0, ...random.list(5, () => random.below(300))]) {
      const kept = entries.filter(({ record }) => record.group === group && record.rank >= 100);
      const query = (order) => store.call("vfile/query", { file, where: { group }, ...order });
      expect(await query()).toEqual(kept);
      expect(await query({ reverse: true })).toEqual(kept.toReversed());
      expect(await query({ orderBy: "rank" })).toEqual(kept.toSorted((a, b) => a.record.rank - b.record.rank));
    }
  }));

test.each([0, 3])("a listed record that a file of %d lacks is reported, and no other takes its place", (count) =>
  withRecords(
    count,
    (n) => ({ n }),
    (store) => {
      const write = () => runAtOnce(writeEntries(readerOf(store), [1, 1000], {}, new MessageBudget()));
      expect(write).toThrow(`Record ${count === 0 ? 1 : 1000} of "records" is listed, but missing.`);
    },
  ),
);

test("a string is copied exactly when JSON spells it as it is, wherever the odd byte stands", () => {
  const wrong = [];
  for (let length = 1; length <= 9; length++) {
    for (let at = 0; at < length; at++) {
      for (let byte = 0; byte < 256; byte++) {
        const source = Buffer.from(`${"x".repeat(length)}"\0\\"`);
        source[at] = byte;
        const text = source.toString("latin1", 0, length);
        const isPlain = byte < 128 && JSON.stringify(text).length === length + 2;
        const json = new JsonWriter(16);
        const isCopied = json.plainString(viewOf(source), 0, length);
        if (isCopied !== isPlain || textOf(json) !== (isPlain ? JSON.stringify(text) : "")) wrong.push(text);
      }
    }
  }
  expect(wrong).toEqual([]);
});

test("numbers are written as JSON writes them, on both sides of each power of ten", () => {
  const powers = Array.from({ length: 16 }, (_, power) => 10 ** power);
  for (const value of [...powers, 2 ** 31, 0.5].flatMap((each) => [each - 1, each, each + 1, -each])) {
    const json = new JsonWriter(16);
    json.number(value);
    expect(textOf(json)).toBe(JSON.stringify(value));
  }
});

test("an answer that reads large values and keeps nothing of them still pauses often", () => {
  const count = 60;
  const list = Array(2500).fill({ x: 1000 });
  return withRecords(
    count,
    (n) => ({ n, list: [...list, n] }),
    (store) => {
      const rids = Array.from({ length: count }, (_, n) => n + 1);
      for (const isPacked of [false, true]) {
        const form = { projection: new Projection(["n", "list.absent"]), isPacked };
        const pauses = [...writeEntries(readerOf(store), rids, form, new MessageBudget())].length;
        expect(pauses).toBeGreaterThan(count / 2);
      }
    },
  );
});

test("values that differ only in their types, their nesting or the end of a long string hash apart", () => {
  const long = "x".repeat(100_000);
  const values = [true, "true", false, "false", null, "null", 0, "", [], {}, [[], []], [[[]]], ["a", 1], { a: 1 }];
  const all = [...values, `${long}a`, `${long}b`, { long, line: 1 }, { long, line: 2 }];
  expect(new Set(all.map(hashOfValue)).size).toBe(all.length);
  expect(hashOfValue([-0])).toBe(hashOfValue([0]));
});
