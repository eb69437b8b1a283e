import { describe, expect, test } from "vitest";
import { withMemoryStore } from "../support/memory-store.ts";
import { createIndex, idsOf, meanings, notes, packed, withIndex } from "./support.ts";

const plane = { dimensions: 2 };
const RECORDS = [
  { name: "east", embedding: [2, 0] },
  { name: "north", embedding: packed([0, 1]) },
  { name: "between", embedding: [3, 4] },
  { name: "nowhere", embedding: [0, 0] },
  { name: "null", embedding: null },
  { name: "missing" },
  "not an object",
];

test.each([
  ["cosine", [1, 3, 2, 4], [1, 0.6, 0, 0]],
  ["dot", [3, 1, 2, 4], [9, 6, 0, 0]],
  ["l2", [1, 4, 2, 3], [-1, -3, -Math.sqrt(10), -4]],
])("%s ranks best first, then by id, and leaves out records without a vector", (metric, ids, scores) =>
  withIndex(RECORDS, { ...plane, metric }, async (search) => {
    const expected = ids.map((rid, at) => ({ rid, record: RECORDS[rid - 1], score: scores[at] }));
    expect(await search([3, 0])).toEqual(expected);
    expect(await search(packed([3, 0]), { limit: 2 })).toEqual(expected.slice(0, 2));
    expect(await search([3, 0], { limit: 0 })).toEqual([]);
    expect(await search([3, 0], { limit: Number.MAX_SAFE_INTEGER })).toEqual(expected);
  }),
);

test("a zero query has the cosine 0 with everything, and ten hits is the default", () =>
  withIndex(Array(12).fill(RECORDS[2]), plane, async (search) => {
    const hits = await search([0, 0], { select: [] });
    expect(hits).toEqual(Array.from({ length: 10 }, (_, n) => ({ rid: n + 1, record: {}, score: 0 })));
  }));

test("where applies before the limit, and select and include shape the entries", () =>
  withIndex(RECORDS, plane, async (search, store) => {
    await store.call("vfile/create", { file: "signs", encoding: "json" });
    await store.call("vfile/append", { file: "signs", records: [{ to: "north" }] });
    const include = { signs: { file: "signs", field: "to", from: "name" } };
    expect(await search([1, 0], { where: { name: "north" }, limit: 1, select: ["name"], include })).toEqual([
      { rid: 2, record: { name: "north" }, score: 0, included: { signs: [{ rid: 1, record: { to: "north" } }] } },
    ]);
    expect(await search([1, 0], { where: { name: "missing" } })).toEqual([]);
  }));

test("it is a file like the others", () =>
  withIndex(RECORDS, plane, async (search, store) => {
    const info = { ...meanings, source: { ...notes, field: "embedding" }, ...plane, metric: "cosine", recordCount: 4 };
    expect(await store.call("vector/info", meanings)).toEqual(info);
    expect(await createIndex(store, { ...plane, ifMissing: true })).toEqual(info);
    await expect(createIndex(store, { dimensions: 3, ifMissing: true })).rejects.toMatchObject({ name: "FileExists" });
    expect((await store.call("store/list"))[0]).toMatchObject({ ...info, kind: "vector", count: 4 });
    await expect(store.call("vector/info", notes)).rejects.toMatchObject({ name: "WrongFileKind" });
    await expect(store.call("store/deleteFile", notes)).rejects.toMatchObject({ name: "ReadOnly" });

    const snapshot = await store.call("snapshot/open");
    await store.call("transaction/begin");
    await store.call("vfile/delete", { ...notes, rid: 3 });
    expect(idsOf(await search([1, 0]))).toEqual([1, 2, 4]);
    await store.call("transaction/rollback");
    const calls = [
      { method: "vfile/delete", params: { ...notes, rid: 1 } },
      { method: "vector/search", params: { ...meanings, vector: [1, 0] } },
    ];
    expect(idsOf((await store.call("store/batch", { calls }))[1])).toEqual([3, 2, 4]);
    await store.call("store/compact");
    expect(idsOf(await search([1, 0]))).toEqual([3, 2, 4]);
    expect(idsOf(await search([1, 0], { snapshot }))).toEqual([1, 3, 2, 4]);

    await store.call("store/deleteFile", meanings);
    expect((await createIndex(store, plane)).recordCount).toBe(3);
    expect(idsOf(await search([1, 0]))).toEqual([3, 2, 4]);
  }));

