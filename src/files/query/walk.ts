// A walk gives candidates in a query's order, or nearly, so that reading can stop once the page is full.

import type { IndexEntry, IndexValue } from "../../../protocol/schemas.ts";
import type { IdList } from "../bound-index/bound-index.ts";
import type { Pairs } from "../pairs/pairs.ts";
import { firstRankWhere, type Range } from "../pairs/ranges.ts";
import { folds, isSameFolding } from "../values/unicode.ts";
import { type Access, comparesLikeQuery } from "./index-access.ts";
import { type Item, type Keyed, type Order, partOf, type SortKey } from "./order.ts";

export interface Walk {
  /** Undefined for a walk over the records themselves. */
  access: Access | undefined;
  /** In ascending order. */
  lists: IdList[];
  descending: boolean;
  /** The first parts of the sort key, from one of the pairs. The pairs are in order of these. */
  keyOf(value: IndexValue | undefined): SortKey;
  /** How many of the index's first fields those parts stand for. */
  fieldCount: number;
  /** They are the whole key, and pairs that tie are in id order. Otherwise each group of ties must be sorted. */
  isComplete: boolean;
  /** It goes from one group of ties to the next, at a few descents each: to sort them, or to read ids the other way. */
  isGrouped: boolean;
  /** Records whose place the pairs do not tell. They are passed over, and sorted in afterwards. */
  strays: IdList | undefined;
  isExact: boolean;
}

/** Some neighbouring pairs, and which way to read them. */
export interface Stretch extends IdList {
  reverse: boolean;
}

export function walkOfRecords(records: Pairs, order: Order, isExact: boolean, needle: string | undefined): Walk {
  const lists = [{ pairs: records, selection: { ranges: [records.whole], needle } }];
  const descending = order.reverse;
  return {
    access: undefined,
    lists,
    descending,
    keyOf: () => [],
    fieldCount: 0,
    isComplete: true,
    isGrouped: false,
    strays: undefined,
    isExact,
  };
}

/** Undefined if the index's order is of no use. */
export function walkOf(access: Access, order: Order): Walk | undefined {
  const { index, pairs, selection, used, pinned, missed, isExact } = access;
  const { items } = order;
  if (items.length > 0 && !comparesLikeQuery(index)) return undefined;
  const holdsStrings = pairs.domain.kind !== undefined;

  const readers: ((value: IndexValue | undefined) => unknown)[] = [];
  let fieldCount = pinned;
  let descending: boolean | undefined;
  for (const item of items) {
    const constant = used.find(({ field, match }) => field === item.field && isConstant(match, item));
    const position = fieldCount;
    if (constant) {
      readers.push(() => constant.match.eq);
      continue;
    }
    const isNext = item.field === index.fields[position] && (!holdsStrings || isSameFolding(item, pairs.folding));
    if (!isNext || item.descending !== (descending ?? item.descending)) break;
    readers.push((value) => (Array.isArray(value) ? (value[position] ?? undefined) : value));
    descending = item.descending;
    fieldCount++;
  }
  const isComplete = readers.length === items.length && fieldCount === index.fields.length;
  if (!isComplete && fieldCount === pinned) return undefined;
  descending ??= order.reverse;
  const isGrouped = !isComplete || descending !== order.reverse;
  // Most groups would fail the test, and reading straight through finds that out far sooner.
  if (isGrouped && selection.test) return undefined;
  const strays = items.length > 0 ? index.irregular : missed;
  if (items.length > 0 && !index.isRegular && !strays) return undefined;

  const lists: IdList[] = [{ pairs, selection }];
  const { valueless } = index;
  if (used.length === 0) lists.unshift({ pairs: valueless, selection: { ranges: [valueless.whole] } });
  const keyOf = (value: IndexValue | undefined): SortKey => readers.map((read, at) => partOf(read(value), items[at]));
  return { access, lists, descending, keyOf, fieldCount, isComplete, isGrouped, strays, isExact };
}

/** Whether all the records that meet the match tie under the item. */
function isConstant(match: Access["used"][number]["match"], item: Item): boolean {
  return match.eq !== undefined && (typeof match.eq !== "string" || !folds(match) || isSameFolding(match, item));
}

/** The walk's pairs, in order, from behind `after` on. Unless the walk is complete, each stretch is one group of ties. */
export function* stretchesOf(walk: Walk, order: Order, after: Keyed | undefined): Iterable<Stretch> {
  const { descending, isComplete } = walk;
  for (const { pairs, selection } of descending ? walk.lists.toReversed() : walk.lists) {
    const hasValues = pairs === walk.access?.pairs;
    const keyOf = ({ value }: IndexEntry): SortKey => walk.keyOf(hasValues ? value : undefined);
    const isGrouped = hasValues && walk.isGrouped;
    let isCutting = after !== undefined;

    for (let range of descending ? selection.ranges.toReversed() : selection.ranges) {
      if (after && isCutting)
        range = rest(pairs, range, descending, (entry) => order.compareKeys(keyOf(entry), after.key) >= 0);
      for (let group of isGrouped ? groupsIn(pairs, range, descending, walk.fieldCount) : [range]) {
        if (after && isCutting && isComplete) {
          group = rest(
            pairs,
            group,
            order.reverse,
            (entry) => order.compare({ rid: entry.lr, key: keyOf(entry) }, after) > 0,
          );
        }
        isCutting &&= group.from >= group.to;
        yield { pairs, selection: { ...selection, ranges: [group] }, reverse: order.reverse };
      }
    }
  }
}

/** The part of a range, read in one direction, from the first pair that `isWanted` on. */
function rest(pairs: Pairs, range: Range, reverse: boolean, isWanted: (entry: IndexEntry) => boolean): Range {
  const isWantedAt = (rank: number): boolean => isWanted(pairs.at(rank) as IndexEntry);
  if (reverse) return { from: range.from, to: firstRankWhere(range, (rank) => !isWantedAt(rank)) };
  return { from: firstRankWhere(range, isWantedAt), to: range.to };
}

/** Splits a range where one of the first `fieldCount` fields changes. Each group costs a descent or two, whatever its size. */
export function* groupsIn(
  pairs: Pairs,
  range: Range,
  reverse: boolean,
  fieldCount: number,
): Iterable<Range & IndexEntry> {
  for (let { from, to } = range; from < to; ) {
    const entry = pairs.at(reverse ? to - 1 : from) as IndexEntry;
    const shared = Array.isArray(entry.value) ? entry.value.slice(0, fieldCount) : entry.value;
    // A group always has the pair that it was found by, so even a damaged tree is walked to its end.
    const group = reverse
      ? { from: Math.max(from, Math.min(to - 1, pairs.rankOf(shared))), to }
      : { from, to: Math.min(to, Math.max(from + 1, pairs.rankPast(shared))) };
    yield { ...entry, ...group };
    if (reverse) to = group.from;
    else from = group.to;
  }
}
