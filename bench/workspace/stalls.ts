import { rejects } from "node:assert/strict";
import { once } from "node:events";
import { Worker } from "node:worker_threads";
import type { Samples } from "../measure.ts";
import type { SourceSymbol } from "../symbols.ts";
import type { SectordTable } from "./sectord.ts";

const ALLOWED_MS = 50;

type Request = Parameters<SectordTable["store"]["call"]>;

/** The calls that do the most work for one request. */
function worstCases(symbols: SourceSymbol[]): Record<string, Request> {
  const file = "symbols";
  const names = [...new Set(symbols.map(({ name }) => name))];
  const wordsFrom = (first: number): string[] =>
    Array.from({ length: 25_000 }, (_, i) => names[(first + i) % names.length]);
  const $or = names.slice(0, 100_000).map((name) => ({ name: { eq: name } }));
  const calls = names.slice(0, 100_000).map((_, i) => ({ method: "vfile/exist", params: { file, rid: i + 1 } }));
  return {
    manyWords: [
      "vfile/append",
      { file: "texts", records: Array.from({ length: 64 }, (_, i) => ({ words: wordsFrom(3000 * i) })) },
    ],
    lastPage: ["vfile/query", { file, orderBy: "line", offset: symbols.length - 100, limit: 100 }],
    hugeOr: ["vfile/count", { file, where: { $or, line: { gt: 10 } } }],
    hugeResult: ["index/scan", { file: "symbols-by-name", limit: symbols.length }],
    hugeBatch: ["store/batch", { calls }],
  };
}

/** For each worst case, a second window's longest wait, and what it may be: 50 ms beyond the request's parsing. */
export async function measureStalls({ store }: SectordTable, symbols: SourceSymbol[]): Promise<Samples> {
  await store.createRecordFile("texts", { encoding: "json" });
  await store.createIndex("texts-by-word", { source: { file: "texts", field: "words" } });
  const window = new Worker(new URL("second-window.mjs", import.meta.url), { workerData: store.directory });
  const longestWaitMs = async (): Promise<number> => {
    window.postMessage(null);
    return (await once(window, "message"))[0];
  };
  const samples: Samples = {};
  for (const [name, [method, params]] of Object.entries(worstCases(symbols))) {
    await longestWaitMs();
    // The daemon parses this in the same way, and then refuses it.
    await rejects(store.call("no/method" as typeof method, params), { name: "MethodNotFound" });
    samples[`${name}Bound`] = { value: 1000 * (ALLOWED_MS + (await longestWaitMs())) };
    await store.call(method, params);
    samples[name] = { value: 1000 * (await longestWaitMs()) };
  }
  await window.terminate();
  return samples;
}
