// What a save asks of the indexes, counted in the records that each is given.

import { expect, test, vi } from "vitest";
import { BoundIndexWriter } from "../../src/files/bound-index/bound-index-writer.ts";
import { SegmentIndex } from "../../src/files/segments/segment-index.ts";
import { VectorIndex } from "../../src/files/vector/vector-index.ts";
import { ROOMY, withMemoryStore } from "../support/memory-store.ts";
import { packed } from "../vector/support.ts";

const file = "records";
const path = "a.c";

const INDEX_NAMES = [
  [BoundIndexWriter, ({ index }) => index.fields.join()],
  [SegmentIndex, () => "text"],
  [VectorIndex, () => "vector"],
];

/** The call's answer, and for each index that had work, how many records it had to drop and to add. */
async function save(store, records, options) {
  const spies = INDEX_NAMES.flatMap(([{ prototype }, nameOf]) =>
    ["drop", "add"].map((action) => ({ nameOf, action, spy: vi.spyOn(prototype, action) })),
  );
  const answer = await store.call("vfile/replaceWhere", { file, where: { path }, records, ...options });
  const work = {};
  for (const { nameOf, action, spy } of spies) {
    for (const [at, [batch]] of spy.mock.calls.entries()) {
      const name = nameOf(spy.mock.contexts[at]);
      work[name] ??= { drop: 0, add: 0 };
      work[name][action] += batch.length;
    }
    spy.mockRestore();
  }
  return { ...answer, work };
}

const withFile = (declaration, records, work) =>
  withMemoryStore(async (store) => {
    await store.call("vfile/define", { file, ...declaration });
    await store.call("vfile/append", { file, records });
    await work(store);
  }, ROOMY);

const both = (count) => ({ drop: count, add: count });
const ONE_MORE = { drop: 0, add: 1 };

// Three lines apart, and then shifted by three: each takes the line of the next.
const symbols = Array.from({ length: 100 }, (_, n) => ({ path, name: `s${n}`, kind: `k${n % 3}`, line: 3 * n }));
const shifted = symbols.map((symbol, n) => (n < 40 ? symbol : { ...symbol, line: symbol.line + 3 }));

test.for([
  ["no index", [], {}],
  ["an index", ["line"], { line: both(60) }],
  ["a compound index", [{ fields: ["path", "line"] }], { "path,line": both(60) }],
])("a save that shifts lines and renames a symbol changes one name, with %s on the line", ([, indexes, lineWork]) =>
  withFile({ indexes: ["path", "name", "kind", ...indexes] }, symbols, async (store) => {
    const records = shifted.with(70, { ...shifted[70], name: "renamed" }).reverse();
    const { work, added, changed, removed } = await save(store, records);
    expect(work).toEqual({ name: both(1), ...lineWork });
    expect([added, changed, removed]).toEqual([0, 60, 0]);
  }),
);

test.for([{}, { key: "name" }])("with %j, a new symbol that shifts the others is the only new name", (options) =>
  withFile({ indexes: ["path", "name", "line"] }, symbols, async (store) => {
    const { work } = await save(store, shifted.toSpliced(40, 0, { ...symbols[40], name: "new" }), options);
    expect(work).toEqual({ path: ONE_MORE, name: ONE_MORE, line: { drop: 60, add: 61 } });
  }),
);

test.for([
  ["scope", () => "Renamed"],
  ["lines", (n) => [n + 500, n + 501]],
])("a save that changes every %s, which has an index, touches no other name", ([field, valueAt]) => {
  const stored = symbols.map((symbol, n) => ({ ...symbol, scope: "Class", lines: [n, n + 1] }));
  return withFile({ indexes: ["path", field, "kind", "name"] }, stored, async (store) => {
    const records = stored.map((symbol, n) => ({ ...symbol, [field]: valueAt(n) }));
    const { work } = await save(store, [{ ...records[0], name: "new" }, ...records].reverse());
    expect([work.name, work.kind]).toEqual([ONE_MORE, ONE_MORE]);
  });
});

test("records that come in another order, and differ in no indexed field, give the indexes no work", () =>
  withFile({ indexes: ["path", "line"] }, symbols, async (store) => {
    const { work, changed } = await save(store, symbols.map((symbol) => ({ ...symbol, seen: true })).reverse());
    expect([work, changed]).toEqual([{}, 100]);
  }));

const SEARCHED = { text: { fields: ["text"] }, vector: { field: "embedding", dimensions: 2, metric: "l2" } };

/** Every other text is long enough to lie outside its block. */
const chunkOf = (n) => ({
  path,
  hash: `h${n}`,
  text: `word${n} ${"filler ".repeat(n % 2 ? 1 : 400)}`,
  embedding: packed([n, 1]),
});
const placed = (numbers) => numbers.map((n, at) => ({ ...chunkOf(n), line: 30 * at, span: `${30 * at}+30` }));
const BEFORE = placed([1, 2, 3, 4, 5, 6, 7, 8]);
/** One chunk is new, another is edited, and all the rest have moved. */
const AFTER = placed([20, 1, 2, 3, 21, 5, 6, 7, 8]);

test.for([
  [{}, []],
  [{}, ["line"]],
  [{}, ["span"]],
  [{ key: "hash" }, ["line", "span"]],
])("with %j and indexes on %j, a chunk that only moved is not indexed again", ([options, indexes]) =>
  withFile({ indexes, ...SEARCHED }, BEFORE, async (store) => {
    const { work } = await save(store, AFTER, options);
    expect([work.text, work.vector]).toEqual([
      { drop: 1, add: 2 },
      { drop: 1, add: 2 },
    ]);
  }),
);

test("without a key, a chunk that comes without its embedding is not tokenized again", () =>
  withFile(SEARCHED, BEFORE, async (store) => {
    const { work } = await save(
      store,
      AFTER.map(({ embedding: _, ...chunk }) => chunk),
    );
    expect(work.text).toEqual({ drop: 1, add: 2 });
  }));

test("with a key and merge, a chunk whose text is the same keeps its embedding", () =>
  withFile(SEARCHED, BEFORE, async (store) => {
    const records = AFTER.map(({ embedding: _, ...chunk }) => chunk);
    const { work, rids } = await save(store, records, { key: "hash", merge: true });
    expect([work.text, work.vector.drop]).toEqual([{ drop: 1, add: 2 }, 1]);
    // The two new chunks have no embedding for it, if it is told of them at all.
    expect(work.vector.add).toBeLessThanOrEqual(2);
    const hits = await store.call("vector/search", { file: `${file}-vector`, vector: [0, 1] });
    expect(hits.map(({ rid, record }) => [rid, record])).toEqual(
      [1, 2, 3, 5, 6, 7, 8].map((at) => [rids[at], AFTER[at]]),
    );
  }));
