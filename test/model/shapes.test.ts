// Records change their shape under every kind of index. A write is refused whole, or every index follows it.

import fc from "fast-check";
import { expect, test } from "vitest";
import { RecordFile } from "../../src/files/record-file/record-file.ts";
import { FieldPath, readField } from "../../src/files/values/field-path.ts";
import { Projection } from "../../src/files/values/projection.ts";
import { runAtOnce, runTask } from "../../src/storage/task.ts";
import { assertSound, ROOMY, withMemoryStore } from "../support/memory-store.ts";
import { checkProperty, listOf, PROPERTY_TIMEOUT_MS } from "../support/properties.ts";
import { packed, plainScan } from "../vector/support.ts";

const file = "records";
const field = "a.v";
const source = { file, field };

const VECTORS = [[1, 2], packed([1, 2]), [2, 1]];
const LEAVES = [...VECTORS, null, [], [null], [1, null, 2], [[1, 2]], [1], 1, 2, "x", "X", ["x", "X"], ["x"], {}, true];
/** Ways to lay out a record in which the path may lead to a value. */
const LAYOUTS = [
  (v) => ({ a: { v } }),
  (v) => ({ "a.v": v }),
  (v) => ({ a: [{ v }] }),
  (v) => ({ a: [[{ v }], null, 3, { w: 1 }] }),
  (v) => ({ a: [v].flat().map((element) => ({ v: element })) }),
  (v) => ({ a: { v }, "a.v": null }),
  (v) => ({ a: { v: [2, 2] }, "a.v": v }),
  (v) => ({ a: v }),
  // These lie outside their block.
  (v) => ({ a: { v, padding: "p".repeat(600) } }),
  (v) => ({ a: [{ v, padding: "p".repeat(600) }] }),
];

const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

/** What lies at the ends of the path, as written, and whether an array is on the way. */
function endsOf({ a, ...rest }) {
  if (field in rest) return { ends: [rest[field]] };
  const holders = [a].flat(Number.POSITIVE_INFINITY).filter((holder) => isObject(holder) && "v" in holder);
  return { ends: holders.map(({ v }) => v), isInArray: Array.isArray(a) };
}

const valuesIn = (record) =>
  endsOf(record)
    .ends.flat()
    .filter((value) => value !== null);
const scalarsIn = (record) => [...new Set(valuesIn(record).filter((value) => typeof value !== "object"))];

/** Undefined for none, and null for what is no vector. */
function vectorIn(record) {
  const { ends, isInArray } = endsOf(record);
  const [end = null] = ends;
  if (isInArray) return valuesIn(record).length > 0 ? null : undefined;
  if (end === null) return undefined;
  if (end.$float32) return [1, 2];
  return Array.isArray(end) && end.length === 2 && end.every(Number.isFinite) ? end : null;
}

const idsWith = (records, isMet) => records.flatMap((record, at) => (isMet(record) ? [at + 1] : []));
const idsOf = (entries) => entries.map(({ rid }) => rid).sort();

/** For each kind of index: how it is made, and which records it takes. */
const INDEXES = {
  plain: { params: { source } },
  typed: {
    params: { source, valueType: "int32" },
    accepts: (records) => records.flatMap(valuesIn).every(Number.isInteger),
  },
  compound: { params: { source: { file, fields: ["k", field] } } },
  unique: {
    params: { source, unique: true },
    accepts: (records) => new Set(records.flatMap(scalarsIn)).size === records.flatMap(scalarsIn).length,
  },
  folded: { params: { source, ignoreCase: true } },
  text: {
    method: "text/create",
    params: { source: { file, fields: [field] } },
    async check(store, records) {
      for (const query of ["x", "1", "2"]) {
        const has = (record) => scalarsIn(record).some((value) => String(value).toLowerCase() === query);
        expect(idsOf(await store.call("text/search", { file: "text", query }))).toEqual(idsWith(records, has));
      }
    },
  },
  vector: {
    method: "vector/create",
    params: { source, dimensions: 2, metric: "l2" },
    accepts: (records) => records.every((record) => vectorIn(record) !== null),
    async check(store, records) {
      const vectors = idsWith(records, vectorIn).map((rid) => [rid, vectorIn(records[rid - 1])]);
      const hits = await store.call("vector/search", { file: "vector", vector: [1, 2] });
      expect(hits.map(({ rid, score }) => ({ rid, score }))).toEqual(plainScan("l2", [1, 2], vectors, 10));
    },
  },
};

/** Each gives a call, and what the record is after it. */
const WRITES = {
  restore: ({ k }, shape) => ["vfile/restore", { rid: k, record: { k, ...shape } }, { k, ...shape }],
  put: ({ k }, shape) => ["vfile/put", { key: "k", records: [{ k, ...shape }] }, { k, ...shape }],
  merge: (old, shape) => [
    "vfile/put",
    { key: "k", merge: true, records: [{ k: old.k, ...shape }] },
    { ...old, ...shape },
  ],
  replace: ({ k }, shape) => ["vfile/replaceWhere", { where: { k }, records: [{ k, ...shape }] }, { k, ...shape }],
  replaceMerging: (old, shape) => [
    "vfile/replaceWhere",
    { where: { k: old.k }, key: "k", merge: true, records: [{ k: old.k, ...shape }] },
    { ...old, ...shape },
  ],
  set: (old, { a = null }) => ["vfile/updateWhere", { where: { k: old.k }, set: { a } }, { ...old, a }],
  unset: ({ a: _, ...rest }) => ["vfile/updateWhere", { where: { k: rest.k }, unset: ["a"] }, rest],
};

