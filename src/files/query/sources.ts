// Asks the indexes for the sources of ids that serve a condition, and composes those.

import type { Task } from "../../storage/task.ts";
import { ListSource } from "../bound-index/list-source.ts";
import { Intersection, Union } from "../candidates/compose.ts";
import { type Condition, isSettledBy } from "../candidates/condition.ts";
import { costOfRecords, isWorthSeeking } from "../candidates/costs.ts";
import type { IdSource } from "../candidates/id-source.ts";
import type { QueriedIndex } from "../candidates/index-kind.ts";
import { isPauseDue, TREE_STEP_COST } from "../work/pacing.ts";

/** Each further one would leave hardly fewer records. */
const MAX_INTERSECTED = 8;
/** Of the branches of one `$or`, where their sources may have them in memory. */
const MAX_HELD_IDS = 4_000_000;

/** Each of them has every record that meets the condition. `known` stand for its sets and choices, if they are given. */
export function* sourcesFor(
  condition: Condition,
  indexes: readonly QueriedIndex[],
  recordCount: number,
  known?: readonly IdSource[],
): Task<IdSource[]> {
  const sources: IdSource[] = [...(known ?? condition.sets)];
  for (const index of indexes.toSorted((left, right) => Number(right.countsByRank) - Number(left.countsByRank))) {
    const fewest = sources.reduce((count, { estimate }) => Math.min(count, estimate), recordCount);
    sources.push(...(yield* index.candidates(condition, recordCount, fewest)));
  }
  for (const branches of known ? [] : condition.choices) {
    const union = yield* unionFor(branches, indexes, recordCount);
    if (union) sources.push(union);
  }
  const shared = intersectionFor(condition, sources, recordCount);
  return shared ? [...sources, shared] : sources;
}

/** Of reading all its ids, and testing those records that need it. */
function totalCostOf(source: IdSource, condition: Condition, among: number): number {
  const tested = isSettledBy(condition, source) ? 0 : costOfRecords(source.estimate, among);
  return source.startCost + source.readCost + tested;
}

/** The best source of each branch, if each has one. */
function* unionFor(
  branches: Condition[],
  indexes: readonly QueriedIndex[],
  recordCount: number,
): Task<IdSource | undefined> {
  if (!isWorthSeeking(branches.length, recordCount)) return undefined;
  const lists: ListSource[] = [];
  const others: IdSource[] = [];
  let heldIds = 0;
  let isExact = true;
  for (const branch of branches) {
    const sources = yield* sourcesFor(branch, indexes, recordCount);
    const best = cheapest(sources, (source) => totalCostOf(source, branch, recordCount));
    if (!best) return undefined;
    if (best instanceof ListSource) lists.push(best);
    else {
      others.push(best);
      heldIds += best.estimate;
    }
    if (heldIds > MAX_HELD_IDS) return undefined;
    isExact &&= isSettledBy(branch, best);
    if (isPauseDue(TREE_STEP_COST)) yield;
  }
  const settles = isExact ? [branches] : [];
  const merged = yield* ListSource.merged(lists, settles);
  return others.length === 0 ? merged : new Union([merged, ...others], settles);
}

/** Starts from the fewest ids, and takes in each source that costs less than the records that it spares. */
function intersectionFor(condition: Condition, sources: IdSource[], recordCount: number): IdSource | undefined {
  if (sources.length < 2) return undefined;
  const [first, ...others] = sources
    .toSorted((left, right) => left.estimate - right.estimate)
    .slice(0, MAX_INTERSECTED);
  const among = Math.min(first.span?.() ?? recordCount, recordCount);
  const cheaper = (left: IdSource, right: IdSource): IdSource =>
    totalCostOf(right, condition, among) < totalCostOf(left, condition, among) ? right : left;
  const narrowed = (source: IdSource, other: IdSource): IdSource => {
    const addsNothing = other.settles.length > 0 && other.settles.every((part) => source.settles.includes(part));
    return addsNothing ? source : new Intersection(source, other, recordCount);
  };
  let best = first;
  // Several may pay only together, once no record is left to test.
  let all = first;
  for (const other of others) {
    all = narrowed(all, other);
    best = cheaper(cheaper(best, narrowed(best, other)), all);
  }
  return best === first ? undefined : best;
}

/** The first, if several cost the same. */
export function cheapest<Option>(options: Option[], costOf: (option: Option) => number): Option | undefined {
  let best: Option | undefined;
  let lowest = Number.POSITIVE_INFINITY;
  for (const option of options) {
    const cost = costOf(option);
    if (cost >= lowest) continue;
    best = option;
    lowest = cost;
  }
  return best;
}
