/** @module-tag slow */

import { expect, test } from "vitest";
import { ROOMY, withMemoryStore } from "../support/memory-store.ts";
import { load, measured } from "./sectors-read.ts";

const file = "names";
const LEVELS = 3;
const nameAt = (rank) => `symbol_${String(rank).padStart(7, "0")}`;

/** Each match over `size` names, with the rank of its n-th name and its count. */
const matches = (size) => [
  [{}, (n) => n, size],
  [{ ge: nameAt(5000), lt: nameAt(size - 5000) }, (n) => 5000 + n, size - 10_000],
  [{ startsWith: "symbol_00" }, (n) => n, 100_000],
  [{ ne: nameAt(7) }, (n) => (n < 7 ? n : n + 1), size - 1],
  [{ startsWith: "symbol_0", gt: nameAt(9), ne: nameAt(20) }, (n) => (n < 10 ? n + 10 : n + 11), size - 11],
];

/** A bound takes one descent, a prefix or `ne` two, and a page one for each leaf. */
const MOST_DESCENTS = 7;

async function expectCheap(store, method, params, expected, extraDescents = 0) {
  const { answer, sectors } = await measured(store, method, { file, ...params });
  expect(answer, JSON.stringify(params)).toEqual(expected);
  expect(sectors, JSON.stringify(params)).toBeLessThanOrEqual(LEVELS * (MOST_DESCENTS + extraDescents));
}

async function expectCheapPaging(store, area, size, entryAt, extraDescents) {
  for (const [match, rankOf, count] of matches(size)) {
    await expectCheap(store, `${area}/count`, { match }, count);
    const offset = Math.floor(0.9 * count);
    const page = (...positions) => positions.map((n) => entryAt(rankOf(n)));
    await expectCheap(store, `${area}/scan`, { match, offset, limit: 2 }, page(offset, offset + 1), extraDescents);
    const last = count - 1 - offset;
    await expectCheap(
      store,
      `${area}/scan`,
      { match, offset, limit: 2, reverse: true },
      page(last, last - 1),
      extraDescents,
    );
  }
}

test("counts, ranks and offsets in an index of a million pairs read a few sectors", () =>
  withMemoryStore(async (store) => {
    await store.call("index/create", { file, valueType: "string" });
    await load(store, "index/insertMany", file, "entries", 1_000_000, (rank) => [rank + 1, nameAt(rank)]);
    await expectCheap(store, "index/levels", {}, LEVELS);
    await expectCheapPaging(store, "index", 1_000_000, (rank) => ({ lr: rank + 1, value: nameAt(rank) }));
    await expectCheap(store, "index/rank", { value: nameAt(900_000) }, 900_000);
    await expectCheap(store, "index/getSubstring", { cond: "ST", value: nameAt(654_321) }, [654_322]);

    // The measure does tell a scan from a seek.
    const scan = await measured(store, "index/count", { file, match: { endsWith: "99999" } });
    expect(scan.answer).toBe(10);
    expect(scan.sectors).toBeGreaterThan(2000);
  }, ROOMY));

test("so do those in a key file, and the n-th of a key's record ids", () =>
  withMemoryStore(async (store) => {
    const size = 120_000;
    await store.call("key/create", { file, recsPerKey: "many" });
    await load(store, "key/includeMany", file, "entries", size, (rank) => [nameAt(rank), 1]);
    // Counting the record ids of each key on the page takes two descents.
    await expectCheapPaging(store, "key", size, (rank) => ({ key: nameAt(rank), keyId: rank + 1, recIdCount: 1 }), 4);
    await expectCheap(store, "key/rank", { key: nameAt(110_000) }, 110_000);

    const key = nameAt(3);
    await load(store, "key/includeMany", file, "entries", 100_000, (step) => [key, step + 1]);
    await expectCheap(store, "key/getRecIdCount", { key }, 100_000);
    await expectCheap(store, "key/getRecId", { key, n: 90_000 }, 90_000);
    await expectCheap(store, "key/getRecIds", { key, offset: 90_000, limit: 2 }, [90_001, 90_002]);
  }, ROOMY));
