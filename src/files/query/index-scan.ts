import type { IndexEntry, IndexValue } from "../../../protocol/schemas.ts";
import { BranchPlace } from "../../btree/tree.ts";
import { type Access, comparesLikeQuery, isOneValue } from "../bound-index/access.ts";
import type { IdList } from "../bound-index/bound-index.ts";
import { costOfPair, estimateOfList, idsInOrder, sizeOfList } from "../bound-index/list-source.ts";
import { COSTS, costOfLeaf, type Meter } from "../candidates/costs.ts";
import { ASCENDING } from "../candidates/id-source.ts";
import type { PairFilter, Run } from "../pairs/pairs.ts";
import { firstRankWhere, intersection, type Page, type Range, sizeOf, slice, takeFrom } from "../pairs/ranges.ts";
import { detached } from "../values/byte-strings.ts";
import { spend } from "../work/pacing.ts";
import { IndexOrder } from "./index-order.ts";
import { compareKeys, type Item, type SortKey } from "./order.ts";
import type { Batch, KeyTest, Ordering, Scan } from "./scan.ts";

/** The scan keeps their ids in memory. */
const MAX_IRREGULAR = 100_000;
const FIRST_STEP = 16;

/** Reads one index in the order of its pairs. */
export class IndexScan implements Scan {
  readonly reads = "index";
  readonly indexes: readonly string[];
  readonly size: number;
  readonly estimate: number;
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
  private readonly order: IndexOrder;
  /** Values go one way, and the ids under each value the other. */
  private readonly turnsTies: boolean;
  /** How many pairs to read next. It starts low, and grows, in a scan that hopes to stop early. */
  private step: number;

  /** Undefined unless the pairs tell something of the order, or are in id order. */
  static over(access: Access, ordering: Ordering): IndexScan | undefined {
    const { index } = access;
    const tellsOrder =
      !ordering.order.isById &&
      index.fields.includes(ordering.order.items[0].field.name) &&
      comparesLikeQuery(index) &&
      sizeOfList(index.irregular) <= MAX_IRREGULAR;
    return tellsOrder || isOneValue(access) ? new IndexScan(access, ordering, tellsOrder) : undefined;
  }

  private constructor(
    readonly access: Access,
    private readonly ordering: Ordering,
    tellsOrder: boolean,
  ) {
    const { index, selection, used, pinned } = access;
    const { order } = ordering;
    this.items = order.items;
    this.irregular = tellsOrder ? index.irregular : undefined;
    this.lists = [access];
    if (used.length === 0)
      this.lists.unshift({ pairs: index.valueless, selection: { ranges: [index.valueless.whole] } });

    this.order = new IndexOrder(access, order, tellsOrder);
    const { sortedBy, known, descending } = this.order;
    this.sortedBy = this.irregular ? Math.min(sortedBy, known.length) : sortedBy;
    const isSorted = this.sortedBy === order.items.length;
    this.turnsTies = isSorted && descending !== order.idsDescend;

    this.indexes = [index.version.name];
    this.isExact = access.isExact && !this.irregular;
    this.hasKeys = known.length === order.items.length - 1;
    this.span = pinned < index.fields.length ? Number.POSITIVE_INFINITY : undefined;
    this.seeks = isSorted && this.isExact && !selection.test && !this.turnsTies;
    this.step = this.seeks || this.sortedBy === 0 ? Number.POSITIVE_INFINITY : FIRST_STEP;
    this.startCost = sizeOfList(this.irregular) * COSTS.block;
    this.entryCost = this.turnsTies ? COSTS.findTies : this.span ? costOfPair(access) : COSTS.cheapPair;
    this.size = this.lists.reduce((size, list) => size + sizeOfList(list), sizeOfList(this.irregular));
    this.estimate = this.size - sizeOfList(access) + estimateOfList(access);
  }

  *batches({ offset, limit }: Page, meter: Meter, placeOf?: KeyTest): Iterable<Batch> {
    const { descending, known } = this.order;
    const given = new Set<number>();
    for (const ids of this.irregular ? idsInOrder([this.irregular], ASCENDING, meter) : []) {
      for (const rid of ids) given.add(rid);
      yield { ids };
    }
    for (const list of descending ? this.lists.toReversed() : this.lists) {
      const ranges = this.behindAfter(list, list.selection.ranges, descending, this.sortedBy - Number(this.turnsTies));
      for (const range of slice(ranges, { offset, limit, reverse: descending })) {
        limit -= sizeOf([range]);
        if (this.turnsTies) yield* this.withTiesTurned(list, range, meter);
        else if (this.sortedBy > known.length || known.length === 0) yield* this.ids(list, range, descending, meter);
        else yield* this.keyedRuns(list, range, given, meter, placeOf);
      }
      offset = Math.max(0, offset - sizeOf(ranges));
    }
  }

