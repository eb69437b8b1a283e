// Chooses how to find a query's records. Every count it weighs is a real one, read from a tree in O(log n).
// Costs are in records scanned: reading one from a leaf that is at hand, and testing it.

import type { Task } from "../../storage/task.ts";
import type { BoundIndex, IdList } from "../bound-index/bound-index.ts";
import type { Pairs } from "../pairs/pairs.ts";
import { sizeOf } from "../pairs/ranges.ts";
import { isPauseDue, TREE_STEP_COST } from "../work/pacing.ts";
import { type Condition, needleOf, partCount } from "./condition.ts";
import { type Access, accessFor, comparesLikeQuery } from "./index-access.ts";
import type { Order } from "./order.ts";
import { type Walk, walkOf, walkOfRecords } from "./walk.ts";

const ID_COST = 0.1;
const PAIR_TEST_COST = 0.5;
/** A pair that lacks the needle is not decoded. */
const NEEDLE_COST = 0.05;
/** A descent, and often a sector that is not in the cache. */
const FETCH_COST = 12;
const SORT_COST = 1;
/** The walk keeps their ids in memory. */
const MAX_STRAYS = 100_000;

/** Index ranges that together name every record that meets a condition. */
export interface Cover {
  accesses: Access[];
  /** The accesses' pairs, and the records that they miss. */
  lists: IdList[];
  /** They name no other record, so none has to be fetched and tested. */
  isExact: boolean;
}

export interface Plan {
  /** What is tried first, if anything. */
  walk: Walk | undefined;
  /** How many records the walk may look at. One that finds too few matches in those was a bad guess, and is given up. */
  patience: number;
  /** Otherwise these candidates, or all the records, are read in id order and sorted. */
  cover: Cover | undefined;
  /** The cover is one access whose values are the sort keys, so no record need be read. */
  hasKeys: boolean;
}

export function sizeOfLists(lists: readonly (IdList | undefined)[]): number {
  return lists.reduce((count, list) => count + (list ? sizeOf(list.selection.ranges) : 0), 0);
}

function costOfPair({ selection: { test, needle } }: IdList): number {
  return !test ? ID_COST : needle ? NEEDLE_COST : PAIR_TEST_COST;
}

function costOfReading(lists: IdList[]): number {
  return lists.reduce((cost, list) => cost + sizeOf(list.selection.ranges) * costOfPair(list), 0);
}

function readsOnlyPairs({ isExact, isGrouped, strays }: Walk): boolean {
  return isExact && !isGrouped && !strays;
}

function costOfStep(walk: Walk): number {
  if (readsOnlyPairs(walk)) return costOfPair(walk.lists[walk.lists.length - 1]);
  return walk.access ? FETCH_COST : 1;
}

function coverOf(accesses: Access[], isExact: boolean): Cover {
  const missed = new Map(accesses.flatMap(({ index, missed }) => (missed ? [[index, missed]] : [])));
  return { accesses, lists: [...accesses, ...missed.values()], isExact: isExact && missed.size === 0 };
}

export class Planner {
  constructor(
    private readonly indexes: BoundIndex[],
    private readonly records: Pairs,
  ) {}

