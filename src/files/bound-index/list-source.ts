import type { IndexEntry } from "../../../protocol/schemas.ts";
import type { Task } from "../../storage/task.ts";
import { COSTS, type Meter } from "../candidates/costs.ts";
import { IdGatherer } from "../candidates/id-gatherer.ts";
import type { IdBatches, IdOrder, IdSource } from "../candidates/id-source.ts";
import type { Pairs } from "../pairs/pairs.ts";
import { EVERYTHING, intersection, type Range, sizeOf, unionOf } from "../pairs/ranges.ts";
import { listIn } from "../work/list-map.ts";
import { type Access, isOneValue } from "./access.ts";
import type { BoundIndex, IdList } from "./bound-index.ts";

/** A test lets through an unknown share of the pairs, but seldom most. */
const SHARE_PASSING_TEST = 0.2;

export function sizeOfList(list: IdList | undefined): number {
  return list ? sizeOf(list.selection.ranges) : 0;
}

export function estimateOfList(list: IdList): number {
  return sizeOfList(list) * (list.selection.test ? SHARE_PASSING_TEST : 1);
}

export function costOfPair({ selection }: IdList): number {
  return selection.substring ? COSTS.cheapPair : COSTS.pair;
}

/** The ids in some ranges of bound indexes, and those of the records that the ranges may miss. */
export class ListSource implements IdSource {
  readonly size: number = 0;
  readonly estimate: number = 0;
  readonly startCost: number = 0;
  readonly readCost: number = 0;
  /** Pairs that all have one key are in id order as they lie. */
  private readonly ofOneKey: Access | undefined;

  private constructor(
    private readonly accesses: readonly Access[],
    private readonly lists: IdList[],
    readonly settles: readonly object[],
    /** Undefined for a union. */
    readonly access?: Access,
  ) {
    const missing: BoundIndex[] = [];
    for (const { index, missed } of accesses) {
      if (!missed || missing.includes(index)) continue;
      missing.push(index);
      lists.push(missed);
    }
    this.ofOneKey = access && isOneValue(access) ? access : undefined;
    for (const list of lists) {
      const size = sizeOfList(list);
      const estimate = estimateOfList(list);
      this.size += size;
      this.estimate += estimate;
      this.startCost += list.selection.ranges.length * COSTS.descent;
      if (this.ofOneKey) this.readCost += size * COSTS.cheapPair;
      else this.startCost += size * costOfPair(list) + estimate * COSTS.sortId;
    }
  }

  static of(access: Access): ListSource {
    return new ListSource([access], [access], access.meetsUsed && !access.missed ? access.used : [], access);
  }

  /** Their union. A pair that several of them have is read once. */
  static *merged(sources: readonly ListSource[], settles: readonly object[]): Task<ListSource> {
    const accesses = sources.flatMap((source) => source.accesses);
    const lists: IdList[] = accesses.filter(({ selection }) => selection.test);
    const untested = new Map<Pairs, Range[]>();
    for (const { pairs, selection } of accesses) {
      for (const range of selection.test ? [] : selection.ranges) listIn(untested, pairs).push(range);
    }
    for (const [pairs, ranges] of untested) lists.push({ pairs, selection: { ranges: yield* unionOf(ranges) } });
    return new ListSource(accesses, lists, settles);
  }

  get indexes(): string[] {
    return this.accesses.map(({ index }) => index.version.name);
  }

  span(): number | undefined {
    if (!this.ofOneKey || this.size === 0) return undefined;
    const { pairs, selection } = this.ofOneKey;
    const idAt = (rank: number): number => (pairs.at(rank) as IndexEntry).lr;
    const ranges = selection.ranges.filter(({ from, to }) => from < to);
    return idAt(ranges[ranges.length - 1].to - 1) - idAt(ranges[0].from) + 1;
  }

  batches(order: IdOrder, meter: Meter): IdBatches {
    return this.ofOneKey ? idsOfOneKey(this.ofOneKey, order, meter) : idsInOrder(this.lists, order, meter);
  }
}

/** Every id of the lists, once. */
export function idsInOrder(lists: readonly IdList[], order: IdOrder, meter: Meter): IdBatches {
  return new IdGatherer(order).inOrder(lists, (list) => {
    meter.cost += sizeOfList(list) * costOfPair(list);
    return list.pairs.idBatches(list.selection);
  });
}

function* idsOfOneKey({ pairs, selection }: IdList, { reverse, after }: IdOrder, meter: Meter): IdBatches {
  const first = selection.ranges.find(({ from, to }) => from < to);
  if (!first) return;
  const wanted = pairs.whole;
  if (after !== undefined) {
    const { value } = pairs.at(first.from) as IndexEntry;
    wanted[reverse ? "to" : "from"] = pairs.rankOf(value, reverse ? after : after + 1);
  }
  const ranges = selection.ranges.map((range) => intersection(range, wanted));
  for (const ids of pairs.idBatches({ ...selection, ranges }, { ...EVERYTHING, reverse })) {
    meter.cost += COSTS.descent + ids.length * COSTS.cheapPair;
    yield ids;
  }
}
