import { ROOMY, withMemoryStore } from "../support/memory-store.ts";

/** A call's answer, and how many sectors it looked at, whether or not they were in the cache. */
export async function measured(store, method, params) {
  const total = async () => {
    const { hits, misses } = (await store.call("store/stats")).cache;
    return hits + misses;
  };
  const before = await total();
  const answer = await store.call(method, params);
  return { answer, sectors: (await total()) - before };
}

/** Writes `count` items, made from the numbers 0 on, through a bulk method whose list is called `parameter`. */
export async function load(store, method, file, parameter, count, itemOf) {
  for (let from = 0; from < count; from += 10_000) {
    const items = Array.from({ length: Math.min(10_000, count - from) }, (_, step) => itemOf(from + step));
    await store.call(method, { file, [parameter]: items });
  }
}

/** Runs `work` on a store with one JSON file, "records". */
export const withRecords = (count, recordAt, work) =>
  withMemoryStore(async (store) => {
    await store.call("vfile/create", { file: "records", encoding: "json" });
    await load(store, "vfile/append", "records", "records", count, recordAt);
    await work(store);
  }, ROOMY);