  /** `wanted` is how many records, from the first in order, the caller will look at. */
  *plan(condition: Condition, order: Order, wanted: number): Task<Plan> {
    const accesses = yield* this.accessesFor(condition);
    const cover = yield* this.cover(condition, accesses);
    const total = this.records.tree.count;
    const matches = cover ? Math.min(total, sizeOfLists(cover.lists)) : total;
    const hasKeys = cover !== undefined && holdsKeys(cover, order);
    const isSorted = order.items.length > 0;
    const fetched = hasKeys || (cover?.isExact && !isSorted) ? 0 : matches;
    const sortCost = hasKeys ? matches * ID_COST : isSorted ? matches * SORT_COST : 0;
    const coverCost = (cover ? costOfReading(cover.lists) + this.costOfFetching(fetched) : total) + sortCost;

    const walks = accesses.map((access) => walkOf(access, order));
    // Records that a needle passes over would not count against a walk's patience.
    const needle = cover ? undefined : needleOf(condition);
    if (!isSorted) walks.push(walkOfRecords(this.records, order, partCount(condition) === 0, needle));
    let best: { walk: Walk; cost: number } | undefined;
    for (const walk of walks) {
      const strays = sizeOfLists([walk?.strays]);
      if (!walk || strays > MAX_STRAYS) continue;
      const isCoverItself = walk.access ? cover?.lists.length === 1 && cover.lists[0] === walk.access : !cover;
      if (!isSorted && isCoverItself) return { walk, patience: Number.POSITIVE_INFINITY, cover, hasKeys };
      const size = sizeOfLists(walk.lists);
      // If the matches are spread evenly, reading in order can stop after this many.
      const steps = Math.min(size, (wanted * size) / Math.max(1, matches));
      const cost = steps * costOfStep(walk) + this.costOfFetching(strays);
      if (cost <= (best?.cost ?? coverCost)) best = { walk, cost };
    }
    if (!best || readsOnlyPairs(best.walk))
      return { walk: best?.walk, patience: Number.POSITIVE_INFINITY, cover, hasKeys };
    const patience = Math.max(best.cost, coverCost / 2) / costOfStep(best.walk) + wanted;
    return { walk: best.walk, patience, cover, hasKeys };
  }

  *accessesFor(condition: Condition): Task<Access[]> {
    const accesses: Access[] = [];
    for (const index of this.indexes) accesses.push(yield* accessFor(index, condition));
    return accesses;
  }

  /** The cheapest cover, if there is one that is cheaper to read than the records. */
  *cover(condition: Condition, accesses: Access[]): Task<Cover | undefined> {
    const options = accesses
      .filter((access) => access.used.length > 0)
      .map((access) => coverOf([access], access.isExact));
    for (const branches of condition.choices) {
      const union = yield* this.union(branches, partCount(condition) === 1);
      if (union) options.push(union);
    }
    let best: Cover | undefined;
    let bestCost = Number.POSITIVE_INFINITY;
    for (const option of options) {
      const readingCost = costOfReading(option.lists);
      // A test lets through an unknown share, but seldom most.
      const candidates = option.lists.reduce(
        (sum, list) => sum + sizeOfLists([list]) * (list.selection.test ? 0.25 : 1),
        0,
      );
      const cost = readingCost + (option.isExact ? 0 : this.costOfFetching(candidates));
      if (cost < bestCost && readingCost <= this.records.tree.count) [best, bestCost] = [option, cost];
    }
    return best;
  }

  private *union(branches: Condition[], isWholeCondition: boolean): Task<Cover | undefined> {
    const accesses: Access[] = [];
    let isExact = isWholeCondition;
    let cost = 0;
    for (const branch of branches) {
      const cover = yield* this.cover(branch, yield* this.accessesFor(branch));
      // Branches may overlap, and so name each record any number of times.
      cost += cover ? costOfReading(cover.lists) : Number.POSITIVE_INFINITY;
      if (!cover || cost > this.records.tree.count) return undefined;
      for (const access of cover.accesses) accesses.push(access);
      isExact &&= cover.isExact;
      if (isPauseDue(TREE_STEP_COST)) yield;
    }
    return coverOf(accesses, isExact);
  }

  /** In id order, which is never worse than a scan. */
  private costOfFetching(count: number): number {
    return Math.min(count * FETCH_COST, this.records.tree.count);
  }
}

function holdsKeys({ accesses, isExact }: Cover, { items }: Order): boolean {
  if (items.length === 0 || accesses.length !== 1 || !isExact) return false;
  const { index } = accesses[0];
  return index.isRegular && comparesLikeQuery(index) && items.every((item) => index.fields.includes(item.field));
}
