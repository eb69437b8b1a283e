// Chooses the scan for a query. It keeps no statistics: every count it weighs is read from a tree in O(log n).

import { runAtOnce, type Task } from "../../storage/task.ts";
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
import { type IdRange, listedIdScan, type Ordering, type Scan, settledScan, tableScan, unionScan } from "./scan.ts";
import { type Settled, settle } from "./settled.ts";

/** A wrong guess makes a query slower by this share, at worst. */
const STAKE = 1 / 4;

export interface Plan {
  scan: Scan;
  /** A scan that counts on stopping early is given up for `fallback` once it has cost this much. */
  budget: number;
  fallback: Scan;
}

interface Ways {
  accesses: Access[];
  covers: Cover[];
}

/** The ways to find the records that meet one condition. */
export class Planner {
  private found: Ways | undefined = undefined;

  private constructor(
    private readonly reader: BlockReader,
    private readonly indexes: BoundIndex[],
    private readonly condition: Condition,
    readonly settled: Settled | undefined,
  ) {}

  /** It takes no task where one index settles the condition. */
  static of(reader: BlockReader, indexes: BoundIndex[], condition: Condition): Planner | Task<Planner> {
    const planner = new Planner(reader, indexes, condition, settle(indexes, condition));
    return planner.settled ? planner : planner.explore(condition.choices);
  }

  /** One for each index. */
  get accesses(): Access[] {
    return this.ways.accesses;
  }

  /** A settled condition is explored only if it has to be. That is one look-up, which needs no pause. */
  private get ways(): Ways {
    return this.found ?? runAtOnce(this.explore([])).ways;
  }

  private *explore(choices: Condition[][]): Task<Planner> {
    const { reader, indexes, condition } = this;
    const ways: Ways = { accesses: [], covers: [] };
    for (const index of indexes) {
      const access = yield* accessFor(index, condition, reader.count);
      ways.accesses.push(access);
      if (access.used.length > 0) ways.covers.push(coverOf([access], access.isExact));
    }
    for (const branches of choices) {
      const union = yield* this.union(branches);
      if (union) ways.covers.push(union);
    }
    this.found = ways;
    return this;
  }

  /** For the same condition with one more term. It looks again only at the indexes on that term's field. */
  *narrowedTo(condition: Condition, field: string): Task<Planner> {
    const indexes = this.indexes.filter(({ fields }) => fields.includes(field));
    const planner = yield* new Planner(this.reader, indexes, condition, undefined).explore([]);
    for (const cover of this.ways.covers) planner.ways.covers.push({ ...cover, isExact: false });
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
    for (const cover of this.ways.covers) scans.push(unionScan(cover, ordering));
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
    const { settled } = this;
    // With more matches than the page takes, an index that has the order could stop early.
    if (settled && (ordering.order.isById || settled.ids.length <= page.offset + page.limit)) {
      const scan = settledScan(settled, ordering);
      return { scan, budget: Number.POSITIVE_INFINITY, fallback: scan };
    }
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

  /** The best cover of each branch, if each has one. A pair that several of them have is read once. */
  private *union(branches: Condition[]): Task<Cover | undefined> {
    const { reader, indexes } = this;
    if (!isWorthSeeking(branches.length, reader.count)) return undefined;
    const accesses: Access[] = [];
    let isExact = partCount(this.condition) === 1;
    for (const branch of branches) {
      const { covers } = (yield* new Planner(reader, indexes, branch, undefined).explore(branch.choices)).ways;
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