  private *ids(list: IdList, range: Range, reverse: boolean, meter: Meter): Iterable<Batch> {
    while (range.from < range.to) {
      yield { ids: this.take(range, reverse, meter, (part) => list.pairs.takeIds(part, list.selection, reverse)) };
    }
  }

  private *keyedRuns(list: IdList, range: Range, given: Set<number>, meter: Meter, placeOf?: KeyTest): Iterable<Batch> {
    const { descending, followsSpelling } = this.order;
    const { test, substring } = list.selection;
    const filter: PairFilter = { test, substring, above: undefined, below: undefined, place: new BranchPlace() };
    while (range.from < range.to) {
      const runs = this.take(range, descending, meter, (part) => list.pairs.takeRuns(part, filter, descending));
      const { above, below } = filter;
      for (const run of runs) {
        if ((filter.above !== above || filter.below !== below) && isShutOut(filter, run)) continue;
        const key = this.keyOf(list, run.value);
        const place = placeOf?.(key) ?? "wanted";
        if (place !== "wanted") {
          if (followsSpelling) shutOut(filter, run, (place === "after") !== this.items[0].descending);
          continue;
        }
        const ids: number[] = [];
        run.pushIdsTo(ids);
        yield { ids: given.size > 0 ? ids.filter((rid) => !given.has(rid)) : ids, key };
      }
      if (filter.below !== undefined && filter.below !== below && list === this.access)
        range.to = Math.min(range.to, this.access.index.pairs.rankPastSpellingsBelow(filter.below));
      yield { ids: [] };
    }
  }

  /** Goes from value to value, and reads the ids of each from their far end. */
  private *withTiesTurned(list: IdList, range: Range, meter: Meter): Iterable<Batch> {
    const { descending } = this.order;
    for (let isFirst = true; range.from < range.to; isFirst = false) {
      const edge = descending ? range.to - 1 : range.from;
      const alike = list === this.access ? list.pairs.rangeOf((list.pairs.at(edge) as IndexEntry).value) : range;
      // The ties have the pair that they were found by, so even a damaged tree is read to its end.
      const ties = intersection(range, { from: Math.min(alike.from, edge), to: Math.max(alike.to, edge + 1) });
      range = descending ? { from: range.from, to: ties.from } : { from: ties.to, to: range.to };
      meter.cost += COSTS.findTies;
      spend(COSTS.findTies);
      const [rest] = isFirst ? this.behindAfter(list, [ties], !descending, this.sortedBy) : [ties];
      yield* this.ids(list, rest, !descending, meter);
    }
  }

  /** The parts of ranges, read one way, that may sort behind `after`. It compares this many parts of the keys. */
  private behindAfter(list: IdList, ranges: Range[], reverse: boolean, length: number): Range[] {
    const { after } = this.ordering;
    if (!after || length === 0 || ranges.length === 0) return ranges;
    const isBehind = (rank: number): boolean => {
      const { value, lr } = list.pairs.at(rank) as IndexEntry;
      const order = compareKeys(this.items, [...this.keyOf(list, value), lr], after, length);
      return length === this.items.length ? order > 0 : order >= 0;
    };
    const all = { from: ranges[0].from, to: ranges[ranges.length - 1].to };
    const cut = firstRankWhere(all, (rank) => isBehind(rank) !== reverse);
    return ranges.map((range) => intersection(range, reverse ? { ...all, to: cut } : { ...all, from: cut }));
  }

  private keyOf(list: IdList, value: IndexValue): SortKey {
    return this.order.keyOf(list === this.access ? value : undefined);
  }

  /** Has `read` decode some pairs at one end of the range, a leaf at most, and takes those off it. */
  private take<Taken>(range: Range, reverse: boolean, meter: Meter, read: (part: Range) => Taken): Taken {
    const size = sizeOf([range]);
    const taken = takeFrom(range, this.step, reverse, read);
    this.step += FIRST_STEP;
    const cost = costOfLeaf(size - sizeOf([range]), this.span !== undefined);
    meter.cost += cost;
    spend(cost);
    return taken;
  }
}

/** From now on the filter passes over the run's spelling, and over all that are higher, or else lower. */
function shutOut(filter: PairFilter, { unfoldedKey: key }: Run, isHigh: boolean): void {
  if (key !== undefined) filter[isHigh ? "below" : "above"] = detached(key);
}

function isShutOut({ above, below }: PairFilter, { unfoldedKey: key }: Run): boolean {
  return key !== undefined && ((below !== undefined && key >= below) || (above !== undefined && key <= above));
}
