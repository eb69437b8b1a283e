// The mean reciprocal rank of the intended name, for each corpus and each style of query.

import { spawnSync } from "node:child_process";
import fuzzysort from "fuzzysort";
import { open, type Store } from "sectord";
import type { MaybePromise, Samples } from "../measure.ts";
import type { Corpus } from "./corpora.ts";
import { FUZZYSORT_OPTIONS, type FuzzyJob, LIMIT, readCorpora } from "./job.ts";
import { drawTrials, drawTypos, STYLE_NAMES } from "./queries.ts";

/** The ranking's costs were chosen on other queries. */
const REPORT_SEED = 2024;
const TYPOS_PER_TRIAL = 16;
const BEST = 10;

type Search = (query: string) => MaybePromise<string[]>;

const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

/** A sample for each corpus, one for each style, and "all". */
async function judge(
  job: FuzzyJob,
  searchIn: (corpus: Corpus, number: number) => MaybePromise<Search>,
): Promise<Samples> {
  const reciprocals = new Map<string, number[]>();
  for (const [number, corpus] of readCorpora(job).entries()) {
    const search = await searchIn(corpus, number);
    for (const [position, style] of STYLE_NAMES.entries()) {
      for (const { query, intended } of drawTrials(corpus.names, style, job.trialsPerStyle, REPORT_SEED + position)) {
        const rank = 1 + (await search(query)).indexOf(intended);
        for (const group of [corpus.title, style, "all"]) {
          reciprocals.set(group, [...(reciprocals.get(group) ?? []), rank === 0 ? 0 : 1 / rank]);
        }
      }
    }
  }
  return Object.fromEntries([...reciprocals].map(([group, values]) => [group, { value: mean(values) }]));
}

async function searchOf(
  store: Store,
  file: string,
  names: string[],
  options: { limit: number; typos?: boolean },
): Promise<Search> {
  const index = await store.createIndex(file, { valueType: "string" });
  await index.insertMany(names.map((name) => [1, name]));
  return async (query) => (await index.fuzzy(query, options)).map(({ value }) => value);
}

/** With `daemonPath`, it judges another release. */
export async function judgeSectord(job: FuzzyJob, daemonPath?: string): Promise<Samples> {
  const store = await open(job.directory, { daemonPath });
  const samples = await judge(job, ({ names }, number) => searchOf(store, `names-${number}`, names, { limit: LIMIT }));
  await store.close();
  return samples;
}

/** For each corpus, the share of the queries with a typo that have the intended name among the best ten. */
export async function judgeTypos(job: FuzzyJob): Promise<Samples> {
  const store = await open(job.directory);
  const samples: Samples = {};
  for (const [number, { title, names }] of readCorpora(job).entries()) {
    const search = await searchOf(store, `names-${number}`, names, { limit: BEST, typos: true });
    const found: number[] = [];
    for (const { query, intended } of drawTypos(names, TYPOS_PER_TRIAL * job.trialsPerStyle, REPORT_SEED)) {
      found.push(Number((await search(query)).includes(intended)));
    }
    samples[title] = { value: mean(found) };
  }
  await store.close();
  return samples;
}

export function judgeFuzzysort(job: FuzzyJob): Promise<Samples> {
  return judge(job, ({ names }) => {
    const targets = fuzzysort.snapshot(names);
    return (query) => fuzzysort.go(query, targets, FUZZYSORT_OPTIONS).map(({ target }) => target);
  });
}

export function judgeFzf(job: FuzzyJob): Promise<Samples> {
  return judge(job, ({ names, isPaths }) => {
    const input = Buffer.from(names.join("\n"));
    return (query) => {
      const flags = [`--filter=${query}`, `--scheme=${isPaths ? "path" : "default"}`];
      const { stdout, stderr, status } = spawnSync("fzf", flags, {
        input,
        encoding: "utf8",
        maxBuffer: 2 * input.length,
      });
      if (status !== 0) throw new Error(`fzf failed on "${query}". ${stderr}`);
      return stdout.split("\n", LIMIT);
    };
  });
}
