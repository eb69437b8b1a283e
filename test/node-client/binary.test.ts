import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { collect, failureOf, sharedStore } from "./support.ts";

const store = await sharedStore();

test("typed arrays come back at any depth, and are their wire form to a file opened without binary", async () => {
  const binary = await store.createRecordFile("depths", { encoding: "json", binary: true });
  const record = {
    bytes: Uint8Array.of(0, 255),
    list: [{ floats: Float32Array.of(1, Number.NaN) }],
    none: new Uint8Array(),
  };
  await binary.append([record, Uint8Array.of(1)]);
  expect(await binary.fetchMany([1, 2])).toEqual([record, Uint8Array.of(1)]);
  expect((await collect(binary))[0].record).toEqual(record);
  expect(await (await store.openRecordFile("depths", { binary: true })).fetch(1)).toEqual(record);

  const plain = await store.openRecordFile("depths");
  const wire = { bytes: { $bytes: "AP8=" }, list: [{ floats: { $float32: "AACAPwAAwH8=" } }], none: { $bytes: "" } };
  expect(await plain.fetch(1)).toEqual(wire);
  const refusal = await failureOf(plain.append([record]));
  expect([refusal.data.field, refusal.message]).toEqual(["records[0].bytes", expect.stringContaining("binary: true")]);
});

test("a view is written as the part that it shows, and the caller's record is left alone", async () => {
  const file = await store.define("views");
  const record = Object.freeze({
    buffer: Buffer.from("abcd").subarray(1, 3),
    floats: Float32Array.of(1, 2, 3).subarray(1),
    foreign: runInNewContext("Uint8Array.of(9)"),
    ["__proto__"]: Uint8Array.of(5),
  });
  await file.append([record]);
  expect(Object.entries(await file.fetch(1))).toEqual([
    ["buffer", Uint8Array.of(98, 99)],
    ["floats", Float32Array.of(2, 3)],
    ["foreign", Uint8Array.of(9)],
    ["__proto__", Uint8Array.of(5)],
  ]);
  expect(await failureOf(file.append([{ a: Float64Array.of(1) }]))).toMatchObject({
    message: expect.stringContaining("Convert it to a Float32Array"),
    data: { field: "records[0].a" },
  });
});

test("what only looks like a binary value stays an object", async () => {
  const file = await store.define("lookalikes");
  const lookalikes = [
    ...["AP8", "AP9=", "A P8=", "-_8=", 1, null].map(($bytes) => ({ $bytes })),
    { $float32: "AP8=" },
    { $bytes: "AP8=", more: 1 },
  ];
  await file.append([{ lookalikes }]);
  expect(await file.fetch(1)).toEqual({ lookalikes });
});

test("an index's handle takes a Float32Array to search by, and gives typed arrays only with binary", async () => {
  const file = await store.createRecordFile("points", { encoding: "json", binary: true });
  const record = { name: "east", at: Float32Array.of(1, 0) };
  await file.append([record]);
  const source = { file: "points", field: "at" };
  const plain = await store.createVectorIndex("near", { source, dimensions: 2, metric: "dot" });
  expect(await plain.info()).toEqual({ file: "near", source, dimensions: 2, metric: "dot", recordCount: 1 });
  expect(await plain.search(Float32Array.of(3, 0))).toEqual([
    { rid: 1, record: { name: "east", at: { $float32: "AACAPwAAAAA=" } }, score: 3 },
  ]);

  await using snapshot = await store.snapshot();
  const binary = (await store.openVectorIndex("near", { binary: true })).in(snapshot);
  const text = await store.createTextIndex("names", { source: { file: "points", fields: ["name"] }, binary: true });
  const similar = { file: "near", vector: Float32Array.of(1, 0) };
  const hits = await Promise.all([binary.search([1, 0]), text.search("west", { similar }), file.fuzzy("name", "e")]);
  expect(hits.map(([hit]) => hit.record)).toEqual([record, record, record]);
  expect((await failureOf(store.openVectorIndex("near", { binary: "yes" }))).data.field).toBe("binary");
});
