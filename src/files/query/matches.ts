import type { OrderBy, Scalar, Subquery, TextCondition, Where } from "../../../protocol/schemas.ts";
import { isTask, resultOf, type Task } from "../../storage/task.ts";
import { isDistinct } from "../bound-index/access.ts";
import { sizeOfList } from "../bound-index/list-source.ts";
import {
  type Condition,
  conditionOf,
  partCount,
  type Resolver,
  readsRecords,
  termOf,
} from "../candidates/condition.ts";
import { COSTS, type Meter } from "../candidates/costs.ts";
import { IdSet } from "../candidates/id-set.ts";
import type { RecordBlock } from "../columns/record-block.ts";
import { queriedIndexesOf } from "../indexes/queried.ts";
import { EVERYTHING, type Page } from "../pairs/ranges.ts";
import { BlockReader } from "../record-file/block-reader.ts";
import { RecordFile } from "../record-file/record-file.ts";
import { type FileSet, ofKind } from "../schema/file-version.ts";
import { isPauseDue, spend, TREE_STEP_COST } from "../work/pacing.ts";
import type { Account } from "./account.ts";
import { Field, type Rows } from "./field.ts";
import { Filter } from "./filter.ts";
import { coveringAccess, valueCounts } from "./index-values.ts";
import { Order } from "./order.ts";
import { type Collector, InOrder, Sorter } from "./page.ts";
import { type Plan, Planner } from "./planner.ts";
import { type BlockRows, blocksOf, type Ordering, type Scan } from "./scan.ts";
import { valuesOfSubquery } from "./subquery.ts";
import { hitsOf } from "./text-condition.ts";
import { WorkingMemory } from "./working-memory.ts";

export const BY_ID: Ordering = { order: new Order() };
/** Testing one record by its id costs about as much as listing so many matches: by reading their records, or from indexes alone. */
const RECORDS_PER_TEST = 2;
const IDS_PER_TEST = 32;
/** More are not worth their memory. */
const MAX_LISTED = 10_000;

export interface MatchOptions {
  /** What the whole call holds. */
  memory?: WorkingMemory;
  /** Is told what the subqueries read, and `forEachBlock` and `forEachValue`. */
  account?: Account;
  /** No other records count. */
  among?: IdSet;
}

class CallResolver implements Resolver {
  constructor(
    private readonly files: FileSet,
    private readonly reader: BlockReader,
    private readonly memory: WorkingMemory,
    private readonly account: Account | undefined,
  ) {}

  valuesOf(subquery: Subquery, field: string): Task<Scalar[]> {
    const { files, memory } = this;
    const account = this.account?.open("subquery", field, subquery.file);
    return valuesOfSubquery(
      subquery,
      (where) => Matches.inFile(files, subquery.file, where, { memory, account }),
      memory,
    );
  }

  *hitsOf(question: TextCondition): Task<IdSet> {
    const hits = yield* hitsOf(question, this.files, this.reader.file.version);
    this.memory.hold(0, Float64Array.BYTES_PER_ELEMENT * hits.size, "A text search in", this.reader.file.version.name);
    this.account?.noteIndexes(hits.indexes);
    return hits;
  }
}

/** The records of one file that meet a `where`. They are the same whichever indexes exist. */
export class Matches {
  /** All of their ids, once `filter` has tested so many records that listing them would have cost no more. */
  private few: IdSet | undefined = undefined;
  private testsLeft: number | undefined = undefined;

  private constructor(
    readonly reader: BlockReader,
    private readonly condition: Condition,
    readonly planner: Planner,
    private readonly account: Account | undefined,
    private madeFilter?: Filter,
  ) {}

  /** Subqueries and text searches are worked out here, once. */
  static *of(files: FileSet, reader: BlockReader, where: Where = {}, options: MatchOptions = {}): Task<Matches> {
    const { memory = new WorkingMemory(), account, among } = options;
    const condition = yield* conditionOf(where, new CallResolver(files, reader, memory, account));
    if (!reader.file.isJson && readsRecords(condition)) reader.file.requireJson("where");
    if (among) condition.sets.push(among);
    const planner = Planner.of(reader, queriedIndexesOf(files, reader.file), condition);
    return new Matches(reader, condition, isTask(planner) ? yield* planner : planner, account);
  }