test("put, updateWhere and clear keep it current", () =>
  withIndex(RECORDS.slice(0, 3), plane, async (search, store) => {
    await store.call("vfile/put", { ...notes, key: "name", records: [{ name: "north", embedding: [9, 1] }] });
    await store.call("vfile/put", { ...notes, key: "name", merge: true, records: [{ name: "east", seen: 1 }] });
    expect(idsOf(await search([1, 0]))).toEqual([1, 2, 3]);
    await store.call("vfile/updateWhere", { ...notes, where: { name: "east" }, set: { embedding: packed([-1, 0]) } });
    await store.call("vfile/updateWhere", { ...notes, where: { name: "between" }, unset: ["embedding"] });
    expect(idsOf(await search([1, 0]))).toEqual([2, 1]);
    await store.call("vfile/clear", notes);
    expect(await search([1, 0])).toEqual([]);
  }));

test("a field may be nested, or have a dot in its name", () =>
  withIndex(
    [{ a: { b: [1] } }, { "a.b": [-1] }, { a: [] }, { a: 1 }],
    { field: "a.b", dimensions: 1 },
    async (search, store) => {
      expect(idsOf(await search([-2]))).toEqual([2, 1]);
      const append = store.call("vfile/append", { ...notes, records: [{ a: [{ b: [1] }] }] });
      await expect(append).rejects.toMatchObject({
        name: "InvalidParams",
        message: expect.stringMatching(/inside an array/),
      });
    },
  ));

describe("what is not a vector of the index's length is refused, and changes nothing", () => {
  const refusal = (message, details) => ({ name: "InvalidParams", message: expect.stringMatching(message), details });

  test.each([
    ["too long", [1, 2, 3], /has 3 dimensions, but "meanings" has 2\. If the model has changed/],
    ["too short", packed([1]), /has 1 dimensions, but "meanings" has 2/],
    ["empty", [], /has 0 dimensions/],
    ["too large", [1, 1e39], /has 1e\+39 at position 1/],
    ["NaN", packed([Number.NaN, 1]), /has NaN at position 0/],
    ["infinite", packed([1, Number.NEGATIVE_INFINITY]), /has -Infinity at position 1/],
    ["with a null", [1, null], /has null at position 1/],
    ["with a null too many", [1, null, 2], /has 3 dimensions/],
    ["with a string", ["1", 2], /has "1" at position 0/],
    ["nested", [1, [2]], /has \[2\] at position 1/],
    ["a batch of one", [[1, 2]], /is an array of arrays/],
    ["a number", 1, /must be an array of numbers/],
    ["bytes", { $bytes: "AAAAAAAAAAA=" }, /must be an array of numbers/],
    ["unpadded", { $float32: "AAAAAAAAAAA" }, /must be an array of numbers/],
    ["part of a float", { $float32: "AAAAAAAAAAAA" }, /must be an array of numbers/],
    ["with another member", { ...packed([1, 2]), more: 1 }, /must be an array of numbers/],
  ])("%s", (_what, embedding, message) =>
    withIndex([RECORDS[0]], plane, async (search, store) => {
      const append = () => store.call("vfile/append", { ...notes, records: [RECORDS[1], { embedding }] });
      await expect(append()).rejects.toMatchObject(refusal(message, { rid: 3, field: "records[1].embedding" }));
      const restore = store.call("vfile/restore", { ...notes, rid: 1, record: { embedding } });
      await expect(restore).rejects.toMatchObject(refusal(/of record 1/, { rid: 1 }));
      await expect(search(embedding)).rejects.toMatchObject(refusal(/"vector/, {}));
      expect(await search([1, 0])).toEqual([{ rid: 1, record: RECORDS[0], score: 1 }]);

      await store.call("store/deleteFile", meanings);
      await append();
      await expect(createIndex(store, plane)).rejects.toMatchObject(refusal(message, { rid: 3 }));
      expect(await store.call("store/list")).toHaveLength(1);
    }),
  );
});

test.each([
  [{ dimensions: 0 }, "dimensions"],
  [{ dimensions: 8193 }, "dimensions"],
  [{ ...plane, metric: "hamming" }, "metric"],
  [{ ...plane, field: "" }, "source.field"],
  [{ ...plane, field: "$rid" }, "source.field"],
])("create refuses %j", (settings, field) =>
  withMemoryStore(async (store) => {
    await store.call("vfile/create", { ...notes, encoding: "json" });
    await expect(createIndex(store, settings)).rejects.toMatchObject({ name: "InvalidParams", details: { field } });
  }),
);
