/** @module-tag slow */

import fc from "fast-check";
import { expect, test } from "vitest";
import { withMemoryStore } from "../support/memory-store.ts";
import { checkProperty, PROPERTY_TIMEOUT_MS } from "../support/properties.ts";
import { SeededRandom } from "../support/seeded-random.ts";
import { ALL, createRecords, findIn, folded, isMatch } from "./support.ts";

const PIECES = [..."aabbcdeABC__/. 12", "get", "File", "NAME", "::", ..."éÉßσςİйиかが文😀", "e\u0301", "か\u3099"];
const RECORD_COUNT = 900;
const INDEXES = { plain: undefined, exact: {}, folded: { ignoreCase: true, ignoreAccents: true } };

function wordOf(random, maxPieces) {
  const pieces = random.chance(0.7) ? PIECES.slice(0, 21) : PIECES;
  return random.list(random.below(maxPieces + 1), () => random.pick(pieces)).join("");
}

function nameOf(random, hasArrays) {
  if (random.chance(0.03)) return random.pick([[], null, 12, true, { a: "b" }]);
  if (random.chance(0.02)) return "-".repeat(random.between(490, 1100)) + wordOf(random, 12);
  if (hasArrays && random.chance(0.2)) return random.list(random.below(5), () => nameOf(random, false));
  return wordOf(random, random.pick([2, 14, 30]));
}

const stringsOf = ({ name }) => [name].flat().filter((value) => typeof value === "string");

function checkRanges(query, { value, ranges }) {
  const bounds = ranges.flat();
  expect(bounds).toEqual([...new Set(bounds)].sort((a, b) => a - b));
  const characters = [...value];
  const picked = ranges.flatMap(([start, end]) => characters.slice(start, end)).join("");
  expect(isMatch(query, picked) && folded(picked).length <= 2 * folded(query).length).toBe(true);
}

test(
  "no match is missed or invented, the best are the first of all, and no index changes the answer",
  () =>
    checkProperty(2, fc.noShrink(fc.nat()), (seed) =>
      withMemoryStore(async (store) => {
        const random = new SeededRandom(seed);
        const hasArrays = random.chance(0.6);
        const records = random.list(RECORD_COUNT, (n) => ({ name: nameOf(random, hasArrays), n: n % 40 }));
        for (const [file, index] of Object.entries(INDEXES)) await createRecords(store, file, records, index);
        await store.call("index/create", { file: "exact.n", source: { file: "exact", field: "n" } });
        expect(await store.call("index/levels", { file: "exact.name" })).toBeGreaterThan(1);

        for (let round = 0; round < 9; round++) {
          const query = wordOf(random, 4);
          const all = await findIn(store, "plain", query, { limit: ALL, select: ["n"] });
          const matching = records.flatMap((record, n) =>
            stringsOf(record).some((s) => isMatch(query, s)) ? n + 1 : [],
          );
          expect(
            all.map(({ rid }) => rid).sort((a, b) => a - b),
            query,
          ).toEqual(matching);
          for (const hit of all.slice(0, 5).concat(all.slice(-5))) checkRanges(query, hit);

          const below = random.pick([1, 20]);
          for (const file of Object.keys(INDEXES)) {
            for (const limit of [1, random.between(2, 60), ...(round < 2 ? [ALL] : [])]) {
              expect(await findIn(store, file, query, { limit, select: ["n"] }), query).toEqual(all.slice(0, limit));
            }
            const some = await findIn(store, file, query, { limit: 7, select: ["n"], where: { n: { lt: below } } });
            expect(some, query).toEqual(all.filter(({ record }) => record.n < below).slice(0, 7));
          }
        }
      }),
    ),
  PROPERTY_TIMEOUT_MS,
);

test(
  "keys and an index's strings rank as the records do, at each key of a query as it is typed",
  () =>
    checkProperty(2, fc.noShrink(fc.nat()), (seed) =>
      withMemoryStore(async (store) => {
        const random = new SeededRandom(seed);
        const names = random.list(RECORD_COUNT, () => wordOf(random, random.pick([2, 30])) || "x");
        await createRecords(
          store,
          "r",
          names.map((name) => ({ name })),
        );
        await store.call("index/create", { file: "i", valueType: "string", ignoreCase: true });
        await store.call("index/insertMany", { file: "i", entries: names.map((name, n) => [n + 1, name]) });
        await store.call("key/create", { file: "k", keyLength: 1024, recsPerKey: "one" });
        await store.call("key/includeMany", { file: "k", entries: names.map((name) => [name, 1]) });

        for (let round = 0; round < 4; round++) {
          const typed = [...random.pick(names)].filter(() => random.chance(0.6)).slice(0, 8);
          for (let length = 1; length <= typed.length; length++) {
            const query = typed.slice(0, length).join("");
            const limit = random.pick([1, 5, 50]);
            const distinct = new Map();
            for (const { value, score, ranges } of await findIn(store, "r", query, { limit: ALL, select: [] })) {
              distinct.set(value, { value, count: 1 + (distinct.get(value)?.count ?? 0), score, ranges });
            }
            const best = [...distinct.values()].slice(0, limit);
            expect(await store.call("index/fuzzy", { file: "i", query, limit }), query).toEqual(best);
            const keys = best.map(({ value, score, ranges }) => ({ key: value, score, ranges }));
            expect(await store.call("key/fuzzy", { file: "k", query, limit }), query).toEqual(keys);
          }
        }
      }),
    ),
  PROPERTY_TIMEOUT_MS,
);
