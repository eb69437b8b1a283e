/** @module-tag slow */

import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { SectordError } from "../../clients/node/index.ts";
import { limits } from "../../protocol/limits.ts";
import { allKeys, failureOf, openStore, storeWithKeys } from "./support.ts";

const bytes = (...values) => Uint8Array.from(values);

test("each kind of file is an object, and is there after a restart", async () => {
  const first = await openStore();
  const [keys, texts, sizes] = await Promise.all([
    first.createKeyFile("keys", { recsPerKey: "many" }),
    first.createRecordFile("texts", { encoding: "text" }),
    first.createIndex("sizes", { valueType: "int32" }),
  ]);
  const odd = "a\0\n\u2028😀";
  expect(await Promise.all([keys.insert(odd), keys.insert(odd), keys.includeRecId(odd, 2 ** 53 - 1)])).toEqual([
    true,
    false,
    true,
  ]);
  await texts.append([odd, ""]);
  await sizes.insert(7, -5);
  await first.close();

  const store = await openStore({}, first.directory);
  expect(await (await store.openKeyFile("keys")).getRecIds(odd)).toEqual([2 ** 53 - 1]);
  expect(await (await store.openRecordFile("texts")).fetchMany([1, 2, 3])).toEqual([odd, "", null]);
  expect(await (await store.openIndex("sizes")).scan()).toEqual([{ lr: 7, value: -5 }]);
  expect(await store.call("index/count", { file: "sizes" })).toBe(1);
});

test("records of bytes are Uint8Array both ways", async () => {
  const store = await openStore();
  const blobs = await store.createRecordFile("blobs", { encoding: "bytes" });
  const all = Uint8Array.from({ length: 256 }, (_, byte) => byte);
  await blobs.append([all, bytes(), all.subarray(3, 5), Buffer.from([9]), runInNewContext("Uint8Array.of(8)")]);
  await blobs.insert(9, bytes(1));
  await blobs.restore(9, bytes(2));
  expect(await blobs.fetchMany([1, 2, 3, 4, 5, 6])).toStrictEqual([
    all,
    bytes(),
    bytes(3, 4),
    bytes(9),
    bytes(8),
    null,
  ]);
  expect(await blobs.query({ reverse: true, limit: 1 })).toStrictEqual([{ rid: 9, record: bytes(2) }]);
  expect((await blobs.fetch(9)).buffer.byteLength).toBe(1);
  expect(await blobs.info()).toMatchObject({ file: "blobs", recordCount: 6 });
  for (const wrong of ["AAAA", [1], Uint16Array.of(1), null]) {
    await expect(blobs.insert(20, wrong)).rejects.toMatchObject({ name: "InvalidParams", data: { field: "record" } });
  }
});

test.each([
  ["bytes", [bytes(), bytes(0, 255), bytes(255)]],
  ["int64", [-(2n ** 63n), 2 ** 53 - 1, 2n ** 53n + 1n]],
])("every call on a %s index takes and gives its own type", async (valueType, values) => {
  const store = await openStore();
  await store.createIndex("index", { valueType });
  const index = await store.openIndex("index");
  const [low, middle, high] = values;
  const entries = values.map((value, position) => ({ lr: position + 1, value }));
  await index.insert(1, low);
  await index.insertMany([
    [2, middle],
    [3, high],
  ]);
  expect(await index.scan()).toStrictEqual(entries);
  expect(await index.scan({ match: { gt: low, ne: high } })).toStrictEqual([entries[1]]);
  expect(await index.scan({ match: { in: [high, low] } })).toStrictEqual([entries[0], entries[2]]);
  expect(await index.getValues("EQ", high)).toEqual([3]);
  expect(await index.getRange(low, "GT", high, "LE")).toEqual([2, 3]);
  expect(await index.rank(high)).toBe(2);
  expect(await index.findLr(3)).toStrictEqual({ found: true, value: high });
  expect(await index.findLr(4)).toEqual({ found: false, value: null });

  const cursor = await index.openCursor();
  await store.batch(({ expect }) => [expect(cursor.seekLe(low), entries[0]), expect(cursor.seek(high), entries[2])]);
  expect(await cursor.fetch(2, { reverse: true })).toStrictEqual([entries[2], entries[1]]);
  expect(await cursor.fetchColumns(9)).toStrictEqual({ lrs: [1, 2, 3], values });
  expect(await index.delete(0, high)).toBe(1);
});

