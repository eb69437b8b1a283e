import type { IndexEntry } from "../../../protocol/schemas.ts";
import type { Task } from "../../storage/task.ts";
import type { Pairs } from "../pairs/pairs.ts";
import type { ResultBudget } from "../work/result-budget.ts";

/**
 * A cursor is only the pair it last stood on, or undefined when invalid. Each move searches for that pair afresh,
 * so no write can disturb it, it pins nothing, and it stands in the gap when the pair is gone.
 */
export type Place = IndexEntry | undefined;

export type Move = (pairs: Pairs, place: Place) => Place;

const rankOf = (pairs: Pairs, { value, lr }: IndexEntry): number => pairs.rankOf(value, lr);
const rankPast = (pairs: Pairs, { value, lr }: IndexEntry): number => pairs.rankOf(value, lr + 1);

export const moves = {
  first: (pairs) => pairs.at(0),
  last: (pairs) => pairs.at(pairs.tree.count - 1),
  next: (pairs, place) => place && pairs.at(rankPast(pairs, place)),
  prev: (pairs, place) => place && pairs.at(rankOf(pairs, place) - 1),
  skipNext: (pairs, place) => place && pairs.at(pairs.rankPast(place.value)),
  skipPrev: (pairs, place) => place && pairs.at(pairs.rankOf(place.value) - 1),
} satisfies Record<string, Move>;

/** The pair at the place, unless it has been deleted. */
export function pairAt(pairs: Pairs, place: Place): IndexEntry | undefined {
  if (!place) return undefined;
  const rank = rankOf(pairs, place);
  return rank < rankPast(pairs, place) ? pairs.at(rank) : undefined;
}

export interface Fetched {
  entries: IndexEntry[];
  place: Place;
}

export function* fetchFrom(
  pairs: Pairs,
  place: Place,
  count: number,
  reverse: boolean,
  budget: ResultBudget,
): Task<Fetched> {
  if (!place || count === 0) return { entries: [], place };
  const range = reverse
    ? { from: 0, to: rankPast(pairs, place) }
    : { from: rankOf(pairs, place), to: pairs.tree.count };
  const entries = yield* pairs.collectEntries({ ranges: [range] }, { offset: 0, limit: count + 1, reverse }, budget);
  return { place: entries.length > count ? entries.pop() : undefined, entries };
}
