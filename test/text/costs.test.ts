import { expect, test } from "vitest";
import { RecordFile } from "../../src/files/record-file/record-file.ts";
import { RecordReader } from "../../src/files/record-file/record-reader.ts";
import { parseQuery } from "../../src/files/text/search/clauses.ts";
import { TextSearch } from "../../src/files/text/search/text-search.ts";
import { TextIndex } from "../../src/files/text/text-index.ts";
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
      const index = new TextIndex(version);
      const records = new RecordReader(new RecordFile(transaction.get(notes.file)));
      const search = (query, restriction) =>
        new TextSearch(version, records, { clauses: parseQuery(query, "words", true), needsAll: true, restriction });
      const add = (rid, text) => index.add([{ rid, record: { text } }]);
      const tasks = {
        phrase: () => search('"every record"').count(),
        where: () => search("every", (rid) => !new RecordReader(records.file).read(1 + ((7 * rid) % 3000))).page(0, 10),
        oneWord: () => add(5001, "x".repeat(200_000)),
        noWords: () => add(5002, " ".repeat(200_000)),
        manyStrings: () => add(5003, Array(200_000).fill("")),
        manyWords: () => add(5004, distinctWords(10_000)),
        prefix: () => search("x").count(),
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
