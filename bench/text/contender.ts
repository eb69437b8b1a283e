import { type MaybePromise, mix, quantile, type Samples, timeLoad, timeWarm } from "../measure.ts";
import { type Chunk, type TextJob, Workload } from "./workload.ts";

export const BEST = 10;
/** More of the quick ones, so that each kind takes some seconds. */
const QUERY_COUNTS: Record<QueryKind, number> = { all: 5000, any: 1000, prefix: 500, phrase: 100 };
const EDIT_COUNT = 5000;

/** `prefix` needs all the words, and leaves the last unfinished. */
export type QueryKind = "all" | "any" | "prefix" | "phrase";

export interface Found {
  rid: number;
  score: number;
}

export interface Contender {
  /** One synced commit. Ids count from 1. */
  append(chunks: Chunk[]): MaybePromise<unknown>;
  checkpoint(): MaybePromise<unknown>;
  /** The best, with their chunks. */
  search(words: string[], kind: QueryKind): MaybePromise<Found[]>;
  /** One synced commit. */
  replace(rid: number, chunk: Chunk): MaybePromise<unknown>;
  /** Without the chunks themselves. */
  indexBytes(): MaybePromise<number>;
}

export async function measureContender(contender: Contender, job: TextJob): Promise<Samples> {
  const workload = new Workload(job);
  const load = await timeLoad(workload.commits(), contender.append, contender.checkpoint);
  const samples: Samples = { load, size: { value: await contender.indexBytes() } };
  const kinds: QueryKind[] = job.scale === "large" ? ["all", "any"] : ["all", "any", "prefix", "phrase"];
  for (const kind of kinds) {
    const queries = workload.queries(QUERY_COUNTS[kind], kind === "phrase");
    if (kind === "prefix") for (const words of queries) words.push((words.pop() as string).slice(0, 3));
    Object.assign(samples, await timeQueries(kind, queries, (words) => contender.search(words, kind)));
  }
  samples.replace = await timeWarm(workload.edits(EDIT_COUNT), async ([rid, chunk]) => {
    await contender.replace(rid, chunk);
    return 0;
  });
  return samples;
}

/** The median and the 95th percentile in microseconds, after a fifth of the queries. The digest has ids and scores. */
async function timeQueries(
  name: string,
  queries: string[][],
  search: (words: string[]) => MaybePromise<Found[]>,
): Promise<Samples> {
  const times: number[] = [];
  let digest = 0;
  for (const words of queries) {
    const start = performance.now();
    const found = await search(words);
    times.push(1000 * (performance.now() - start));
    for (const { rid, score } of found) digest = mix(mix(digest, rid), Math.round(1e6 * score));
  }
  const warm = times.slice(Math.ceil(times.length / 5));
  return { [`${name} p50`]: { value: quantile(warm, 0.5), digest }, [`${name} p95`]: { value: quantile(warm, 0.95) } };
}
