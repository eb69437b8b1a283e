import type { Task } from "../../storage/task.ts";
import { byRank, type Hit, isWorse } from "../candidates/hit.ts";
import type { IdSet } from "../candidates/id-set.ts";
import { BinaryHeap } from "../work/binary-heap.ts";
import { isPauseDue } from "../work/pacing.ts";

/** Bounds the memory of a search among near ties, which rounded vectors cannot tell apart. */
const MAX_CANDIDATES = 4096;
const HEAP_STEP_COST = 20;

/** Finds the best records from bounds on their scores, and has as few of them scored exactly as it can. */
export class Shortlist {
  /** A record that cannot score this much is out: it is `minScore`, or `limit` records are known to reach it. */
  threshold: number;
  private readonly highestLowerBounds = new BinaryHeap<number>((left, right) => left < right);
  /** Their scores are upper bounds. */
  private candidates: Hit[] = [];
  private readonly best = new BinaryHeap<Hit>(isWorse);

  /** `limit` is at least 1. */
  constructor(
    private readonly limit: number,
    private readonly exactScoreOf: (rid: number) => Task<number>,
    minScore = Number.NEGATIVE_INFINITY,
    private readonly except?: IdSet,
  ) {
    this.threshold = minScore;
  }

  get isFull(): boolean {
    return this.candidates.length >= MAX_CANDIDATES;
  }

  add(rid: number, lowerBound: number, upperBound: number): void {
    if (this.except?.has(rid)) return;
    const bounds = this.highestLowerBounds;
    this.candidates.push({ rid, score: upperBound });
    if (bounds.size < this.limit) bounds.push(lowerBound);
    else if (lowerBound > bounds.first) bounds.replaceFirst(lowerBound);
    if (bounds.size === this.limit) this.threshold = Math.max(this.threshold, bounds.first);
  }

  /** Scores the candidates, the most promising first, until none of the rest could be among the best. */
  *rescore(): Task<void> {
    const { best, limit } = this;
    const candidates = this.candidates.filter(({ score }) => score >= this.threshold);
    this.candidates = [];
    for (const candidate of candidates.sort(byRank)) {
      if (best.size === limit && isWorse(candidate, best.first)) break;
      candidate.score = yield* this.exactScoreOf(candidate.rid);
      if (candidate.score < this.threshold) continue;
      if (best.size < limit) best.push(candidate);
      else if (isWorse(best.first, candidate)) best.replaceFirst(candidate);
    }
    if (best.size === limit) this.threshold = Math.max(this.threshold, best.first.score);
  }

  /** Best first, and then by id. */
  *finish(): Task<Hit[]> {
    yield* this.rescore();
    const worstFirst: Hit[] = [];
    while (this.best.size > 0) {
      worstFirst.push(this.best.pop());
      if (isPauseDue(HEAP_STEP_COST)) yield;
    }
    return worstFirst.reverse();
  }
}
