import fc from "fast-check";
import { expect, test } from "vitest";
import { Cell } from "../../src/btree/cell.ts";
import { RecordFile } from "../../src/files/record-file/record-file.ts";
import { PAGES, RECORDS, SEGMENTS, TERMS } from "../../src/files/schema/segment-trees.ts";
import { runTask } from "../../src/storage/task.ts";
import { openInMemory } from "../support/memory-store.ts";
import { checkProperty, PROPERTY_TIMEOUT_MS } from "../support/properties.ts";
import { SeededRandom } from "../support/seeded-random.ts";
import { createIndex, notes, words } from "./support.ts";

async function openSpecimen() {
  const connection = await openInMemory();
  await connection.call("vfile/create", { ...notes, encoding: "json" });
  await createIndex(connection, { fields: ["title", "text"] });
  const records = ["one two two", "two three", "three", "four five", "five", "six"].map((text) => ({ text }));
  await connection.call("vfile/append", { ...notes, records });
  await connection.call("vfile/delete", { ...notes, rid: 3 });
  return connection;
}

const tamper = ({ host }, work) => runTask(host.store.write(work));
const problemsOf = async (connection) => (await connection.call("store/verify", words)).problems;

test.each([
  ["other words", 1, { text: "one two owt" }],
  ["other counts", 1, { text: "one one two" }],
  ["its words in another order", 1, { text: "two one two" }],
  ["its words in another field", 1, { title: "one two two" }],
  ["gone", 1, undefined],
  ["come", 9, { text: "" }],
])("verify notices a record that has %s behind the index's back", async (_what, rid, record) => {
  const connection = await openSpecimen();
  await tamper(connection, function* (transaction) {
    const records = new RecordFile(transaction.edit(notes.file));
    yield* records.write([{ rid, encoded: record && records.encode(record, "record") }]);
  });
  expect(await problemsOf(connection)).toMatchObject([words]);
});

test.each(Object.entries({ RECORDS, SEGMENTS, TERMS, PAGES }))(
  "wrong bytes in a cell of %s crash nothing, and if they change an answer, verify says so",
  (_name, tree) =>
    checkProperty(1, fc.noShrink(fc.nat()), async (seed) => {
      const connection = await openSpecimen();
      const answerOf = (method, params) =>
        connection.call(method, params).catch((error) => expect(error.name, error.stack).toBe("Corrupt"));
      const search = () =>
        answerOf("text/search", {
          ...words,
          query: 'one "two three" four six fiev "four f"',
          typos: true,
          mode: "any",
          prefix: true,
          snippet: true,
        });
      const right = await search();
      const { bytes, start, end } = connection.host.store.files.get(words.file).trees[tree].at(0);
      const sound = Buffer.from(bytes.subarray(start, end));
      const swap = (old, fresh) =>
        tamper(connection, (transaction) => {
          transaction.edit(words.file).remove(tree, new Cell().append(old, 0, old.length));
          transaction.edit(words.file).insert(tree, new Cell().append(fresh, 0, fresh.length));
        });
      let noticed = 0;
      const random = new SeededRandom(seed);
      for (let at = 0; at < sound.length; at++) {
        const wrong = Buffer.from(sound);
        wrong[at] ^= random.pick([0x01, 0x82, random.between(1, 255)]);
        // A run of these makes a varint of any size.
        if (random.chance(0.2)) wrong.fill(0xff, at + 1, Math.min(at + 5, wrong.length));
        await swap(sound, wrong);
        if ((await problemsOf(connection)).length > 0) noticed++;
        else expect(await search()).toEqual(right);
        await search();
        await connection.call("transaction/begin");
        for (const rid of [1, 2]) await answerOf("vfile/delete", { ...notes, rid });
        await connection.call("transaction/rollback");
        await swap(wrong, sound);
      }
      expect(noticed).toBeGreaterThan(5);
    }),
  PROPERTY_TIMEOUT_MS,
);
