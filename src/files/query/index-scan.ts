import type { IndexEntry, IndexValue, Match } from "../../../protocol/schemas.ts";
import type { IdList } from "../bound-index/bound-index.ts";
import { firstRankWhere, intersection, type Page, type Range, sizeOf, slice } from "../pairs/ranges.ts";
import { folds, isSameFolding } from "../values/unicode.ts";
import { spend } from "../work/pacing.ts";
import { COSTS, costOfLeaf, costOfPair, type Meter, sizeOfList } from "./costs.ts";
import { ID_FIELD } from "./field.ts";
import { type Access, type Cover, comparesLikeQuery, coverOf } from "./index-access.ts";
import { compareKeys, type Item, idOf, partOf, type SortKey } from "./order.ts";
import { type Batch, idsInOrder, type KeyTest, type Ordering, type Scan } from "./scan.ts";

/** The scan keeps their ids in memory. */
const MAX_IRREGULAR = 100_000;
const FIRST_STEP = 16;

/** Reads one index in the order of its pairs. */
export class IndexScan implements Scan {
  readonly cover: Cover;
  readonly size: number;
  readonly isExact: boolean;
  readonly sortedBy: number;
  readonly hasKeys: boolean;
  readonly span: number | undefined;
  readonly seeks: boolean;
  readonly startCost: number;
  readonly entryCost: number;
  private readonly items: Item[];
  /** In ascending order. */
  private readonly lists: IdList[];
  /** Records whose place the pairs do not tell. They come first, without keys. */
  private readonly irregular: IdList | undefined;
  /** For each of the first items that the pairs tell: its place in their values, or the one value that all matches have. */
  private readonly parts: (number | { constant: unknown })[] = [];
  private readonly descending: boolean;
  /** Values go one way, and the ids under each value the other. */
  private readonly turnsTies: boolean;
  /** How many pairs to read next. It starts low, and grows, in a scan that hopes to stop early. */
  private step: number;

  /** Undefined unless the pairs tell something of the order, or are in id order. */
  static over(access: Access, ordering: Ordering): IndexScan | undefined {
    const { index, pinned, missed } = access;
    const tellsOrder =
      index.fields.includes(ordering.order.items[0].field.name) &&
      comparesLikeQuery(index) &&
      sizeOfList(index.irregular) <= MAX_IRREGULAR;
    const isOneValue = pinned === index.fields.length && !missed;
    return tellsOrder || isOneValue ? new IndexScan(access, ordering, tellsOrder) : undefined;
  }

  private constructor(
    private readonly access: Access,
    private readonly ordering: Ordering,
    tellsOrder: boolean,
  ) {
    const { index, pairs, selection, used, pinned } = access;
    const { order } = ordering;
    this.items = order.items;
    this.irregular = tellsOrder ? index.irregular : undefined;
    this.lists = [access];
    if (used.length === 0)
      this.lists.unshift({ pairs: index.valueless, selection: { ranges: [index.valueless.whole] } });

    // Pairs sort by their fields and then by id. Follow the items for as long as they ask for that.
    let next = pinned;
    let sortedBy = 0;
    let descending: boolean | undefined;
    for (const item of order.items) {
      const { name } = item.field;
      const isInOrder = sortedBy === this.parts.length;
      if (name === ID_FIELD && isInOrder && next === index.fields.length) sortedBy++;
      if (!tellsOrder || !index.fields.includes(name)) break;
      const constant = used.find(({ field, match }) => field === name && isConstant(match, item))?.match.eq;
      this.parts.push(constant === undefined ? index.fields.indexOf(name) : { constant });
      const sortsAlike = pairs.domain.kind === undefined || (!item.collator && isSameFolding(item, pairs.folding));
      const isNext = name === index.fields[next] && sortsAlike && item.descending === (descending ?? item.descending);
      if (!isInOrder || (constant === undefined && !isNext)) continue;
      sortedBy++;
      if (constant === undefined) [next, descending] = [next + 1, item.descending];
    }
    this.descending = descending ?? order.idsDescend;
    const isSorted = sortedBy === order.items.length && !this.irregular;
    // Items under which all pairs tie let no scan stop early.
    this.sortedBy = isSorted ? sortedBy : next === pinned ? 0 : Math.min(sortedBy, this.parts.length);
    this.turnsTies = isSorted && this.descending !== order.idsDescend;

    this.cover = coverOf([access], access.isExact);
    this.isExact = access.isExact && !this.irregular;
    this.hasKeys = this.parts.length === order.items.length - 1;
    this.span = pinned < index.fields.length ? Number.POSITIVE_INFINITY : undefined;
    this.seeks = isSorted && this.isExact && !selection.test && !this.turnsTies;
    this.step = this.seeks || this.sortedBy === 0 ? Number.POSITIVE_INFINITY : FIRST_STEP;
    this.startCost = sizeOfList(this.irregular) * COSTS.block;
    this.entryCost = this.span ? costOfPair(access) : COSTS.cheapPair;
    this.size = this.lists.reduce((size, list) => size + sizeOfList(list), sizeOfList(this.irregular));
  }

