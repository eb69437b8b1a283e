// Hybrid search: two rankings, whose scores cannot be compared, as one.

import type { Task } from "../../storage/task.ts";
import type { Hit } from "../candidates/hit.ts";
import { isPauseDue } from "../work/pacing.ts";
import type { ResultBudget } from "../work/result-budget.ts";
import { sortInSteps } from "../work/sort-in-steps.ts";
import type { Ranking } from "./page.ts";

/** So many hits of each side are its head. Only heads add up, and set the scale, so no score depends on the page. */
export const HEAD = 100;
/** The higher it is, the less a first place counts against two lesser ones. */
const RANK_CONSTANT = 60;
/** In place of a weight of 0. It vanishes in any sum, and yet keeps the hits that only its side has in their order. */
const LEAST_WEIGHT = 1e-30;

export const TEXT = 0;
export const VECTOR = 1;

export interface FusedHit extends Hit {
  /** What each side adds to `score`. */
  parts: [text: number, vector: number];
  /** In a merge by score, its text score if that is all it has. Scaling may round two of those to one, and must not change their order. */
  tieBreak: number;
}

export interface TextSide extends Ranking<Hit> {
  /** By id, for those of the records that are hits. */
  scoresOf(hits: readonly Hit[]): Task<Map<number, number>>;
}

/** What a hit of one side is worth. It never rises along that side's list. */
type Worth = (score: number, place: number) => number;

const byPlace: Worth = (_score, place) => 1 / (RANK_CONSTANT + place + 1);

function inOrder(left: FusedHit, right: FusedHit): number {
  return right.score - left.score || right.tieBreak - left.tieBreak || left.rid - right.rid;
}

/** As much of one search as has been read. */
interface Side {
  ranking: Ranking<Hit>;
  hits: Hit[];
  isWhole: boolean;
  worth: Worth;
}

export class Fusion implements Ranking<FusedHit> {
  private readonly sides: Side[] = [];
  private readonly fused = new Map<number, FusedHit>();

  /** Without `weight`, the vector side's share, it merges by rank. With `isOfHeads` the two heads are all of its hits. */
  constructor(
    private readonly text: TextSide,
    private readonly vectors: Ranking<Hit>,
    private readonly weight: number | undefined,
    private readonly isOfHeads: boolean,
    private readonly budget: ResultBudget,
  ) {}

  *best(count: number): Task<FusedHit[]> {
    if (this.sides.length === 0) yield* this.mergeHeads();
    for (;;) {
      // An unseen hit comes behind the last of its side, so only what comes before both of those has its final place.
      const [next] = this.sides
        .flatMap(({ hits, isWhole }, side) =>
          isWhole ? [] : [{ side, last: this.withPart(side, hits[hits.length - 1], hits.length - 1) }],
        )
        .sort((left, right) => inOrder(left.last, right.last));
      const settled = [...this.fused.values()].filter((hit) => !next || inOrder(hit, next.last) <= 0);
      if (!next || settled.length >= count) return yield* sortInSteps(settled, inOrder);
      yield* this.readOn(next.side, Math.max(count, this.sides[next.side].hits.length + 1));
    }
  }

  private *mergeHeads(): Task<void> {
    const { sides, fused, weight } = this;
    for (const [side, ranking] of [this.text, this.vectors].entries()) {
      const hits = yield* ranking.best(HEAD);
      const worth =
        weight === undefined ? byPlace : side === TEXT ? textWorth(hits, 1 - weight) : vectorWorth(hits, weight);
      sides.push({ ranking, hits, isWhole: this.isOfHeads || hits.length < HEAD, worth });
      for (const [place, hit] of hits.entries())
        fused.set(hit.rid, this.withPart(side, hit, place, fused.get(hit.rid)));
    }
    if (weight === undefined) return;
    // A score, unlike a place, is known however far down it is.
    for (const [rid, score] of yield* this.text.scoresOf(sides[VECTOR].hits))
      this.withPart(TEXT, { rid, score }, HEAD, fused.get(rid));
  }

  /** A place behind a head counts only by itself. To add it, the other side would have to be read to its end. */
  private *readOn(number: number, depth: number): Task<void> {
    const side = this.sides[number];
    const first = side.hits.length;
    side.hits = yield* side.ranking.best(depth);
    side.isWhole = side.hits.length < depth;
    for (let place = first; place < side.hits.length; place++) {
      const hit = this.withPart(number, side.hits[place], place);
      const known = this.fused.get(hit.rid);
      if (!known || inOrder(hit, known) < 0) this.fused.set(hit.rid, hit);
      this.budget.spend(0, 2);
      if (isPauseDue(4)) yield;
    }
  }

  private withPart(side: number, { rid, score }: Hit, place: number, known?: FusedHit): FusedHit {
    const hit = known ?? { rid, score: 0, parts: [0, 0], tieBreak: 0 };
    hit.parts[side] = this.sides[side].worth(score, place);
    hit.score = hit.parts[TEXT] + hit.parts[VECTOR];
    if (this.weight === undefined || hit.score !== hit.parts[TEXT]) hit.tieBreak = 0;
    else if (side === TEXT) hit.tieBreak = score;
    return hit;
  }
}

/** A record without the words scores 0, so text scores keep their proportions. A boost then does what it does to text alone. */
function textWorth(head: Hit[], share: number): Worth {
  return (score) => Math.max(share, LEAST_WEIGHT) * (head[0].score > 0 ? score / head[0].score : 1);
}

/** Vectors have no such 0. The head's last stays a step above it, and the rest fall from there by their places. */
function vectorWorth(head: Hit[], share: number): Worth {
  const step = 1 / head.length;
  return (score, place) => {
    const [highest, lowest] = [head[0].score, head[head.length - 1].score];
    const scaled = highest > lowest ? step + ((1 - step) * Math.max(score - lowest, 0)) / (highest - lowest) : 1;
    const fall = place < HEAD ? 1 : (RANK_CONSTANT + HEAD) / (RANK_CONSTANT + place + 1);
    return Math.max(share, LEAST_WEIGHT) * scaled * fall;
  };
}
