// What a search sees while its cache holds summaries of other times.

import { expect, test } from "vitest";
import { openInMemory, ROOMY, withMemoryStore } from "../support/memory-store.ts";
import { ALL, createRecords, findIn, named } from "./support.ts";

const filler = (count) => named(Array.from({ length: count }, (_, n) => `item_${n}_of_many`));
const found = async (store, more) =>
  (await findIn(store, "r", "rf", { limit: ALL, ...more })).map(({ value }) => value);
const append = (store, name) => store.call("vfile/append", { file: "r", records: [{ name }] });
const usedBytes = async (store) => (await store.call("store/stats")).fuzzyCache.usedBytes;

function withSearchedStore(work) {
  return withMemoryStore(async (store) => {
    await createRecords(store, "r", [{ name: "readFile" }, ...filler(1000)], {});
    expect(await found(store)).toEqual(["readFile"]);
    await work(store);
  });
}

test("a search sees each commit at once, and a snapshot's search does not", () =>
  withSearchedStore(async (store) => {
    const snapshot = await store.call("snapshot/open");
    for (let round = 0; round < 10; round++) {
      await store.call("vfile/restore", { file: "r", rid: 1, record: { name: `runFast${round}` } });
      expect(await found(store)).toEqual([`runFast${round}`]);
      expect(await found(store, { snapshot })).toEqual(["readFile"]);
      await store.call("store/checkpoint");
    }
  }));

test.each([{}, { key: "name" }])("a search sees what replaceWhere with %j adds, changes and removes", (options) =>
  withSearchedStore(async (store) => {
    const snapshot = await store.call("snapshot/open");
    const where = { name: { startsWith: "r" } };
    for (const names of [["runFast", "readFile"], ["rf", "readFile"], ["raceFor"], []]) {
      const { rids } = await store.call("vfile/replaceWhere", { file: "r", where, records: named(names), ...options });
      const hits = await findIn(store, "r", "rf");
      expect(hits.map(({ rid, value }) => [rid, value])).toEqual(names.map((name, at) => [rids[at], name]));
      expect(await found(store, { snapshot })).toEqual(["readFile"]);
    }
  }),
);

test("a transaction sees its own writes, which nobody else does, and a rollback takes them back", () =>
  withSearchedStore(async (store) => {
    const other = store.connect();
    await other.call("vfile/attach", { file: "r" });
    await store.call("transaction/begin");
    await append(store, "runFast");
    expect(await found(store)).toEqual(["runFast", "readFile"]);
    await append(store, "rf");
    expect(await found(store)).toEqual(["rf", "runFast", "readFile"]);
    expect(await found(other)).toEqual(["readFile"]);
    await store.call("transaction/rollback");
    expect(await found(store)).toEqual(["readFile"]);
    await append(store, "raceFor");
    expect(await found(other)).toEqual(["raceFor", "readFile"]);
  }));

test.each([false, true])("a batch sees each of its writes to one sector (in a transaction: %s)", (isInTransaction) =>
  withSearchedStore(async (store) => {
    const calls = ["runFast", "rf"].flatMap((name) => [
      { method: "vfile/append", params: { file: "r", records: [{ name }] } },
      { method: "vfile/fuzzy", params: { file: "r", field: "name", query: "rf" } },
    ]);
    if (isInTransaction) await store.call("transaction/begin");
    const results = await store.call("store/batch", { calls });
    if (isInTransaction) await store.call("transaction/commit");
    expect([results[1].length, results[3].length]).toEqual([2, 3]);
    expect(await found(store)).toEqual(["rf", "runFast", "readFile"]);
  }),
);

test("compaction, and an index made again, replace what was cached", () =>
  withSearchedStore(async (store) => {
    const before = await usedBytes(store);
    const snapshot = await store.call("snapshot/open");
    await store.call("vfile/deleteWhere", { file: "r", where: { name: { startsWith: "item" } } });
    await append(store, "rf");
    await store.call("store/compact");
    expect(await found(store)).toEqual(["rf", "readFile"]);
    expect(await usedBytes(store)).toBeLessThan(before);
    expect(await found(store, { snapshot })).toEqual(["readFile"]);

    await store.call("store/deleteFile", { file: "r.name" });
    await append(store, "runFast");
    await store.call("index/create", { file: "r.name", source: { file: "r", field: "name" } });
    expect(await found(store)).toEqual(["rf", "runFast", "readFile"]);
  }));

test("the cache stays within its size, and a file too large for it is still searched whole", () =>
  withSearchedStore(async (store) => {
    const { capacityBytes } = (await store.call("store/stats")).fuzzyCache;
    await createRecords(store, "large", filler(6000), {});
    for (let round = 0; round < 2; round++) {
      expect(await findIn(store, "large", "i 999", { limit: ALL })).toHaveLength(6);
      expect(await usedBytes(store)).toBeGreaterThan(0.9 * capacityBytes);
      expect(await usedBytes(store)).toBeLessThanOrEqual(capacityBytes);
      expect(await found(store)).toEqual(["readFile"]);
      expect(await usedBytes(store)).toBeLessThan(0.5 * capacityBytes);
    }
  }));

test("a sector cache that has yet to fill leaves room for the fuzzy cache", async () => {
  const writer = await openInMemory(ROOMY);
  await createRecords(writer, "r", filler(30_000), {});
  await writer.closeStore();
  const store = await openInMemory({ disk: writer.disk, cacheBytes: 512 * 1024 });
  await store.call("vfile/attach", { file: "r" });
  await found(store);
  await store.call("vfile/query", { file: "r", limit: ALL });
  const { cache, fuzzyCache } = await store.call("store/stats");
  expect(fuzzyCache.usedBytes).toBeGreaterThan(cache.capacityBytes / 2);
  expect(cache.usedBytes).toBe(cache.capacityBytes / 2);
  await store.closeStore();
});