  /** For a file that a query names beside its own. It need not be attached. */
  static inFile(files: FileSet, name: string, where: Where | undefined, options?: MatchOptions): Task<Matches> {
    return Matches.of(files, new BlockReader(new RecordFile(ofKind(files.get(name), "vfile"))), where, options);
  }

  /** Those that also have one of the values in a field. */
  *having(field: string, values: Scalar[]): Task<Matches> {
    const { reader, account, test } = this;
    const condition = { ...this.condition, terms: [termOf(field, { in: values }), ...this.condition.terms] };
    return new Matches(reader, condition, yield* this.planner.narrowedTo(condition, field), account, test);
  }

  private get test(): Filter {
    this.madeFilter ??= new Filter();
    return this.madeFilter;
  }

  get file(): string {
    return this.reader.file.version.name;
  }

  /** An upper bound on their number, which reads nothing. */
  get atMost(): number {
    return Math.min(...this.planner.scans(BY_ID).map((scan) => scan.size));
  }

  /** In ascending order. */
  ids(): Task<number[]> {
    return this.page(BY_ID, EVERYTHING);
  }

  *count(): Task<number> {
    if (partCount(this.condition) === 0) return this.reader.count;
    if (this.planner.settled) return this.planner.settled.ids.length;
    const counting = this.planner.accesses.filter((access) => access.isExact && !access.missed && isDistinct(access));
    const byRank = counting.find(({ selection }) => !selection.test);
    if (byRank) return sizeOfList(byRank);
    const { scan } = this.planner.plan(BY_ID, EVERYTHING);
    const tested = counting.find((access) => access === scan.access);
    if (tested) return yield* tested.pairs.count(tested.selection);
    const counter = new Counter();
    yield* this.run(scan, counter);
    return counter.count;
  }

  /**
   * Those of some records' ids that are among them, in the order given. This is how a search applies its `where`.
   * It tests the records that are asked about, until it is cheaper to find all the matches at once.
   */
  *filter(ids: readonly number[]): Task<number[]> {
    this.testsLeft = (this.testsLeft ?? this.testsWorthListing()) - ids.length;
    if (this.testsLeft < 0) this.few ??= yield* this.listAll();
    const { few } = this;
    if (few) return ids.filter((rid) => few.has(rid));
    const kept: number[] = [];
    for (const { block, rows } of blocksOf(this.reader, ids)) {
      for (const row of yield* resultOf(this.test.rowsMeeting(this.condition, block, rows))) kept.push(block.ids[row]);
      if (isPauseDue(1)) yield;
    }
    return kept;
  }

  /** In id order. */
  *forEachBlock(visit: (block: RecordBlock, rows: Rows) => Task<void>): Task<void> {
    const { scan } = this.planner.plan(BY_ID, EVERYTHING);
    this.account?.note(scan);
    yield* this.run(scan, { addRows: visit });
  }

  /** Visits each value that they have in a field, at least once. */
  *forEachValue(name: string, visit: (value: unknown) => void): Task<void> {
    const access = coveringAccess(this.planner.accesses, name);
    if (!access) {
      const field = new Field(name);
      return yield* this.forEachBlock((block, rows) => field.forEachValue(block, rows, visit));
    }
    this.account?.note({ reads: "index", indexes: [access.index.version.name], size: sizeOfList(access) });
    for (const counts of valueCounts(access, name, false)) {
      for (const { value } of counts) visit(value);
      yield;
    }
  }

