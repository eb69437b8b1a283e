/** @module-tag slow */

import assert from "node:assert/strict";
import fc from "fast-check";
import { expect, test } from "vitest";
import { compareKeys, groups, meets, paged, seenAs, select, sortKey, valuesAt } from "../model/meaning.ts";
import { withMemoryStore } from "../support/memory-store.ts";
import { checkProperty, PROPERTY_TIMEOUT_MS } from "../support/properties.ts";
import { SeededRandom } from "../support/seeded-random.ts";
import { FIELDS, INDEXES, Questions } from "./random-questions.ts";

const RECORD_COUNT = 400;
const CACHE = { cacheBytes: 8 * 1024 * 1024 };

/** Fills both files alike, with writes in the middle of the ids too, and answers their records. */
async function fill(store, questions, indexes) {
  const { random } = questions;
  const stored = new Map();
  const both = async (method, params) => {
    await store.call(method, { file: "plain", ...params });
    return store.call(method, { file: "indexed", ...params });
  };
  const append = async (count) => {
    const records = random.list(count, () => questions.record());
    for (const [n, rid] of (await both("vfile/append", { records })).entries()) stored.set(rid, records[n]);
  };
  await both("vfile/create", { encoding: "json" });
  await append(RECORD_COUNT / 2);
  for (const index of indexes) await store.call("index/create", index);
  await append(RECORD_COUNT / 2);
  const where = { line: { eq: 3 } };
  await both("vfile/deleteWhere", { where });
  for (const { rid } of select(stored, { where })) stored.delete(rid);
  for (let step = 0; step < 40; step++) {
    const [rid, record] = [random.between(1, RECORD_COUNT) * random.pick([1, 1, 2 ** 40]), questions.record()];
    await both(stored.has(rid) ? "vfile/restore" : "vfile/insert", { rid, record });
    stored.set(rid, record);
  }
  return [...stored];
}

async function checkQueries(store, questions, stored, plans) {
  for (let step = 0; step < 130; step++) {
    const asked = questions.query(stored);
    const grouping = { by: questions.random.pick(FIELDS), where: asked.where, ...questions.page() };
    const page = paged(select(stored, asked), asked);
    const count = select(stored, { where: asked.where }).length;
    const groupPage = paged(groups(stored, grouping), grouping);
    const label = JSON.stringify({ asked, grouping }).replace(/([sS])\1{99,}/g, (run) => `${run[0]}×${run.length}`);
    for (const file of step % 4 === 0 ? ["plain", "indexed"] : ["indexed"]) {
      assert.deepEqual(await store.call("vfile/query", { file, ...asked }), page, `query of ${file}: ${label}`);
      assert.equal(await store.call("vfile/count", { file, where: asked.where }), count, `count of ${file}: ${label}`);
      assert.deepEqual(
        await store.call("vfile/group", { file, ...grouping }),
        groupPage,
        `groups of ${file}: ${label}`,
      );
    }
    const plan = await store.call("vfile/explain", { file: "indexed", ...asked });
    plans.add(`${plan.scan} in ${plan.order} order`);
    for (const index of plan.indexes) plans.add(index);
  }
}

const compareValues = (index, a, b) =>
  [a]
    .flat()
    .map((part, n) => compareKeys(...[part, [b].flat()[n]].map((each) => sortKey(seenAs(each ?? undefined, index)))))
    .find(Boolean) ?? 0;

/** The pairs that an index must have, in order. */
function pairsOf(index, stored) {
  const { field, fields } = index.source;
  const partsOf = (record, name) => {
    const values = valuesAt(record, name);
    const scalars = values.filter((value) => typeof value !== "object");
    if (values.length === 0 && fields) return [null];
    return scalars.filter(
      (value, n) => scalars.findIndex((other) => seenAs(other, index) === seenAs(value, index)) === n,
    );
  };
  const valuesOf = (record) =>
    fields?.reduce(
      (tuples, name) => tuples.flatMap((tuple) => partsOf(record, name).map((part) => [...tuple, part])),
      [[]],
    ) ?? partsOf(record, field);
  const pairs = stored.flatMap(([lr, record]) => valuesOf(record).map((value) => ({ lr, value })));
  return pairs.sort((a, b) => compareValues(index, a.value, b.value) || a.lr - b.lr);
}

