import { ROOMY, withMemoryStore } from "../support/memory-store.ts";

export const ALL = 1_000_000;
export const chunks = { file: "chunks" };
export const ridsOf = (hits) => hits.map(({ rid }) => rid);

/** A record's `at` is its vector of one number, and the nearest to 0 is best. `work` gets a function for each search. */
export function withChunks(records, declaration, work) {
  return withMemoryStore(async (store) => {
    const { textIndex, vectorIndex } = await store.call("vfile/define", {
      ...chunks,
      text: { fields: ["text"] },
      vector: { field: "at", dimensions: 1, metric: "l2" },
      ...declaration,
    });
    await store.call("vfile/append", { ...chunks, records });
    const near = { file: vectorIndex, vector: [0] };
    const text = (query, options) => store.call("text/search", { file: textIndex, query, ...options });
    await work({
      store,
      text,
      hybrid: (query, { similar, ...options } = {}) => text(query, { ...options, similar: { ...near, ...similar } }),
      vector: (options) => store.call("vector/search", { ...near, ...options }),
      fuzzy: (query, options) => store.call("vfile/fuzzy", { ...chunks, field: "name", query, ...options }),
      query: (options) => store.call("vfile/query", { ...chunks, ...options }),
    });
  }, ROOMY);
}

/** The list with the surplus taken out. */
export function capped(hits, { field, limit }) {
  const kept = [];
  const valuesOf = ({ record }) => [record[field] ?? []].flat();
  for (const hit of hits) {
    const isFull = (value) => kept.filter((other) => valuesOf(other).includes(value)).length >= limit;
    if (!valuesOf(hit).some(isFull)) kept.push(hit);
  }
  return kept;
}
