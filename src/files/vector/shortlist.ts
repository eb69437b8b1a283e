import type { Task } from "../../storage/task.ts";
import { BestHits } from "../candidates/best-hits.ts";
import { byRank, type Hit, isWorse } from "../candidates/hit.ts";
import type { IdSet } from "../candidates/id-set.ts";
import { BinaryHeap } from "../work/binary-heap.ts";

/** Bounds the memory of a search among near ties, which rounded vectors cannot tell apart. */
const MAX_CANDIDATES = 4096;

/** Finds the best records from bounds on their scores, and has as few of them scored exactly as it can. */
export class Shortlist {
  /** A record that cannot score this much is out: it is `minScore`, or `limit` records are known to reach it. */
  threshold: number;
  private readonly highestLowerBounds = new BinaryHeap<number>((left, right) => left < right);
  /** Their scores are upper bounds. */
  private candidates: Hit[] = [];
  private readonly best: BestHits;

  /** `limit` is at least 1. */
  constructor(
    private readonly limit: number,
    private readonly exactScoreOf: (rid: number) => Task<number>,
    minScore = Number.NEGATIVE_INFINITY,
    private readonly except?: IdSet,
  ) {
    this.threshold = minScore;
    this.best = new BestHits(limit);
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
    const { best } = this;
    const candidates = this.candidates.filter(({ score }) => score >= this.threshold);
    this.candidates = [];
    for (const candidate of candidates.sort(byRank)) {
      if (best.last && isWorse(candidate, best.last)) break;
      candidate.score = yield* this.exactScoreOf(candidate.rid);
      if (candidate.score >= this.threshold) best.add(candidate);
    }
    if (best.last) this.threshold = Math.max(this.threshold, best.last.score);
  }

  /** Best first, and then by id. */
  *finish(): Task<Hit[]> {
    yield* this.rescore();
    return yield* this.best.take();
  }
}
