import assert from "node:assert/strict";
import fc from "fast-check";
import { expect, test } from "vitest";
import { checkProperty, PROPERTY_TIMEOUT_MS } from "../support/properties.ts";
import { SeededRandom } from "../support/seeded-random.ts";
import { ALL, capped, chunks, ridsOf, withChunks } from "./support.ts";

const WORDS = ["pear", "plum", "peach", "fig", "x", "y"];
/** Each `where`, with what it means. */
const CONDITIONS = [
  [{ day: { ge: 90 } }, ({ day }) => day >= 90],
  [{ day: { lt: 60 } }, ({ day }) => day < 60],
  [{ path: "f7" }, ({ path }) => path === "f7"],
  [{ $text: { query: "fig" } }, ({ text }) => text.includes("fig")],
  [{ day: 1000 }, () => false],
];

function recordFrom(random) {
  return {
    text: random.list(random.between(1, 6), () => random.pick(WORDS)).join(" "),
    name: random.list(random.between(1, 3), () => random.pick(WORDS)).join(random.pick(["_", ""])),
    at: random.chance(0.9) ? [random.below(200)] : null,
    path: random.chance(0.05) ? random.pick([undefined, null, 1, "1"]) : `f${random.below(random.pick([1, 3, 30]))}`,
    tags: random.list(random.below(3), () => random.below(40)),
    day: random.below(100),
  };
}

function boostedBy(boosts, hits) {
  const factorOf = (record) => boosts.reduce((factor, { meets, by }) => (meets(record) ? factor * by : factor), 1);
  return hits.map((hit) => ({ ...hit, score: hit.score * factorOf(hit.record) }));
}

test(
  "any page is that part of the whole list, once that is boosted and capped",
  () =>
    checkProperty(3, fc.noShrink(fc.nat()), (seed) => {
      const random = new SeededRandom(seed);
      const records = random.list(random.pick([700, 30, 700]), () => recordFrom(random));
      const indexes = ["name", "path", "day"].filter(() => random.chance(0.6));
      return withChunks(records, { indexes }, async ({ text, hybrid, vector, fuzzy, query }) => {
        const searches = {
          text: (options) => text("pear plum", { mode: "any", ...options }),
          sorted: (options) => text("pear", { orderBy: "day", ...options }),
          byRank: (options) => hybrid("pear", options),
          byScore: (options) => hybrid("peach", { similar: { weight: 0.3 }, ...options }),
          fuzzy: (options) => fuzzy("pe", options),
          vector,
          query: (options) => query({ orderBy: "day", reverse: true, ...options }),
        };
        for (const [name, search] of Object.entries(searches)) {
          for (let round = 0; round < 10; round++) {
            const where = random.chance(0.3) ? random.pick(CONDITIONS)[0] : undefined;
            const boosts = random.list(name === "vector" || name === "query" ? 0 : random.below(4), () => {
              const [where, meets] = random.pick(CONDITIONS);
              return { where, meets, by: random.pick([0.01, 0.5, 1, 1.25, 2, 1000]) };
            });
            const boost = boosts.length > 0 ? boosts.map(({ where, by }) => ({ where, by })) : undefined;
            const per = random.chance(0.6)
              ? { field: random.pick(["path", "tags"]), limit: random.between(1, 3) }
              : undefined;
            const page = { offset: random.pick([0, 0, 3, 40]), limit: random.pick([0, 1, 10, 30]) };

            let list = await search({ where, limit: ALL });
            if (boost) list = boostedBy(boosts, list);
            if (boost && name !== "sorted") list.sort((left, right) => right.score - left.score);
            const expected = (per ? capped(list, per) : list).slice(page.offset, page.offset + page.limit);
            const asked = { where, ...(boost && { boost }), per, ...page };
            assert.deepEqual(await search(asked), expected, `${name} ${JSON.stringify(asked)}`);
          }
        }
      });
    }),
  PROPERTY_TIMEOUT_MS,
);

