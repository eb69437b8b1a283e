import { readFileSync } from "node:fs";
import { type Job, type MaybePromise, quantile, type Samples } from "../measure.ts";
import { timeInTurns } from "../turns.ts";
import type { Corpus } from "./corpora.ts";
import { drawTrials, keystrokesOf } from "./queries.ts";

export interface FuzzyInput {
  symbolsPath: string;
  /** A JSON array of corpora. The first has the symbols' distinct names. */
  corporaPath: string;
  trialsPerStyle: number;
}

export type FuzzyJob = Job & FuzzyInput;

export interface TimedSearch<Input> {
  run(query: Input): MaybePromise<unknown>;
  /** What it does ahead of each query is not timed. */
  before?(): Promise<unknown>;
}

export const LIMIT = 50;
/** Its default threshold leaves out poor matches. */
export const FUZZYSORT_OPTIONS = { limit: LIMIT, threshold: 0 };
const TYPED_NAMES = 150;
const TYPING_SEED = 11;

export function readCorpora({ corporaPath }: FuzzyInput): Corpus[] {
  return JSON.parse(readFileSync(corporaPath, "utf8"));
}

/** Abbreviations of some names, each as the queries that typing it one key at a time makes. */
export function typingFor(names: string[]): string[][] {
  return drawTrials(names, "abbreviation", TYPED_NAMES, TYPING_SEED).map(({ query }) => keystrokesOf(query));
}

export async function microsecondsOf(run: () => MaybePromise<unknown>): Promise<number> {
  const start = performance.now();
  await run();
  return 1000 * (performance.now() - start);
}

/** The samples "NAME p50" and "NAME p95". */
function quantilesOf(name: string, times: number[]): Samples {
  return { [`${name} p50`]: { value: quantile(times, 0.5) }, [`${name} p95`]: { value: quantile(times, 0.95) } };
}

/** The quantiles of each search's times, by its name. They take turns, but never inside one list of queries. */
export async function timeSearches<Input>(
  searches: Record<string, TimedSearch<Input>>,
  inputs: Input[][],
): Promise<Samples> {
  const sides = Object.entries(searches).map(([name, search]) => ({ name, ...search, times: [] as number[] }));
  await timeInTurns("", Object.fromEntries(sides.entries()), inputs, async ({ run, before, times }, queries) => {
    for (const query of queries) {
      await before?.();
      times.push(await microsecondsOf(() => run(query)));
    }
    return 0;
  });
  return Object.assign({}, ...sides.map(({ name, times }) => quantilesOf(name, times)));
}
