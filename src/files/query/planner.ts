// Chooses the scan for a query. It keeps no statistics: every count it weighs comes from an index.

import { runAtOnce, type Task } from "../../storage/task.ts";
import { type Access, wholeOf } from "../bound-index/access.ts";
import { ListSource } from "../bound-index/list-source.ts";
import { type Condition, isSettledBy, operandsOf, partCount } from "../candidates/condition.ts";
import { costOfRecords } from "../candidates/costs.ts";
import type { IdSource } from "../candidates/id-source.ts";
import type { QueriedIndex } from "../candidates/index-kind.ts";
import { isBound } from "../indexes/queried.ts";
import type { Page } from "../pairs/ranges.ts";
import type { BlockReader } from "../record-file/block-reader.ts";
import { ID_FIELD } from "../values/field-path.ts";
import { IndexScan } from "./index-scan.ts";
import { type IdRange, listedIdScan, type Ordering, type Scan, settledScan, sourceScan, tableScan } from "./scan.ts";
import { type Settled, settle } from "./settled.ts";
import { cheapest, sourcesFor } from "./sources.ts";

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
  private found: IdSource[] | undefined = undefined;

  private constructor(
    private readonly reader: BlockReader,
    private readonly indexes: QueriedIndex[],
    private readonly condition: Condition,
    readonly settled: Settled | undefined,
    /** The sources of a condition that lacks one of this one's terms. */
    private readonly inherited?: readonly IdSource[],
  ) {}

  /** It takes no task where one index settles the condition. */
  static of(reader: BlockReader, indexes: QueriedIndex[], condition: Condition): Planner | Task<Planner> {
    const planner = new Planner(reader, indexes, condition, settle(indexes, condition));
    return planner.settled ? planner : planner.explore();
  }

  /** One for each bound index. Beside its candidates, such an index can give an order, or the values themselves. */
  get accesses(): Access[] {
    const { indexes, condition, inherited } = this;
    const narrowed = this.sources.map((source) =>
      source instanceof ListSource && !inherited?.includes(source) ? source.access : undefined,
    );
    return indexes
      .filter(isBound)
      .map((index) => narrowed.find((access) => access?.index === index) ?? wholeOf(index, condition));
  }

  /** A settled condition is explored only if it has to be. That is one look-up, which needs no pause. */
  private get sources(): IdSource[] {
    return this.found ?? runAtOnce(this.explore()).sources;
  }

  private *explore(): Task<Planner> {
    this.found = yield* sourcesFor(this.condition, this.indexes, this.reader.count, this.inherited);
    return this;
  }

  /** For the same condition with one more term. It looks again only at the indexes on that term's field. */
  narrowedTo(condition: Condition, field: string): Task<Planner> {
    const indexes = this.indexes.filter(({ fields }) => fields.includes(field));
    return new Planner(this.reader, indexes, condition, undefined, this.sources).explore();
  }

  /** Each of them gives the same answer. */
  scans(ordering: Ordering): Scan[] {
    const { reader, condition } = this;
    const scans: Scan[] = [];
    for (const access of this.accesses) {
      const scan = IndexScan.over(access, ordering);
      if (scan) scans.push(scan);
    }
    for (const source of this.sources) scans.push(sourceScan(source, isSettledBy(condition, source), ordering));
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
    const sure = scans.filter(({ isGuess }) => !isGuess);
    for (const scan of sure) matches = Math.min(matches, scan.estimate);
    // If the matches are spread evenly, a scan in the query's order can stop after this share of its entries.
    const share = Math.min(1, (page.offset + page.limit) / Math.max(1, matches));
    const costOf = (scan: Scan, part: number): number => {
      if (scan.seeks) return scan.entryCost * Math.min(scan.size, page.limit);
      const read = scan.sortedBy > 0 ? part : 1;
      const needsRecords = !scan.isExact || !(scan.hasKeys || ordering.order.isById);
      const count = needsRecords ? Math.ceil(read * scan.estimate) : 0;
      const among = scan.span ?? this.reader.count;
      return scan.startCost + read * scan.size * scan.entryCost + costOfRecords(count, read * among);
    };
    const fallback = cheapest(scans, (scan) => costOf(scan, 1)) as Scan;
    const scan = cheapest(scans, (scan) => costOf(scan, share)) as Scan;
    const budget = STAKE * costOf(cheapest(sure, (scan) => costOf(scan, 1)) as Scan, 1);
    if (scan !== fallback && costOf(scan, share) <= budget) return { scan, budget, fallback };
    return { scan: fallback, budget: Number.POSITIVE_INFINITY, fallback };
  }
}