  /** The ids of one page, in order. */
  *page(ordering: Ordering, page: Page, plan: Plan = this.planner.plan(ordering, page)): Task<number[]> {
    if (page.limit === 0) return [];
    const { scan, budget, fallback } = plan;
    const collector =
      scan.sortedBy === ordering.order.items.length
        ? new InOrder(scan.seeks ? 0 : page.offset, page.limit)
        : new Sorter(ordering, page, this.file, scan);
    if (yield* this.run(scan, collector, scan.seeks ? page : EVERYTHING, budget)) return yield* collector.ids();
    return yield* this.page(ordering, page, { scan: fallback, budget: Number.POSITIVE_INFINITY, fallback });
  }

  private testsWorthListing(): number {
    const { size, isExact } = this.planner.plan(BY_ID, EVERYTHING).scan;
    return size > MAX_LISTED ? Number.POSITIVE_INFINITY : size / (isExact ? IDS_PER_TEST : RECORDS_PER_TEST);
  }

  private *listAll(): Task<IdSet> {
    const ids = yield* this.ids();
    return yield* IdSet.of([ids], ids.length);
  }

  /** Gives the collector the matches among a scan's candidates. `false` if that would cost more than the budget. */
  private *run(scan: Scan, collector: Collector, page = EVERYTHING, budget = Number.POSITIVE_INFINITY): Task<boolean> {
    const meter: Meter = { cost: 0 };
    let lastBlock: RecordBlock | undefined;
    for (const batch of scan.batches(page, meter, collector.placeOf?.bind(collector))) {
      let blocks: Iterable<BlockRows> = [];
      if (batch.blocks) blocks = batch.blocks;
      else if (batch.ids.length === 0) yield;
      else if (!scan.isExact || !collector.addIds || (collector.needsKeys && !scan.hasKeys))
        blocks = blocksOf(this.reader, batch.ids);
      else {
        const rest = collector.addIds(batch.ids, batch.key);
        if (rest) yield* rest;
        spend(batch.ids.length);
      }

      for (const { block, rows } of blocks) {
        const rest = scan.isExact ? collector.addRows(block, rows) : this.addMatches(collector, block, rows);
        if (rest) yield* rest;
        meter.cost += rows.length + (block === lastBlock ? COSTS.batch : COSTS.block);
        lastBlock = block;
        if (collector.isDone || meter.cost > budget) break;
        if (isPauseDue(TREE_STEP_COST)) yield;
      }
      if (collector.isDone) return true;
      if (meter.cost > budget) return false;
      if (isPauseDue(1)) yield;
    }
    return true;
  }

  private addMatches(collector: Collector, block: RecordBlock, rows: Rows): Task<void> | undefined {
    const count = collector.addCount && this.test.countMeeting(this.condition, block, rows);
    if (count !== undefined) return collector.addCount?.(count);
    const met = this.test.rowsMeeting(this.condition, block, rows);
    if (isTask(met)) return addOnceTested(collector, block, met);
    return met.length > 0 ? collector.addRows(block, met) : undefined;
  }
}

function* addOnceTested(collector: Collector, block: RecordBlock, testing: Task<Rows>): Task<void> {
  const met = yield* testing;
  if (met.length > 0) yield* resultOf(collector.addRows(block, met));
}

class Counter implements Collector {
  count = 0;

  addIds(ids: readonly number[]): undefined {
    this.count += ids.length;
  }

  addCount(count: number): undefined {
    this.count += count;
  }

  addRows(_: RecordBlock, rows: Rows): undefined {
    this.count += rows.length;
  }
}

/** One page of some records' ids, in a query's order. */
export function* sortIds(
  reader: BlockReader,
  ids: readonly number[],
  orderBy: OrderBy,
  page: Page = EVERYTHING,
): Task<number[]> {
  const sorter = new Sorter({ order: new Order(orderBy, page.reverse) }, page, reader.file.version.name);
  for (const { block, rows } of page.limit > 0 ? blocksOf(reader, ids) : []) {
    const rest = sorter.addRows(block, rows);
    if (rest) yield* rest;
    if (isPauseDue(rows.length)) yield;
  }
  return yield* sorter.ids();
}
