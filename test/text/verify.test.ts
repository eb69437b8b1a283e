import { expect, test } from "vitest";
import { Cell } from "../../src/btree/cell.ts";
import { RecordFile } from "../../src/files/record-file/record-file.ts";
import { DOCUMENTS, POSTINGS, RECORDS, SEGMENTS } from "../../src/files/schema/text-settings.ts";
import { runTask } from "../../src/storage/task.ts";
import { openInMemory } from "../support/memory-store.ts";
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
  ["its words in another field", 1, { title: "one two two" }],
  ["gone", 1, undefined],
  ["come", 9, { text: "" }],
])("verify notices a record that has %s behind the index's back", async (_what, rid, record) => {
  const connection = await openSpecimen();
  await tamper(connection, function* (transaction) {
    const records = new RecordFile(transaction.edit(notes.file));
    yield* records.delete(rid);
    if (record) records.insert(rid, Buffer.from(JSON.stringify(record)));
  });
  expect(await problemsOf(connection)).toMatchObject([words]);
});

test.each(Object.entries({ RECORDS, SEGMENTS, DOCUMENTS, POSTINGS }))(
  "a wrong byte in a cell of %s crashes nothing, and if it changes an answer, verify says so",
  async (_name, tree) => {
    const connection = await openSpecimen();
    const answerOf = (method, params) =>
      connection.call(method, params).catch((error) => expect(error.name, error.stack).toBe("Corrupt"));
    const search = () =>
      answerOf("text/search", {
        ...words,
        query: 'one "two three" four six f',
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
    for (const [at, byte] of [...sound.entries()].slice(0, 40)) {
      const wrong = sound.with(at, byte ^ (at % 2 ? 0x01 : 0x82));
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
  },
);
