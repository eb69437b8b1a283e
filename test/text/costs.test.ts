import { expect, test } from "vitest";
import { RecordFile } from "../../src/files/record-file.ts";
import { RecordReader } from "../../src/files/record-reader.ts";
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
  withIndex(random.list(300, sentence), {}, async (_search, connection) => {
    const fresh = await usedBytes(connection);
    for (let round = 0; round < 6; round++) {
      await edit(connection, 300, 250);
      expect(await usedBytes(connection)).toBeLessThan(2.5 * fresh);
    }
    await connection.call("vfile/deleteWhere", { ...notes, where: { text: { ne: "" } } });
    expect(await usedBytes(connection)).toBe(0);
  }));

test("replacing a record costs about as much among many records as among few", async () => {
  const costs = [];
  for (const count of [300, 6000]) {
    await withIndex(random.list(count, sentence), {}, async (_search, connection) => {
      costs.push(await edit(connection, count, 300));
    });
  }
  expect(costs[1]).toBeLessThan(2 * costs[0]);
});

test("more records than a segment holds, and a record with more words than are sorted at once", () => {
  const large = `first ${distinctWords(20_000)} first last`;
  return withIndex([...random.list(31_000, (n) => (n % 1000 ? "a" : "a b")), large], {}, async (search, connection) => {
    await connection.call("text/create", { file: "built", source: { ...notes, fields: ["text"] } });
    for (const file of ["words", "built"]) {
      const count = (query, more) => connection.call("text/count", { file, query, ...more });
      expect([await count("a"), await count("b"), await count("x", { prefix: true })]).toEqual([31_000, 31, 1]);
    }
    const question = { mode: "any", select: [] };
    expect(await search('b "first last" x5', { ...question, file: "built" })).toEqual(
      await search('b "first last" x5', question),
    );
    expect((await search("a", { offset: 30_998 })).map(({ rid }) => rid)).toEqual([29_001, 30_001]);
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
        where: () => search("every", (rid) => !records.read(1 + ((7 * rid) % 3000))).page(0, 10),
        oneWord: () => add(5001, "x".repeat(200_000)),
        noWords: () => add(5002, " ".repeat(200_000)),
        manyStrings: () => add(5003, Array(200_000).fill("")),
        manyWords: () => add(5004, distinctWords(20_000)),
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
