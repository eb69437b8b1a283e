import { readFileSync } from "node:fs";
import { type Job, type MaybePromise, quantile, type Samples } from "../measure.ts";
import type { Corpus } from "./corpora.ts";
import { drawTrials, keystrokesOf } from "./queries.ts";

export interface FuzzyInput {
  symbolsPath: string;
  /** A JSON array of corpora. The first has the symbols' distinct names. */
  corporaPath: string;
  trialsPerStyle: number;
}

export type FuzzyJob = Job & FuzzyInput;

export const LIMIT = 50;
const TYPED_NAMES = 150;
const TYPING_SEED = 11;

export function readCorpora({ corporaPath }: FuzzyInput): Corpus[] {
  return JSON.parse(readFileSync(corporaPath, "utf8"));
}

/** Abbreviations of some names, typed one key at a time. */
export function keystrokesFor(names: string[]): string[] {
  return drawTrials(names, "abbreviation", TYPED_NAMES, TYPING_SEED).flatMap(({ query }) => keystrokesOf(query));
}

export async function microsecondsOf(run: () => MaybePromise<unknown>): Promise<number> {
  const start = performance.now();
  await run();
  return 1000 * (performance.now() - start);
}

/** The samples "NAME p50" and "NAME p95". What `before` does ahead of each query is not timed. */
export async function timeKeystrokes(
  name: string,
  queries: string[],
  search: (query: string) => MaybePromise<unknown>,
  before?: () => Promise<unknown>,
): Promise<Samples> {
  const times: number[] = [];
  for (const query of queries) {
    await before?.();
    times.push(await microsecondsOf(() => search(query)));
  }
  return { [`${name} p50`]: { value: quantile(times, 0.5) }, [`${name} p95`]: { value: quantile(times, 0.95) } };
}