async function checkIndex(store, questions, index, stored) {
  const { file, source, ignoreCase, ignoreAccents } = index;
  const pairs = pairsOf(index, stored);
  assert.deepEqual(await store.call("index/scan", { file, limit: 1e6 }), pairs, file);
  const cursor = await store.call("cursor/open", { file });
  const nowhere = { lr: 0, value: null };
  for (let step = 0; step < 8; step++) {
    const value = source.fields?.map((field) => questions.scalar(field)) ?? questions.scalar(source.field);
    const rank = pairs.filter((pair) => compareValues(index, pair.value, value) < 0).length;
    const last = pairs.findLastIndex((pair) => compareValues(index, pair.value, value) <= 0);
    assert.equal(await store.call("index/rank", { file, value }), rank);
    assert.deepEqual(await store.call("cursor/seekGe", { cursor, value }), pairs[rank] ?? nowhere);
    assert.deepEqual(await store.call("cursor/next", { cursor }), pairs[rank + 1] ?? nowhere);
    assert.deepEqual(await store.call("cursor/seekLe", { cursor, value }), pairs[last] ?? nowhere);
    assert.deepEqual(await store.call("cursor/current", { cursor }), pairs[last] ?? nowhere);
    assert.deepEqual(await store.call("cursor/prev", { cursor }), pairs[last - 1] ?? nowhere);
    if (source.fields) continue;
    const asked = { match: questions.match(source.field), ...questions.page() };
    const found = pairs.filter((pair) => meets(pair.value, { ignoreCase, ignoreAccents, ...asked.match }));
    assert.deepEqual(await store.call("index/scan", { file, ...asked }), paged(found, asked));
    assert.equal(await store.call("index/count", { file, match: asked.match }), found.length);
  }
}

test("on trees of several levels, queries, groups and indexes answer as the model does", {
  timeout: PROPERTY_TIMEOUT_MS,
}, async () => {
  const plans = new Set();
  let round = 0;
  let mostLevels = 0;
  await checkProperty(2, fc.noShrink(fc.noBias(fc.nat())), (seed) =>
    withMemoryStore(async (store) => {
      const random = new SeededRandom(seed);
      // One record with several values changes what an index can be used for, so every other file has none.
      const questions = new Questions(random, round++ % 2 === 0 ? 0 : 0.04);
      const indexes = INDEXES.filter(() => round <= 2 || random.chance(0.4));
      const stored = await fill(store, questions, indexes);
      await checkQueries(store, questions, stored, plans);
      for (const index of indexes) {
        await checkIndex(store, questions, index, stored);
        mostLevels = Math.max(mostLevels, await store.call("index/levels", { file: index.file }));
      }
    }, CACHE),
  );
  expect(mostLevels).toBeGreaterThanOrEqual(3);
  expect(plans.size).toBe(5 + INDEXES.length);
});

test.for([
  ["ascending between two others", (n) => `m${String(n).padStart(4, "0")}`],
  ["descending between two others", (n) => `m${9999 - n}`],
  ["ever closer to one another", (n) => `m${(n % 2 ? "ba" : "bc").padStart(2 + (n >> 1), "b")}`],
])("long values that start alike stay in order when they come %s", ([, endAt]) =>
  withMemoryStore(async (store) => {
    const file = "indexed";
    const index = { file: "long", source: { file, field: "text" } };
    await store.call("vfile/create", { file, encoding: "json" });
    await store.call("index/create", index);
    // 150 is more than the 48 halvings that a label allows. Every third value comes twice.
    const ends = [
      "a",
      "z",
      ...Array.from({ length: 150 }, (_, n) => (n % 3 ? [endAt(n)] : [endAt(n), endAt(n)])).flat(),
    ];
    const stored = ends.map((end, n) => [n + 1, { text: "x".repeat(1200) + end }]);
    const calls = stored.map(([, record]) => ({ method: "vfile/append", params: { file, records: [record] } }));
    await store.call("store/batch", { calls });
    assert.deepEqual(await store.call("index/scan", { file: index.file }), pairsOf(index, stored));
  }, CACHE),
);