  *batches({ offset, limit }: Page, meter: Meter, wants?: KeyTest): Iterable<Batch> {
    const { descending } = this;
    const given = new Set<number>();
    for (const { ids } of this.irregular ? idsInOrder([this.irregular], meter) : []) {
      for (const rid of ids) given.add(rid);
      yield { ids };
    }
    for (const list of descending ? this.lists.toReversed() : this.lists) {
      const ranges = this.behindAfter(list, list.selection.ranges, descending, this.turnsTies ? -1 : 0);
      for (const range of slice(ranges, { offset, limit, reverse: descending })) {
        limit -= sizeOf([range]);
        if (this.turnsTies) yield* this.withTiesTurned(list, range, meter);
        else if (this.sortedBy > this.parts.length || this.parts.length === 0)
          yield* this.ids(list, range, descending, meter);
        else yield* this.keyedRuns(list, range, given, meter, wants);
      }
      offset = Math.max(0, offset - sizeOf(ranges));
    }
  }

  private *ids(list: IdList, range: Range, reverse: boolean, meter: Meter): Iterable<Batch> {
    while (range.from < range.to) {
      yield { ids: this.take(range, reverse, meter, (part) => list.pairs.takeIds(part, list.selection, reverse)) };
    }
  }

  private *keyedRuns(list: IdList, range: Range, given: Set<number>, meter: Meter, wants?: KeyTest): Iterable<Batch> {
    while (range.from < range.to) {
      for (const run of this.take(range, this.descending, meter, (part) =>
        list.pairs.takeRuns(part, list.selection, this.descending),
      )) {
        const key = this.keyOf(list, run.value);
        if (wants && !wants(key)) continue;
        const ids: number[] = [];
        run.pushIdsTo(ids);
        yield { ids: given.size > 0 ? ids.filter((rid) => !given.has(rid)) : ids, key };
      }
      yield { ids: [] };
    }
  }

  /** Sorts a leaf at a time. The ties of its last value may go on for many leaves, and are read from their far end. */
  private *withTiesTurned(list: IdList, range: Range, meter: Meter): Iterable<Batch> {
    const { items, descending } = this;
    const { after } = this.ordering;
    while (range.from < range.to) {
      const rest = { ...range };
      const entries = this.take(rest, descending, meter, (part) =>
        list.pairs.takeEntries(part, list.selection, descending),
      );
      const last = entries.at(-1);
      if (!last) {
        range = rest;
        yield { ids: [] };
        continue;
      }
      const keys = entries.map((entry) => this.wholeKeyOf(list, entry));
      const lastKey = keys[keys.length - 1];
      const isEarlier = (key: SortKey): boolean =>
        compareKeys(items, key, lastKey, items.length - 1) < 0 && (!after || compareKeys(items, key, after) > 0);
      meter.cost += keys.length * COSTS.sortKey + 2 * COSTS.descent;
      yield {
        ids: keys
          .filter(isEarlier)
          .sort((left, right) => compareKeys(items, left, right))
          .map(idOf),
      };

      const ties = list === this.access ? intersection(range, list.pairs.rangeOf(last.value)) : range;
      // Even in a damaged tree, each round leaves less to read.
      if (descending) range = { from: range.from, to: Math.min(ties.from, range.to - 1) };
      else range = { from: Math.max(ties.to, range.from + 1), to: range.to };
      const isCut = after && compareKeys(items, lastKey, after, items.length - 1) === 0;
      yield* this.ids(list, isCut ? this.behindAfter(list, [ties], !descending, 0)[0] : ties, !descending, meter);
    }
  }

  /** The parts of ranges, read one way, that may sort behind `after`. With -1, ties are not told apart by their ids. */
  private behindAfter(list: IdList, ranges: Range[], reverse: boolean, fewerParts: 0 | -1): Range[] {
    const { after } = this.ordering;
    const length = this.sortedBy + fewerParts;
    if (!after || length === 0 || ranges.length === 0) return ranges;
    const isBehind = (rank: number): boolean => {
      const order = compareKeys(this.items, this.wholeKeyOf(list, list.pairs.at(rank) as IndexEntry), after, length);
      return length === this.items.length ? order > 0 : order >= 0;
    };
    const all = { from: ranges[0].from, to: ranges[ranges.length - 1].to };
    const cut = firstRankWhere(all, (rank) => isBehind(rank) !== reverse);
    return ranges.map((range) => intersection(range, reverse ? { ...all, to: cut } : { ...all, from: cut }));
  }

  private keyOf(list: IdList, value: IndexValue): SortKey {
    return this.parts.map((part, at) => {
      if (typeof part !== "number") return partOf(part.constant, this.items[at]);
      if (list !== this.access) return undefined;
      return partOf(Array.isArray(value) ? (value[part] ?? undefined) : value, this.items[at]);
    });
  }

  private wholeKeyOf(list: IdList, { value, lr }: IndexEntry): SortKey {
    const key = this.keyOf(list, value);
    key.push(lr);
    return key;
  }

  /** Has `read` decode some pairs at one end of the range, a leaf at most, and takes those off it. */
  private take<Taken>(range: Range, reverse: boolean, meter: Meter, read: (part: Range) => Taken): Taken {
    const [part] = slice([range], { offset: 0, limit: this.step, reverse });
    const size = sizeOf([part]);
    const taken = read(part);
    const count = size - sizeOf([part]);
    if (reverse) range.to -= count;
    else range.from += count;
    this.step += FIRST_STEP;
    const cost = costOfLeaf(count, this.span !== undefined);
    meter.cost += cost;
    spend(cost);
    return taken;
  }
}

/** Whether all the records that meet the match tie under the item. */
function isConstant(match: Match, item: Item): boolean {
  return match.eq !== undefined && (typeof match.eq !== "string" || !folds(match) || isSameFolding(match, item));
}
