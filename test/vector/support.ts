import { expect } from "vitest";
import { ROOMY, withMemoryStore } from "../support/memory-store.ts";

export const notes = { file: "notes" };
export const meanings = { file: "meanings" };

export const packed = (numbers) => ({ $float32: Buffer.from(Float32Array.from(numbers).buffer).toString("base64") });
export const randomVector = (random, dimensions) => random.list(dimensions, () => 2 * random.fraction() - 1);
export const idsOf = (hits) => hits.map(({ rid }) => rid);

export function createIndex(connection, { field = "embedding", ...settings }) {
  return connection.call("vector/create", { ...meanings, source: { ...notes, field }, ...settings });
}

export async function fill(connection, records, settings) {
  await connection.call("vfile/create", { ...notes, encoding: "json" });
  await createIndex(connection, settings);
  await connection.call("vfile/append", { ...notes, records });
  return (vector, options) => connection.call("vector/search", { ...meanings, vector, ...options });
}

/** Runs `work` on a store whose file "notes" has the records and a vector index, and then verifies the store. */
export function withIndex(records, settings, work, storeOptions = ROOMY) {
  return withMemoryStore(async (store) => work(await fill(store, records, settings), store), storeOptions);
}

/** A score by its definition, with none of the engine's code. */
export function plainScore(metric, query, vector) {
  const [left, right] = [query, vector].map((numbers) => numbers.map(Math.fround));
  const sum = (term) => left.reduce((total, _, at) => total + term(left[at], right[at]), 0);
  if (metric === "l2") return 0 - Math.sqrt(sum((a, b) => (a - b) ** 2));
  const product = sum((a, b) => a * b);
  if (metric === "dot" || product === 0) return product;
  return Math.max(-1, Math.min(1, product / Math.sqrt(sum((a) => a * a) * sum((_, b) => b * b))));
}

/** `vectors` has pairs of an id and its numbers. */
export function plainScan(metric, query, vectors, limit) {
  return [...vectors]
    .map(([rid, vector]) => ({ rid, score: plainScore(metric, query, vector) }))
    .sort((left, right) => right.score - left.score || left.rid - right.rid)
    .slice(0, limit);
}

export function expectHits(hits, expected) {
  expect(hits.map(({ rid, score }) => ({ rid, score }))).toEqual(expected);
}