test("an integer is never rounded", async () => {
  const store = await openStore();
  const wide = await store.createIndex("wide", { valueType: "int64" });
  const floats = await store.createIndex("floats", { valueType: "float64" });
  const records = await store.createRecordFile("records", { encoding: "json" });
  await wide.insert(1, 5n);
  const refused = [
    wide.insert(2, 2 ** 53),
    wide.insert(2, 2n ** 63n),
    wide.insert(2 ** 53, 1),
    wide.count({ match: { eq: 2 ** 60 } }),
    floats.insert(1, 2n ** 53n + 1n),
    records.append([{ id: 2n ** 53n + 1n }]),
  ];
  for (const error of await Promise.all(refused.map(failureOf))) expect(error.name).toBe("InvalidParams");
  expect(await wide.scan()).toEqual([{ lr: 1, value: 5 }]);
});

test("what JSON would change is refused, with its path", async () => {
  const store = await openStore();
  const records = await store.createRecordFile("records", { encoding: "json" });
  for (const value of [Number.NaN, 1 / 0, undefined, () => {}, Symbol(), new Map(), new Date(), bytes(1)]) {
    const error = await failureOf(records.append([{}, { list: [value] }]));
    expect(error).toMatchObject({ name: "InvalidParams", data: { field: "records[1].list[0]" } });
  }
  const loop = {};
  loop.self = loop;
  await expect(records.insert(1, loop)).rejects.toMatchObject({ name: "LimitExceeded" });
  expect(await records.count()).toBe(0);
});

test("an undefined member is left out of a record, but never out of a where", async () => {
  const store = await openStore();
  const records = await store.createRecordFile("records", { encoding: "json" });
  await records.append([{ path: "a", kind: "class", parent: undefined }]);
  const error = await failureOf(records.deleteWhere({ kind: { eq: "class" }, path: { eq: undefined } }));
  expect(error.data.field).toBe("where.path.eq");
  expect(await records.query({ where: undefined })).toStrictEqual([{ rid: 1, record: { path: "a", kind: "class" } }]);
});

test("a record is taken when the call is made, and __proto__ is ordinary data", async () => {
  const store = await openStore();
  const records = await store.createRecordFile("records", { encoding: "json" });
  const text = '{"__proto__":{"a":1},"n":1}';
  const record = JSON.parse(text);
  const inserted = records.insert(1, record);
  record.n = 2;
  await inserted;
  expect(JSON.stringify(await records.fetch(1))).toBe(text);
});

test("a failure is a SectordError with the protocol's name, code and data", async () => {
  const { store, keys } = await storeWithKeys();
  const error = await failureOf(store.openIndex("missing"));
  expect(error).toBeInstanceOf(SectordError);
  expect(error).toMatchObject({ name: "FileNotFound", code: 1001, data: { file: "missing" } });
  const failures = [
    [store.openIndex("keys"), "WrongFileKind"],
    [keys.insert("\ud800"), "InvalidParams"],
    [keys.insert("a", "b"), "InvalidParams"],
    [keys.scan({ limt: 1 }), "InvalidParams"],
    [keys.scan({ signal: true }), "InvalidParams"],
    [store.call('key/"find'), "MethodNotFound"],
    [store.call("key/nothing"), "MethodNotFound"],
  ];
  const errors = await Promise.all(failures.map(([call]) => failureOf(call)));
  expect(errors.map(({ name }) => name)).toEqual(failures.map(([, name]) => name));
});

test("a message over the limit fails alone", async () => {
  const { keys } = await storeWithKeys();
  const calls = [keys.insert("a"), failureOf(keys.find("x".repeat(limits.messageBytes))), keys.insert("b")];
  expect(await Promise.all(calls)).toMatchObject([true, { name: "LimitExceeded" }, true]);
  expect(await allKeys(keys)).toEqual(["a", "b"]);
});

test("pipelined calls each get their own answer, through reads that split characters", async () => {
  const { keys } = await storeWithKeys();
  const names = Array.from({ length: 3000 }, (_, position) => `${"😀".repeat(40)}${position}`);
  keys.includeMany(names.map((name) => [name, 1]));
  expect(await Promise.all(names.map((name) => keys.find(name)))).toEqual(names);
});
