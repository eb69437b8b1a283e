/** @module-tag slow */

import { expect, test } from "vitest";
import { Analyzer } from "../../src/files/analysis/analyzer.ts";
import { BlockReader } from "../../src/files/record-file/block-reader.ts";
import { RecordFile } from "../../src/files/record-file/record-file.ts";
import { TextRanking } from "../../src/files/text/search/text-ranking.ts";
import { TextSearch } from "../../src/files/text/search/text-search.ts";
import { parseQuery } from "../../src/files/text/syntax/parser.ts";
import { textKind } from "../../src/files/text/text-index.ts";
import { resultOf, runAtOnce } from "../../src/storage/task.ts";
import { SeededRandom } from "../support/seeded-random.ts";
import { notes, treeShapes, withIndex, words } from "./support.ts";

const random = new SeededRandom(1);
const sentence = () => random.list(12, () => `w${random.below(random.pick([10, 1000]))}`).join(" ");
const distinctWords = (count) => random.list(count, (n) => `x${n.toString(36)}`).join(" ");

async function usedBytes(connection) {
  const levels = Object.values(await treeShapes(connection)).flatMap((tree) => tree.levels);
  return levels.reduce((bytes, level) => bytes + level.usedBytes, 0);
}

/** Answers how many sectors each edit touched, on average. */
async function edit(connection, recordCount, edits) {
  const hits = async () => (await connection.call("store/stats")).cache.hits;
  const before = await hits();
  const calls = random.list(edits, () => ({
    method: "vfile/restore",
    params: { ...notes, rid: 1 + random.below(recordCount), record: { text: sentence() } },
  }));
  await connection.call("store/batch", { calls });
  return ((await hits()) - before) / edits;
}

test("the index's size levels off under edits, and falls to nothing with its records", () =>
  withIndex(random.list(150, sentence), {}, async (_search, connection) => {
    const fresh = await usedBytes(connection);
    for (let round = 0; round < 5; round++) {
      await edit(connection, 150, 100);
      expect(await usedBytes(connection)).toBeLessThan(2.5 * fresh);
    }
    await connection.call("vfile/deleteWhere", { ...notes, where: { text: { ne: "" } } });
    expect(await usedBytes(connection)).toBe(0);
  }));

test("replacing a record costs about as much among many records as among few", async () => {
  const costs = [];
  for (const count of [150, 3000]) {
    await withIndex(random.list(count, sentence), {}, async (_search, connection) => {
      costs.push(await edit(connection, count, 100));
    });
  }
  expect(costs[1]).toBeLessThan(2 * costs[0]);
});

test("more records than a segment holds, and a record with more words than are sorted at once", () => {
  const records = random.list(30_100, (n) => (n % 1000 ? 0 : "a b"));
  return withIndex([...records, `b ${distinctWords(10_000)} b b a`], {}, async (search, connection) => {
    expect((await treeShapes(connection)).segments.entries).toBe(2);
    const ids = async (query, options) => (await search(query, { ...options, select: [] })).map(({ rid }) => rid);
    expect(await ids("a b", { offset: 29 })).toEqual([29_001, 30_001, 30_101]);
    expect(await ids('"b a" x0 x7pr x', { prefix: true })).toEqual([30_101]);
    expect(await ids('"b x"', { prefix: true })).toEqual([30_101]);
    expect(await ids('"x7pq x"', { prefix: true })).toEqual([30_101]);
    expect(await ids('"x7pr x"', { prefix: true })).toEqual([]);
  });
});

test("a phrase is found without reading a record, and a word without reading its positions", () =>
  withIndex(
    random.list(8, (n) => `${"value name ".repeat(10_000)} ${n ? "" : "name name"}`),
    {},
    async (_search, connection) => {
      const sectorsFor = async (query, count) => {
        const touched = async () => (await connection.call("store/stats")).cache.hits;
        const before = await touched();
        expect(await connection.call("text/count", { ...words, query })).toBe(count);
        return (await touched()) - before;
      };
      const recordSectors = (await connection.call("store/inspect", notes)).sizeBytes / 8192;
      const phraseSectors = await sectorsFor('"name name"', 1);
      expect(phraseSectors).toBeLessThan(0.7 * recordSectors);
      expect(await sectorsFor("value name", 8)).toBeLessThan(phraseSectors / 3);
    },
  ));

test("a typo is found without reading most of the dictionary", () => {
  const word = () => random.list(8, () => random.pick([..."abcdefghijklmnopqrstuvwxyz"])).join("");
  return withIndex([random.list(8000, word).join(" "), "receive"], {}, async (search, connection) => {
    const touched = async () => (await connection.call("store/stats")).cache.hits;
    const { entries: blocks } = (await treeShapes(connection)).terms;
    for (const query of ["xeceive", "eceive", "rceeive", "recieve"]) {
      const before = await touched();
      expect(await search(query, { typos: true, select: [] })).toMatchObject([{ rid: 2 }]);
      expect((await touched()) - before, query).toBeLessThan(blocks / 2);
    }
  });
});

test("long work offers pauses all along", () =>
  withIndex(
    random.list(3000, () => "in every record"),
    {},
    async (_search, { host: { store } }) => {
      /** How many pauses a task offers, and the most sectors that it touches between two. */
      const pacing = (task) => {
        const result = { pauses: 0, longest: 0 };
        for (let before = store.cache.hits, isDone = false; !isDone; before = store.cache.hits, result.pauses++) {
          isDone = task.next().done;
          result.longest = Math.max(result.longest, store.cache.hits - before);
        }
        return result;
      };
      const transaction = store.begin();
      const version = transaction.edit(words.file);
      const index = textKind.maintained(version);
      const records = new RecordFile(transaction.get(notes.file));
      const parse = (query) =>
        parseQuery(query, new Analyzer(version.settings), version.settings, { prefix: true, typos: true });
      const search = (query) => new TextSearch(version, runAtOnce(parse(query)));
      const nothing = { filter: (ids) => resultOf(ids.filter((rid) => !new BlockReader(records).get(rid))) };
      const add = (rid, text) => index.add([{ rid, record: { text } }]);
      const tasks = {
        phrase: () => search(`"${"in every record ".repeat(5)}"`).count(),
        where: () => new TextRanking(search("every"), nothing, { spend() {} }).best(10),
        longQuery: () => parse(distinctWords(2000)),
        oneWord: () => add(5001, "x".repeat(200_000)),
        noWords: () => add(5002, " ".repeat(200_000)),
        manyStrings: () => add(5003, Array(200_000).fill("")),
        manyWords: () => add(5004, distinctWords(10_000)),
        prefix: () => search("x").count(),
        longPhrase: () => search(`"x1 x"`).count(),
        longRecord: () => add(5005, "y ".repeat(200_000)),
        manyPositions: () => search(`"${"y ".repeat(9)}"`).count(),
        merge: () => index.drop(random.list(3000, (n) => ({ rid: n + 1 }))),
      };
      for (const [name, task] of Object.entries(tasks)) {
        const { pauses, longest } = pacing(task());
        expect(pauses, name).toBeGreaterThan(10);
        expect(longest, name).toBeLessThan(5000);
      }
      store.rollBack(transaction);
    },
  ));
