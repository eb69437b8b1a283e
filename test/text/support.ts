import { ROOMY, withMemoryStore } from "../support/memory-store.ts";

export const notes = { file: "notes" };
export const words = { file: "words" };

export function createIndex(connection, { fields = ["text"], ...options } = {}) {
  return connection.call("text/create", { ...words, source: { ...notes, fields }, ...options });
}

/** Runs `work` on a store whose file "notes" has the records and a text index, and then verifies the store. */
export function withIndex(records, settings, work) {
  return withMemoryStore(async (connection) => {
    await connection.call("vfile/create", { ...notes, encoding: "json" });
    await createIndex(connection, settings);
    const asRecords = records.map((record) => (typeof record === "string" ? { text: record } : record));
    await connection.call("vfile/append", { ...notes, records: asRecords });
    const search = (query, options) => connection.call("text/search", { ...words, query, ...options });
    await work(search, connection);
  }, ROOMY);
}

/** The highlighted pieces of a snippet. */
export const marked = ({ text, ranges }) => ranges.map(([start, end]) => [...text].slice(start, end).join(""));

export async function treeShapes(connection) {
  const { trees } = await connection.call("store/inspect", words);
  return Object.fromEntries(trees.map((tree) => [tree.name, tree]));
}