test("the page fills although one file has thousands of the best hits", () => {
  const big = Array.from({ length: 3000 }, () => ({ path: "big", text: "pear", name: "pear", at: [0] }));
  const others = ["a", "b", "b", "b"].map((path) => ({ path, text: "a pear", name: "a_pear", at: [1] }));
  return withChunks([...big, ...others], { indexes: ["name"] }, async ({ text, hybrid, vector, fuzzy, query }) => {
    const page = { per: { field: "path", limit: 2 }, limit: 5 };
    const hits = [text("pear", page), hybrid("pear", page), vector(page), fuzzy("pear", page), query(page)];
    for (const each of await Promise.all(hits)) expect(ridsOf(each)).toEqual([1, 2, 3001, 3002, 3003]);
  });
});

test("the entries before `after` count against the cap, even if that record has gone", () => {
  const records = [..."aababbcac"].map((path, day) => ({ path, day }));
  return withChunks(records, {}, async ({ query, store }) => {
    const page = { per: { field: "path", limit: 2 }, orderBy: "day", limit: 3 };
    const first = await query(page);
    const second = await query({ ...page, after: first.at(-1) });
    expect([ridsOf(first), ridsOf(second)]).toEqual([
      [1, 2, 3],
      [5, 7, 9],
    ]);
    expect(await query({ ...page, after: second.at(-1) })).toEqual([]);
    await store.call("vfile/delete", { ...chunks, rid: 3 });
    expect(ridsOf(await query({ ...page, after: first.at(-1), offset: 1 }))).toEqual([6, 7, 9]);
  });
});

test("no boost lifts a hit with a typo over one without", () => {
  const records = ["recieve", "receive", "we receive it", "recieve and more"].map((text) => ({ text, name: text }));
  return withChunks(records, {}, async ({ text, fuzzy }) => {
    const boost = [
      { where: { $rid: 4 }, by: 1000 },
      { where: { $rid: 2 }, by: 0.001 },
    ];
    for (const search of [text, fuzzy]) {
      const hits = await search("receive", { typos: true, boost });
      expect(ridsOf(hits)).toEqual([3, 2, 4, 1]);
      for (const offset of hits.keys())
        expect(await search("receive", { typos: true, boost, offset, limit: 1 })).toEqual([hits[offset]]);
    }
  });
});

test.each([
  [{ boost: [{ where: {}, by: 0 }] }, /boost\[0\]\.by.*a number above 0/],
  [{ boost: [{ by: 2 }] }, /boost\[0\]\.where.*missing/],
  [{ boost: [{ where: { day: { above: 1 } }, by: 2 }] }, /boost\[0\]\.where\.day\.above/],
  [{ boost: [1e30, 1e30].map((by) => ({ where: {}, by })) }, /boost.*in all/],
  [{ boost: Array(33).fill({ where: {}, by: 2 }) }, /boost has 33 items/],
  [{ per: { field: "path", limit: 0 } }, /per\.limit.*an integer from 1/],
  [{ per: { field: "path" } }, /per\.limit.*missing/],
])("%j is refused", (options, message) =>
  withChunks([], {}, async ({ text, fuzzy }) => {
    for (const search of [text, fuzzy]) await expect(search("a", options)).rejects.toThrow(message);
  }),
);

test("distinct counts a field's different strings, numbers and booleans", () => {
  const records = [
    { kind: "a", path: "x", tags: [1, "1", true] },
    { kind: "a", path: "x", tags: [1, { an: "object" }] },
    { kind: "a", path: "X", tags: null },
    { kind: "b" },
  ];
  return withChunks(records, {}, async ({ store }) => {
    const totals = { files: { distinct: "path" }, tags: { distinct: "tags" }, sum: { sum: "tags" } };
    expect(await store.call("vfile/group", { ...chunks, by: "kind", totals, orderBy: "files" })).toEqual([
      { value: "b", count: 1, totals: { files: 0, tags: 0, sum: null } },
      { value: "a", count: 3, totals: { files: 2, tags: 3, sum: 2 } },
    ]);
  });
});
