/** @module-tag slow */

import fc from "fast-check";
import { expect, test } from "vitest";
import { checkReplacement, savedFrom } from "../model/replacement.ts";
import { ROOMY } from "../support/memory-store.ts";
import { checkProperty, PROPERTY_TIMEOUT_MS } from "../support/properties.ts";
import { SeededRandom } from "../support/seeded-random.ts";
import { expectHits, meanings, notes, packed, plainScan, randomVector, withIndex } from "./support.ts";

/** Each makes vectors, for records and queries alike, that are hard on rounded copies in one way. */
const SHAPES = {
  even: (random, base) => randomVector(random, base.length),
  duplicates: (random, base) => base.map((number, at) => (at < 3 ? random.below(2) : number)),
  "near ties": (random, base) => base.map((number) => number + 1e-6 * random.fraction()),
  "ties within the rounding error": (random, base) => base.map((number) => number + 0.02 * random.fraction()),
  "huge and tiny lengths"(random, base) {
    const length = random.pick([0, 1e-44, 1e-38, 1e-20, 1, 1e20, 3e38]);
    return randomVector(random, base.length).map((number) => number * length);
  },
  "one dominant dimension": (random, base) =>
    randomVector(random, base.length).with(0, random.pick([40, 300, -300, 1e6])),
  sparse: (random, base) => base.map(() => (random.chance(0.1) ? random.between(-2, 2) : 0)),
};

async function checkCase(seed, shape, metric, dimensions, count) {
  const random = new SeededRandom(seed);
  const base = randomVector(random, dimensions);
  const makeVector = () => SHAPES[random.chance(0.95) ? shape : "even"](random, base);
  const model = new Map();
  /** The numbers in each embedding. */
  const vectors = new Map();
  const newRecord = () => {
    const [group, vector] = [random.below(10), random.chance(0.9) ? makeVector() : null];
    const embedding = vector && (dimensions > 100 || random.chance(0.7) ? packed(vector) : vector);
    vectors.set(embedding, vector);
    return { group, embedding };
  };
  const note = (rid, record) => model.set(rid, { group: record.group, vector: vectors.get(record.embedding), record });
  const makeRecord = (rid) => note(rid, newRecord()).get(rid).record;
  const replaceGroup = async (store, group) => {
    const replaced = [...model].filter(([, row]) => row.group === group).map(([rid, { record }]) => [rid, record]);
    const options = random.pick([{}, {}, { key: "group" }, { key: "group", merge: true }]);
    const records = savedFrom(
      random,
      replaced.map(([, record]) => record),
      newRecord,
    ).map((record) => (options.merge && random.chance(0.5) ? { group: record.group } : record));
    const params = { ...notes, where: { group }, records, ...options };
    const answer = await store.call("vfile/replaceWhere", params);
    const entries = checkReplacement(replaced, Math.max(0, ...model.keys()), params, answer);
    for (const [rid] of replaced) model.delete(rid);
    for (const [rid, record] of entries) note(rid, record);
  };
  const records = random.list(count, (n) => makeRecord(n + 1));
  const work = async (search, store) => {
    if (random.chance(0.5)) await store.call("index/create", { file: "groups", source: { ...notes, field: "group" } });
    for (let round = 0; round < 3; round++) {
      const stored = [...model].filter(([, { vector }]) => vector);
      expect((await store.call("vector/info", meanings)).recordCount).toBe(stored.length);
      for (const below of [undefined, random.pick([0, 1, 1, 5])]) {
        const [query, limit] = [makeVector(), random.pick([1, 3, 10, 10, 1000])];
        const where = below === undefined ? undefined : { group: { lt: below } };
        const allowed = stored
          .filter(([, { group }]) => group < (below ?? 10))
          .map(([rid, { vector }]) => [rid, vector]);
        const hits = await search(packed(query), { limit, select: [], ...(where && { where }) });
        expectHits(hits, plainScan(metric, query, allowed, limit));
      }
      await replaceGroup(store, random.below(10));
      const doomed = random.below(10);
      await store.call("vfile/deleteWhere", { ...notes, where: { group: { eq: doomed } } });
      for (const [rid, { group }] of model) if (group === doomed) model.delete(rid);
      for (const rid of random.list(4, () => random.pick([1, 1, 2 ** 40]) + random.below(count + 1))) {
        await store.call(model.has(rid) ? "vfile/restore" : "vfile/insert", { ...notes, rid, record: makeRecord(rid) });
      }
    }
  };
  await withIndex(records, { dimensions, metric }, work, random.chance(0.5) ? ROOMY : {});
}

const seed = fc.nat();
const metric = fc.constantFrom("cosine", "dot", "l2");
const shape = fc.constantFrom(...Object.keys(SHAPES));
const fewDimensions = fc.constantFrom(1, 2, 3, 8, 31, 32, 33, 70);
const options = { timeout: PROPERTY_TIMEOUT_MS };

test.each(Object.keys(SHAPES))("a search equals a plain scan, with %s", options, (shape) =>
  checkProperty(5, seed, fc.constant(shape), metric, fewDimensions, fc.nat(250), checkCase),
);

test("a search equals a plain scan, with vectors of several cells", options, () =>
  checkProperty(2, seed, shape, metric, fc.constantFrom(4033, 8192), fc.integer({ min: 5, max: 12 }), checkCase),
);

test("a search equals a plain scan, in many more cases", { ...options, tags: ["slow"] }, async () => {
  await checkProperty(120, seed, shape, metric, fewDimensions, fc.nat(600), checkCase);
  await checkProperty(20, seed, shape, metric, fc.constantFrom(768, 4032, 4033, 8065, 8192), fc.nat(60), checkCase);
});

test("a search equals a plain scan, in a tree of three levels", { ...options, tags: ["slow"] }, () =>
  checkProperty(3, seed, shape, metric, fc.constant(2700), fc.constant(1500), checkCase),
);

test("a search equals a plain scan, with more near ties than a shortlist holds", { ...options, tags: ["slow"] }, () =>
  checkProperty(
    6,
    seed,
    fc.constantFrom("near ties", "duplicates"),
    metric,
    fc.constant(4),
    fc.constant(12_000),
    checkCase,
  ),
);
