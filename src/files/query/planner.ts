// Chooses the scan for a query. It keeps no statistics: every count it weighs is read from a tree in O(log n).

import type { Task } from "../../storage/task.ts";
import type { BoundIndex, IdList } from "../bound-index/bound-index.ts";
import type { Pairs } from "../pairs/pairs.ts";
import { type Page, type Range, unionOf } from "../pairs/ranges.ts";
import type { BlockReader } from "../record-file/block-reader.ts";
import { ID_FIELD } from "../values/field-path.ts";
import { listIn } from "../work/list-map.ts";
import { isPauseDue, TREE_STEP_COST } from "../work/pacing.ts";
import { type Condition, operandsOf, partCount } from "./condition.ts";
import { costOfRecords, isWorthSeeking } from "./costs.ts";
import { type Access, accessFor, type Cover, coverOf } from "./index-access.ts";
import { IndexScan } from "./index-scan.ts";
import { type IdRange, listedIdScan, type Ordering, type Scan, tableScan, unionScan } from "./scan.ts";

/** A wrong guess makes a query slower by this share, at worst. */
const STAKE = 1 / 4;

export interface Plan {
  scan: Scan;
  /** A scan that counts on stopping early is given up for `fallback` once it has cost this much. */
  budget: number;
  fallback: Scan;
}

/** The ways to find the records that meet one condition. */
export class Planner {
  /** One for each index. */
  readonly accesses: Access[] = [];
  private readonly covers: Cover[] = [];

  private constructor(
    private readonly reader: BlockReader,
    private readonly indexes: BoundIndex[],
    private readonly condition: Condition,
  ) {}

  static *of(
    reader: BlockReader,
    indexes: BoundIndex[],
    condition: Condition,
    choices = condition.choices,
  ): Task<Planner> {
    const planner = new Planner(reader, indexes, condition);
    for (const index of indexes) {
      const access = yield* accessFor(index, condition, reader.count);
      planner.accesses.push(access);
      if (access.used.length > 0) planner.covers.push(coverOf([access], access.isExact));
    }
    for (const branches of choices) {
      const union = yield* planner.union(branches);
      if (union) planner.covers.push(union);
    }
    return planner;
  }

  /** For the same condition with one more term. It looks again only at the indexes on that term's field. */
  *narrowedTo(condition: Condition, field: string): Task<Planner> {
    const indexes = this.indexes.filter(({ fields }) => fields.includes(field));
    const planner = yield* Planner.of(this.reader, indexes, condition, []);
    for (const cover of this.covers) planner.covers.push({ ...cover, isExact: false });
    return planner;
  }

  /** Each of them gives the same answer. */
  scans(ordering: Ordering): Scan[] {
    const { reader, condition } = this;
    const scans: Scan[] = [];
    for (const access of this.accesses) {
      const scan = IndexScan.over(access, ordering);
      if (scan) scans.push(scan);
    }
    for (const cover of this.covers) scans.push(unionScan(cover, ordering));
    const ids: IdRange = { low: 1, high: Number.MAX_SAFE_INTEGER };
    for (const { field, match } of condition.terms) {
      if (field !== ID_FIELD) continue;
      const listed = operandsOf(match)?.filter((operand): operand is number => Number.isSafeInteger(operand));
      if (listed) scans.push(listedIdScan(reader, listed, ordering));
      for (const bound of [match.ge, match.gt])
        if (typeof bound === "number") ids.low = Math.max(ids.low, Math.ceil(bound));
      for (const bound of [match.le, match.lt])
        if (typeof bound === "number") ids.high = Math.min(ids.high, Math.floor(bound));
    }
    scans.push(tableScan(reader, ids, partCount(condition) === 0, ordering));
    return scans;
  }

  plan(ordering: Ordering, page: Page): Plan {
    const settled = this.settledScan(ordering, page);
    if (settled) return { scan: settled, budget: Number.POSITIVE_INFINITY, fallback: settled };
    const scans = this.scans(ordering);
    let matches = Number.POSITIVE_INFINITY;
    for (const scan of scans) matches = Math.min(matches, candidatesOf(scan));
    // If the matches are spread evenly, a scan in the query's order can stop after this share of its entries.
    const share = Math.min(1, (page.offset + page.limit) / Math.max(1, matches));
    const costOf = (scan: Scan, part: number): number => {
      if (scan.seeks) return scan.entryCost * Math.min(scan.size, page.limit);
      const read = scan.sortedBy > 0 ? part : 1;
      const needsRecords = !scan.isExact || !(scan.hasKeys || ordering.order.isById);
      const count = needsRecords ? Math.ceil(read * candidatesOf(scan)) : 0;
      const among = scan.span ?? this.reader.count;
      return scan.startCost + read * scan.size * scan.entryCost + costOfRecords(count, read * among);
    };
    const fallback = cheapest(scans, (scan) => costOf(scan, 1)) as Scan;
    const scan = cheapest(scans, (scan) => costOf(scan, share)) as Scan;
    const budget = STAKE * costOf(fallback, 1);
    if (scan !== fallback && costOf(scan, share) <= budget) return { scan, budget, fallback };
    return { scan: fallback, budget: Number.POSITIVE_INFINITY, fallback };
  }

  /**
   * Where one index names just the matches, nothing needs weighing if it goes straight to the page, or if they are
   * those of one value and the page takes them all.
   */
  private settledScan(ordering: Ordering, { offset, limit }: Page): Scan | undefined {
    const { covers, accesses } = this;
    const access = covers.length === 1 && covers[0].isExact ? accesses.find(({ isExact }) => isExact) : undefined;
    const scan = access?.used.length ? IndexScan.over(access, ordering) : undefined;
    return scan?.seeks || (scan?.isExact && !scan.span && scan.size <= offset + limit) ? scan : undefined;
  }

  /** The best cover of each branch, if each has one. A pair that several of them have is read once. */
  private *union(branches: Condition[]): Task<Cover | undefined> {
    const { reader, indexes } = this;
    if (!isWorthSeeking(branches.length, reader.count)) return undefined;
    const accesses: Access[] = [];
    let isExact = partCount(this.condition) === 1;
    for (const branch of branches) {
      const { covers } = yield* Planner.of(reader, indexes, branch);
      const cover = cheapest(
        covers,
        ({ cost, estimate, isExact }) => cost + (isExact ? 0 : costOfRecords(estimate, reader.count)),
      );
      if (!cover) return undefined;
      for (const access of cover.accesses) accesses.push(access);
      isExact &&= cover.isExact;
      if (isPauseDue(TREE_STEP_COST)) yield;
    }
    const lists: IdList[] = accesses.filter(({ selection }) => selection.test);
    const untested = new Map<Pairs, Range[]>();
    for (const { pairs, selection } of accesses) {
      for (const range of selection.test ? [] : selection.ranges) listIn(untested, pairs).push(range);
    }
    for (const [pairs, ranges] of untested) lists.push({ pairs, selection: { ranges: yield* unionOf(ranges) } });
    return coverOf(accesses, isExact, lists);
  }
}

/** How many records a scan is likely to give. */
function candidatesOf({ cover, size }: Scan): number {
  return cover ? size - cover.size + cover.estimate : size;
}

/** The first, if several cost the same. */
function cheapest<Option>(options: Option[], costOf: (option: Option) => number): Option | undefined {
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
