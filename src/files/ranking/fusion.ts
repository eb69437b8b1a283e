// Hybrid search: two rankings, whose scores cannot be compared, as one.

import type { Task } from "../../storage/task.ts";
import { byRank, type Hit } from "../candidates/hit.ts";
import { isPauseDue } from "../work/pacing.ts";
import { sortInSteps } from "../work/sort-in-steps.ts";
import type { Ranking } from "./page.ts";

/** So many hits of each side are its head. Heads add up, and set the scale, so no score depends on the page. */
const HEAD = 100;
/** The higher it is, the less a first place counts against two lesser ones. */
const RANK_CONSTANT = 60;
/** In place of a weight of 0. It vanishes in any sum, and yet keeps the hits that only its side has in their order. */
const LEAST_WEIGHT = 1e-30;

export const TEXT = 0;
export const VECTOR = 1;

export interface FusedHit extends Hit {
  /** What each side adds to `score`. */
  parts: [text: number, vector: number];
}

/** What the hit at a place of one side is worth. It falls along the list, and stays above 0. */
type Worth = (place: number) => number;

export class Fusion implements Ranking<FusedHit> {
  /** Without `weight`, the vector side's share, it merges by rank. With `isOfHeads` the two heads are all of its hits. */
  constructor(
    private readonly sides: [text: Ranking<Hit>, vector: Ranking<Hit>],
    private readonly weight: number | undefined,
    private readonly isOfHeads: boolean,
  ) {}

  *best(count: number): Task<FusedHit[]> {
    const depth = this.isOfHeads ? HEAD : Math.max(HEAD, count);
    const lists = [yield* this.sides[TEXT].best(depth), yield* this.sides[VECTOR].best(depth)];
    const worths = lists.map((list, side) => this.worthOf(list.slice(0, HEAD), side));
    const fused = new Map<number, FusedHit>();
    for (const [side, list] of lists.entries()) {
      for (const [place, { rid }] of list.slice(0, HEAD).entries()) {
        const hit = fused.get(rid) ?? { rid, score: 0, parts: [0, 0] };
        hit.parts[side] = worths[side](place);
        hit.score += hit.parts[side];
        fused.set(rid, hit);
      }
    }
    // A place behind a head counts only by itself. To add it, the other side would have to be read to its end.
    for (const [side, list] of lists.entries()) {
      for (let place = HEAD; place < list.length; place++) {
        const [{ rid }, score] = [list[place], worths[side](place)];
        if (score > (fused.get(rid)?.score ?? 0))
          fused.set(rid, { rid, score, parts: side === TEXT ? [score, 0] : [0, score] });
        if (isPauseDue(4)) yield;
      }
    }
    const mayGoOn = (list: Hit[]): boolean => !this.isOfHeads && list.length === depth;
    const bestUnseen = Math.max(...lists.map((list, side) => (mayGoOn(list) ? worths[side](depth) : 0)));
    return yield* sortInSteps(
      [...fused.values()].filter(({ score }) => score > bestUnseen),
      byRank,
    );
  }

  private worthOf(head: Hit[], side: number): Worth {
    const byPlace: Worth = (place) => 1 / (RANK_CONSTANT + place + 1);
    if (this.weight === undefined) return byPlace;
    const share = Math.max(side === VECTOR ? this.weight : 1 - this.weight, LEAST_WEIGHT);
    const last = head.length - 1;
    // A record without the words scores 0, so a short list of text hits has a natural bottom. Vectors have none.
    const bottom = side === TEXT && head.length < HEAD ? 0 : head[last]?.score;
    // The bottom stays a step above 0, so that it comes before what was not found, and a boost can raise it.
    const step = side === TEXT ? 1 / HEAD : 1 / head.length;
    const byScore: Worth = (place) => {
      const range = head[0].score - bottom;
      return share * (range > 0 ? step + ((1 - step) * (head[place].score - bottom)) / range : 1);
    };
    return (place) => (place < HEAD ? byScore(place) : (byScore(last) * byPlace(place)) / byPlace(last));
  }
}
