import type { Task } from "../../../storage/task.ts";
import { BestHits, HEAP_STEP_COST } from "../../candidates/best-hits.ts";
import type { Hit } from "../../candidates/hit.ts";
import type { BitSet } from "../../values/bit-set.ts";
import { isPauseDue, spend } from "../../work/pacing.ts";
import type { ResultBudget } from "../../work/result-budget.ts";
import type { Restriction, SegmentPart } from "./text-search.ts";

/** The bar that hits must pass rises only between batches, so batches grow with the hits that a restriction turns down. */
const FIRST_BATCH = 16;
const LARGEST_BATCH = 128;
const LOW_BITS = 0xfff;

/** Every hit of a tier with its score, off the heap. The best can be picked again without scoring anything twice. */
export class ScoredHits {
  private readonly rids: Float64Array;
  private readonly scores: Float64Array;
  private size = 0;

  constructor(count: number) {
    this.rids = new Float64Array(count);
    this.scores = new Float64Array(count);
  }

  /** `scores` are by a document's number in its segment. */
  add({ table, base, end }: SegmentPart, matches: BitSet, scores: Float64Array): void {
    for (let match = matches.nextFrom(base); match >= 0 && match < end; match = matches.nextFrom(match + 1)) {
      this.rids[this.size] = table.ridOf(match - base);
      this.scores[this.size++] = scores[match - base];
    }
  }

  /** The hits that have these ids. */
  among(wanted: ReadonlySet<number>): Hit[] {
    const { rids, scores, size } = this;
    // Most ids are ruled out by their low bits, which is several times quicker than asking the set.
    const lowBits = new Uint8Array(LOW_BITS + 1);
    for (const rid of wanted) lowBits[rid & LOW_BITS] = 1;
    const hits: Hit[] = [];
    for (let at = 0; at < size; at++) {
      if (lowBits[rids[at] & LOW_BITS] === 1 && wanted.has(rids[at])) hits.push({ rid: rids[at], score: scores[at] });
    }
    spend(size >> 3);
    return hits;
  }

  /** So many at most, best first, and none that scores below `least`. */
  *best(count: number, restriction: Restriction | undefined, least: number, budget: ResultBudget): Task<Hit[]> {
    const best = new BestHits(count);
    const floor = { rid: Number.POSITIVE_INFINITY, score: least };
    for (let next = 0, batchSize = FIRST_BATCH; next < this.size; ) {
      const batch: Hit[] = [];
      next = this.takeBetter(next, best.last ?? floor, batchSize, batch);
      const allowed = restriction && new Set(yield* restriction.filter(batch.map(({ rid }) => rid)));
      if (allowed && 2 * allowed.size < batch.length) batchSize = Math.min(2 * batchSize, LARGEST_BATCH);
      for (const hit of allowed ? batch.filter(({ rid }) => allowed.has(rid)) : batch) {
        if (!best.last) budget.spend(0, 1);
        best.add(hit);
      }
      if (isPauseDue(HEAP_STEP_COST * batch.length)) yield;
    }
    return yield* best.take();
  }

  /** Adds up to `count` hits that are better than the given one to `batch`, and answers where it stopped. */
  private takeBetter(from: number, { rid, score }: Hit, count: number, batch: Hit[]): number {
    const { rids, scores, size } = this;
    let at = from;
    for (; at < size && batch.length < count; at++) {
      if (scores[at] > score || (scores[at] === score && rids[at] < rid))
        batch.push({ rid: rids[at], score: scores[at] });
    }
    return at;
  }
}
