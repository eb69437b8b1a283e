// The timed rows. In each, the sides take turns, and every answer is checked against a plain scan.

import { readFileSync } from "node:fs";
import { quantile, type Samples, timeLoad } from "../measure.ts";
import { timeInTurns } from "../turns.ts";
import { yieldToTwin } from "../twin.ts";
import type { Contender, Hit, Searcher } from "./contender.ts";
import { BEST, COMMIT_RECORDS, type Cutoffs, cosine, SHARDS, type VectorJob, Workload } from "./workload.ts";

/** The peers add up in float32. */
const TOLERANCE = 1e-4;
const STARTS = 5;

export class Rows {
  readonly workload: Workload;
  readonly samples: Samples = {};
  private readonly cutoffs: Cutoffs;

  constructor({ corpus, scale, cutoffsPaths }: VectorJob) {
    this.workload = new Workload(corpus, scale);
    this.cutoffs = JSON.parse(readFileSync(cutoffsPaths[scale] as string, "utf8"));
  }

  /** Loads the records from `firstRid` to `lastRid`, and ends with a checkpoint. */
  async load(sides: Record<string, Contender>, firstRid: number, lastRid: number): Promise<void> {
    const { workload } = this;
    const firsts: number[] = [];
    for (let rid = firstRid; rid <= lastRid; rid += COMMIT_RECORDS) firsts.push(rid);
    const time = (side: Contender, slice: number[]): ReturnType<typeof timeLoad> =>
      timeLoad(
        slice.map((rid) => workload.chunksFrom(rid)),
        (chunks) => side.append(chunks),
        () => slice.at(-1) === firsts.at(-1) && side.checkpoint(),
      );
    Object.assign(this.samples, await timeInTurns("load", sides, firsts, () => 0, { warmUp: 0, time }));
  }

  async search(row: string, sides: Record<string, Searcher>, isFiltered = false): Promise<void> {
    const numbers = [...this.workload.queries.keys()];
    const times = new Map(Object.values(sides).map((side) => [side, [] as number[]]));
    const run = async (side: Searcher, number: number): Promise<number> => {
      times.get(side)?.push(await this.timeSearch(side, number, isFiltered));
      return 0;
    };
    const warmUp = numbers.length / 5;
    await timeInTurns(row, sides, numbers, run);
    for (const [name, side] of Object.entries(sides)) {
      const counted = times.get(side)?.slice(warmUp) ?? [];
      this.samples[`${name}/${row} p50`] = { value: quantile(counted, 0.5) };
      this.samples[`${name}/${row} p95`] = { value: quantile(counted, 0.95) };
    }
  }

  /** The system still has the files in its cache. */
  async firstSearch(sides: Record<string, Contender>): Promise<void> {
    const times = new Map<string, number[]>();
    const note = (label: string, value: number): unknown => times.set(label, [...(times.get(label) ?? []), value]);
    for (let number = 0; number < STARTS; number++) {
      yieldToTwin();
      for (const [name, side] of Object.entries(sides)) {
        await side.close();
        const begun = performance.now();
        await side.start();
        const starting = 1000 * (performance.now() - begun);
        const searching = await this.timeSearch(side, number, false);
        note(`${name}/first`, searching);
        note(`${name}/start and first`, starting + searching);
      }
    }
    for (const [label, values] of times) this.samples[label] = { value: quantile(values, 0.5) };
  }

  private async timeSearch(side: Searcher, number: number, isFiltered: boolean): Promise<number> {
    const shard = isFiltered ? number % SHARDS : undefined;
    const start = performance.now();
    const hits = await side.search(this.workload.queries[number], shard);
    const microseconds = 1000 * (performance.now() - start);
    if (!this.areRight(hits, number, shard))
      throw new Error(`A wrong answer to query ${number}: ${JSON.stringify(hits)}`);
    return microseconds;
  }

  private areRight(hits: Hit[], number: number, shard: number | undefined): boolean {
    const { workload, cutoffs } = this;
    const cutoff = (shard === undefined ? cutoffs.all : cutoffs.filtered)[number];
    const isRight = ({ rid, record, score }: Hit, at: number): boolean =>
      Math.abs(score - cosine(workload.queries[number], workload.vectorOf(rid))) < TOLERANCE &&
      score > cutoff - TOLERANCE &&
      (at === 0 || score <= hits[at - 1].score) &&
      (shard === undefined || rid % SHARDS === shard) &&
      record.path === workload.placeOf(rid).path &&
      record.line === workload.placeOf(rid).line;
    return new Set(hits.map(({ rid }) => rid)).size === BEST && hits.every(isRight);
  }
}
