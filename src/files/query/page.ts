import { isTask, resultOf, type Task } from "../../storage/task.ts";
import type { RecordBlock } from "../columns/record-block.ts";
import type { Page } from "../pairs/ranges.ts";
import { isPauseDue } from "../work/pacing.ts";
import type { Rows } from "./field.ts";
import { NumberSort } from "./number-sort.ts";
import { compareKeys, idOf, type SortKey } from "./order.ts";
import type { KeyTest, Ordering, Scan } from "./scan.ts";
import { SortBuffer } from "./sort-buffer.ts";

/** Takes the matches that a scan finds. It answers a task if there is more to do. */
export interface Collector {
  /** Nothing that the scan could still give would count. */
  readonly isDone?: boolean;
  placeOf?: KeyTest;
  /** Ids are not enough for it, unless the scan has keys. */
  readonly needsKeys?: boolean;
  /** If it has this, it gets the matches whose records have not had to be read. */
  addIds?(ids: readonly number[], key?: SortKey): Task<unknown> | undefined;
  addRows(block: RecordBlock, rows: Rows): Task<void> | undefined;
  /** If it has this, it may get the number of some matches in their place. */
  addCount?(count: number): undefined;
}

export interface PageCollector extends Collector {
  ids(): Task<number[]>;
}

/** For a scan in the query's order: skips to the page, and is done when that is full. */
export class InOrder implements PageCollector {
  private readonly found: number[] = [];

  constructor(
    private offset: number,
    private readonly limit: number,
  ) {}

  get isDone(): boolean {
    return this.found.length >= this.limit;
  }

  addIds(ids: readonly number[]): undefined {
    this.add(ids.length, (at) => ids[at]);
  }

  addRows({ ids }: RecordBlock, rows: Rows): undefined {
    this.add(rows.length, (at) => ids[rows[at]]);
  }

  private add(count: number, idAt: (position: number) => number): void {
    for (let at = this.offset; at < count && !this.isDone; at++) this.found.push(idAt(at));
    this.offset = Math.max(0, this.offset - count);
  }

  ids(): Task<number[]> {
    return resultOf(this.found);
  }
}

/** For any other scan: keeps the best keys. It is done early if the scan has the start of the order. */
export class Sorter implements PageCollector {
  isDone = false;
  readonly needsKeys = true;
  private readonly buffer: SortBuffer;
  /** Holds the matches in place of the buffer, for as long as it can. */
  private byNumber: NumberSort | undefined;

  constructor(
    private readonly ordering: Ordering,
    private readonly page: Page,
    file: string,
    private readonly scan?: Scan,
  ) {
    const { order, after } = ordering;
    this.buffer = new SortBuffer(order.items, page.offset + page.limit, file);
    const isByOneFieldAndId = order.items.length === 2;
    const takesEveryMatch = !after && scan !== undefined && scan.size <= page.offset + page.limit;
    this.byNumber = isByOneFieldAndId && takesEveryMatch && !scan.hasKeys ? new NumberSort(order) : undefined;
  }

  placeOf(key: SortKey): ReturnType<KeyTest> {
    const { order, after } = this.ordering;
    if (after && compareKeys(order.items, key, after, key.length) < 0) return "before";
    if (this.buffer.wants(key, key.length)) return "wanted";
    this.isDone = compareKeys(order.items, key, this.buffer.last as SortKey, this.scan?.sortedBy) > 0;
    return "after";
  }

  addIds(ids: readonly number[], shared: SortKey = []): Task<unknown> | undefined {
    const { buffer } = this;
    for (const rid of ids) {
      // A spread would leave room for many more parts.
      const key: SortKey = new Array(shared.length + 1);
      for (let at = 0; at < shared.length; at++) key[at] = shared[at];
      key[shared.length] = rid;
      if (this.isBehindAfter(key) && buffer.wants(key)) buffer.keep(key);
    }
    return buffer.isFull ? buffer.cutBack() : undefined;
  }

  addRows(block: RecordBlock, rows: Rows): Task<void> | undefined {
    return this.byNumber?.add(block, rows) ? undefined : this.addKeysOf(block, rows);
  }

  *ids(): Task<number[]> {
    const { offset, limit } = this.page;
    return this.byNumber?.page(offset, limit) ?? (yield* this.buffer.page(offset)).map(idOf);
  }

  private *addKeysOf(block: RecordBlock, rows: Rows): Task<void> {
    const { order } = this.ordering;
    const earlier = this.byNumber?.keys();
    this.byNumber = undefined;
    if (earlier) yield* this.addKeys(earlier);
    const { last } = this.buffer;
    let wanted = last ? order.rowsUpTo(last, block, rows) : rows;
    if (isTask(wanted)) wanted = yield* wanted;
    if (wanted.length > 0) yield* this.addKeys(yield* order.keysOf(block, wanted));
  }

  private isBehindAfter(key: SortKey): boolean {
    const { order, after } = this.ordering;
    return !after || compareKeys(order.items, key, after) > 0;
  }

  private *addKeys(keys: SortKey[]): Task<void> {
    for (const key of keys) if (this.isBehindAfter(key)) this.buffer.add(key);
    if (this.buffer.isFull) yield* this.buffer.cutBack();
    if (isPauseDue(keys.length)) yield;
  }
}