async function withIndexes(kinds, work) {
  await withMemoryStore(async (store) => {
    await store.call("vfile/create", { file, encoding: "json" });
    await store.call("vfile/append", { file, records: [{ k: 1 }, { k: 2 }] });
    for (const kind of kinds)
      await store.call(INDEXES[kind].method ?? "index/create", { file: kind, ...INDEXES[kind].params });
    await work(store);
  }, ROOMY);
}

/** A change of layout that keeps the value is the one that is easily overlooked, so a trial has few values. */
const stepsAmong = (leaves) =>
  listOf(
    fc.record({
      write: fc.constantFrom(...Object.keys(WRITES)),
      at: fc.nat(1),
      shape: fc.tuple(fc.constantFrom(...LAYOUTS), fc.constantFrom(...leaves)).map(([layOut, leaf]) => layOut(leaf)),
    }),
    25,
    15,
  );
const steps = fc.tuple(fc.constantFrom(...VECTORS), fc.constantFrom(...LEAVES)).chain(stepsAmong);

const checkShapes = (kinds, runs) =>
  checkProperty(runs, steps, (steps) =>
    withIndexes(kinds, async (store) => {
      let records = [{ k: 1 }, { k: 2 }];
      for (const { write, at, shape } of steps) {
        const [method, params, record] = WRITES[write](records[at], shape);
        const outcome = records.with(at, record);
        const isAllowed = kinds.every((kind) => INDEXES[kind].accepts?.(outcome) ?? true);
        const refusal = await store.call(method, { file, ...params }).then(
          () => undefined,
          (error) => error.name,
        );
        expect(isAllowed ? [undefined] : ["InvalidParams", "ExpectationFailed"]).toContain(refusal);
        if (isAllowed) records = outcome;
        expect(await store.call("vfile/fetchMany", { file, rids: [1, 2] })).toEqual(records);
        await assertSound(store);
        for (const kind of kinds) await INDEXES[kind].check?.(store, records);
        for (const value of [1, "x"]) {
          const found = await store.call("vfile/query", { file, where: { [field]: value } });
          expect(idsOf(found)).toEqual(idsWith(records, (each) => scalarsIn(each).includes(value)));
        }
      }
    }),
  );

const KINDS = [...Object.keys(INDEXES).map((kind) => [kind]), ["plain", "compound", "text", "vector"]];
const timeout = PROPERTY_TIMEOUT_MS;

for (const kinds of KINDS) {
  test(`records change shape under ${kinds}`, { timeout }, () => checkShapes(kinds, kinds[0] === "vector" ? 3 : 1));
  test(`records change shape under ${kinds}, many times`, { timeout, tags: ["slow"] }, () => checkShapes(kinds, 25));
}

test("a path reads the same in a record as in its projection", () => {
  const path = new FieldPath(field);
  for (const record of LAYOUTS.flatMap((layOut) => LEAVES.map(layOut))) {
    const projected = runAtOnce(new Projection([field, "a.w"]).apply(record));
    expect(readField(projected, path)).toStrictEqual(readField(record, path));
  }
});

test.for([
  ["vfile/delete", { rid: 1 }, []],
  ["vfile/deleteWhere", { where: { k: 1 } }, []],
  ["vfile/restore", { rid: 1, record: { a: { v: [1, 2] } } }, [1]],
  ["vfile/put", { key: "k", records: [{ k: 1 }] }, []],
  ["vfile/put", { key: "k", merge: true, records: [{ k: 1, a: { v: [2, 1] } }] }, [1]],
  ["vfile/updateWhere", { where: { k: 1 }, unset: [field] }, []],
  ["vfile/replaceWhere", { where: { k: 1 }, records: [{ k: 1, a: { v: [1, 2] } }] }, [1]],
  ["vfile/replaceWhere", { where: { k: 1 }, records: [] }, []],
])("%s mends a store in which release 0.3.0 let a vector move into an array", ([method, params, found]) =>
  withIndexes(["vector"], async (store) => {
    await store.call("vfile/restore", { file, rid: 1, record: { k: 1, a: { v: [1, 2] } } });
    await runTask(
      store.host.store.write((transaction) => {
        const records = new RecordFile(transaction.edit(file));
        return records.write([{ rid: 1, encoded: records.encode({ k: 1, a: [{ v: [1, 2] }] }, "record") }]);
      }),
    );
    expect(await store.call("store/verify")).toMatchObject({ ok: false });
    await store.call(method, { file, ...params });
    expect(idsOf(await store.call("vector/search", { file: "vector", vector: [1, 2] }))).toEqual(found);
  }),
);
