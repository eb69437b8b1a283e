import { expect, test } from "vitest";
import { allKeys, failureOf, openStore, storeWithKeys } from "./support.ts";

test("a batch answers the calls that its callback returns, and settles the others too", async () => {
  const { store, keys } = await storeWithKeys();
  const blobs = await store.createRecordFile("blobs", { encoding: "bytes" });
  const record = Uint8Array.of(1, 2);
  const others = [];
  const results = await store.batch(({ expect }) => {
    others.push(keys.insert("$& []"));
    return [blobs.append([record]), expect(blobs.fetch(1), record), keys.first()];
  });
  expect(results).toEqual([[1], record, "$& []"]);
  await store.batch(() => others.push(keys.count()));
  expect(await Promise.all(others)).toEqual([true, 1]);
});

test("a failed expectation undoes the batch, and names the call", async () => {
  const { store, keys } = await storeWithKeys();
  let first;
  const batch = store.batch(({ expect }) => {
    first = keys.insert("a");
    expect(keys.insert("a"), true);
  });
  const error = await failureOf(batch);
  expect(error).toMatchObject({ name: "ExpectationFailed", data: { call: 1 } });
  expect(await failureOf(first)).toBe(error);
  expect(await allKeys(keys)).toEqual([]);
});

test("a batch that cannot be one atomic request sends nothing", async () => {
  const { store, keys } = await storeWithKeys();
  const other = await storeWithKeys();
  const cursor = await (await store.createIndex("index", { valueType: "int8" })).openCursor();
  const mistakes = [
    [async () => (await keys.insert("b")) && keys.insert("c"), "cannot await"],
    [() => keys.insert(1n), "is a bigint"],
    [() => other.keys.insert("b"), "another store"],
    [() => store.batch(() => {}), "do not nest"],
    [() => cursor.close(), "cannot close inside a batch"],
    [() => keys.insert("b", { signal: new AbortController().signal }), "cannot be aborted alone"],
    [({ expect }) => expect(Promise.resolve(1), 1), "first argument of expect()"],
    [() => store.deleteFile("index"), "must be a data call"],
  ];
  for (const [mistake, message] of mistakes) {
    const batch = store.batch((tools) => [keys.insert("a"), mistake(tools)]);
    await expect(batch).rejects.toThrow(message);
  }
  await expect(store.batch([])).rejects.toThrow("takes a function");
  expect([await allKeys(keys), await allKeys(other.keys)]).toEqual([[], []]);
});

test("text and vector indexes are made with their batch, or not at all", async () => {
  const store = await openStore();
  const notes = await store.createRecordFile("notes", { encoding: "json" });
  const calls = () => [
    notes.append([{ body: "ripe plums", e: [1, 0] }]),
    store.createTextIndex("words", { source: { file: "notes", fields: ["body"] } }),
    store.createVectorIndex("vectors", { source: { file: "notes", field: "e" }, dimensions: 2 }),
  ];
  const failing = store.batch((tools) => [...calls(), tools.expect(notes.count(), 2)]);
  await expect(failing).rejects.toMatchObject({ name: "ExpectationFailed" });
  expect((await store.list()).map(({ file }) => file)).toEqual(["notes"]);

  const [[rid], words, vectors] = await store.batch(calls);
  expect([await words.search("plums"), await vectors.search([1, 0])]).toMatchObject([[{ rid }], [{ rid }]]);
});
