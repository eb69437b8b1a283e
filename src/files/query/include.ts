// Joins the records of another file to a page of entries, with one query for as many entries as memory allows.

import { DEFAULT_PAGE_LIMIT } from "../../../protocol/limits.ts";
import type { Include, Scalar } from "../../../protocol/schemas.ts";
import type { Task } from "../../storage/task.ts";
import { valueAt } from "../columns/record-block.ts";
import { EVERYTHING } from "../pairs/ranges.ts";
import type { BlockReader } from "../record-file/block-reader.ts";
import type { FileSet } from "../schema/file-version.ts";
import { detached } from "../values/byte-strings.ts";
import { valuesOf } from "../values/field-path.ts";
import { isScalar } from "../values/keys.ts";
import { fitsInHeap } from "../work/heap.ts";
import { costOf, isPauseDue } from "../work/pacing.ts";
import type { Account } from "./account.ts";
import { Field } from "./field.ts";
import { IdLists, NO_IDS } from "./id-lists.ts";
import { BY_ID, Matches } from "./matches.ts";
import { idOf, Order, type SortKey } from "./order.ts";
import { blocksOf } from "./scan.ts";
import { SortBuffer } from "./sort-buffer.ts";
import { heapBytesOf, type WorkingMemory } from "./working-memory.ts";

const WHAT = "Including";
const BYTES_PER_ENTRY = 64;
/** In the join's table, and in the query's. */
const BYTES_PER_VALUE = 100;
const BYTES_PER_BUCKET = 400;
const BYTES_PER_ID = 8;
/** The entries of one query leave the rest of the heap to the records that it finds, and to the page. */
const HEADROOM = 24;
const STEP_COST = 4;

export interface Entries {
  reader: BlockReader;
  ids: readonly number[];
  /** Told how many records each entry gets, so that it can stop an answer that will be too large. */
  expect(count: number): void;
}

export interface Joined {
  /** Those that the order reads. */
  fields: string[];
  /** For each entry, the ids of its records in order. */
  lists: IdLists;
}

/** The first records with any of some values, which the same entries have. */
interface Bucket {
  buffer: SortBuffer;
  /** The last record's, so that one with several of the values comes once. */
  key?: SortKey;
  sorted?: SortKey[];
  /** The list of the entries that have no other bucket. */
  list?: number;
}

export function* join(
  files: FileSet,
  entries: Entries,
  name: string,
  include: Include,
  memory: WorkingMemory,
  account?: Account,
): Task<Joined> {
  const order = new Order(include.orderBy, false, `include.${name}.orderBy`);
  const lists = new IdLists(entries.ids.length);
  const releaseWhere = memory.mark();
  const related = yield* Matches.inFile(files, include.file, include.where, { memory, account });
  related.reader.file.requireJson("include");

  const own = new Field(include.from);
  let part = new JoinPart(related, order, include, memory);
  for (const { block, rows } of blocksOf(entries.reader, include.limit === 0 ? [] : entries.ids)) {
    const column = yield* own.columnIn(block);
    for (const row of rows) {
      yield* part.addEntry(valuesOf(valueAt(column, row)));
      if (!part.isFull) continue;
      yield* part.finish(lists, entries);
      part = new JoinPart(related, order, include, memory);
    }
  }
  yield* part.finish(lists, entries);
  // No entry had a value to look for. The account still says how one would be found.
  if (account?.isBlank) account.note((yield* related.having(include.field, [0])).planner.plan(BY_ID, EVERYTHING).scan);
  releaseWhere();
  memory.hold(0, BYTES_PER_ID * lists.idCount, WHAT, include.file);
  return { fields: order.fields, lists };
}

/**
 * Some neighbouring entries, and the one query that serves them. Values share a bucket if the same entries have them.
 * So a record goes into one bucket for a tag that all entries have, and an entry's own values need only one.
 */
class JoinPart {
  private readonly valuesByEntry: (readonly Scalar[])[] = [];
  private readonly bucketNumbers = new Map<Scalar, number>();
  private lastNumber = 0;
  private readonly buckets = new Map<number, Bucket>();
  private readonly limit: number;
  private readonly release: () => void;
  private bytes = 0;

  constructor(
    private readonly related: Matches,
    private readonly order: Order,
    private readonly include: Include,
    private readonly memory: WorkingMemory,
  ) {
    this.limit = include.limit ?? DEFAULT_PAGE_LIMIT;
    this.release = memory.mark();
  }

  get isFull(): boolean {
    return !fitsInHeap(HEADROOM * this.bytes);
  }

  /** Its values leave their buckets for new ones. Those that were together stay together. */
  *addEntry(values: readonly unknown[]): Task<void> {
    const { bucketNumbers, lastNumber: lastOfEarlier } = this;
    const successors = values.length > 1 ? new Map<number, number>() : undefined;
    const kept: Scalar[] = [];
    for (const value of values) {
      if (isPauseDue(STEP_COST + costOf(value))) yield;
      if (!isScalar(value)) continue;
      const old = bucketNumbers.get(value) ?? 0;
      if (old > lastOfEarlier) continue;
      const number = successors?.get(old) ?? ++this.lastNumber;
      successors?.set(old, number);
      kept.push(detached(value));
      bucketNumbers.set(kept[kept.length - 1], number);
      this.hold(heapBytesOf(value) + (old === 0 ? BYTES_PER_VALUE : 0));
    }
    // An array that has been pushed to has room to spare, and its copy has none.
    this.valuesByEntry.push(kept.slice());
    this.hold(BYTES_PER_ENTRY);
    if (isPauseDue(STEP_COST)) yield;
  }

  /** Gives each of its entries a list, and lets go of its memory. */
  *finish(lists: IdLists, entries: Entries): Task<void> {
    const { memory, include } = this;
    const idsBefore = lists.idCount;
    if (this.bucketNumbers.size > 0) yield* this.fillBuckets();
    for (const values of this.valuesByEntry) {
      const list = this.buckets.size > 0 ? yield* this.listFor(values, lists) : NO_IDS;
      entries.expect(lists.giveToNext(list));
      if (isPauseDue(1)) yield;
    }
    this.release();
    memory.hold(0, BYTES_PER_ID * (lists.idCount - idsBefore), WHAT, include.file);
  }

  private *fillBuckets(): Task<void> {
    const { related, order, bucketNumbers, include } = this;
    const theirs = new Field(include.field);
    const matches = yield* related.having(include.field, [...bucketNumbers.keys()]);
    const bucketAt = (number: number): Bucket => this.buckets.get(number) ?? this.newBucket(number);
    yield* matches.forEachBlock(function* (block, rows) {
      const keys = yield* order.keysOf(block, rows);
      const column = yield* theirs.columnIn(block);
      for (const [at, key] of keys.entries()) {
        for (const value of valuesOf(valueAt(column, rows[at]))) {
          if (isPauseDue(STEP_COST + costOf(value))) yield;
          const number = bucketNumbers.get(value as Scalar);
          const bucket = number === undefined ? undefined : bucketAt(number);
          if (!bucket || bucket.key === key) continue;
          bucket.key = key;
          bucket.buffer.add(key);
          if (bucket.buffer.isFull) yield* bucket.buffer.cutBack();
        }
      }
    });
  }

  private *listFor(values: readonly Scalar[], lists: IdLists): Task<number> {
    const buckets = new Set<Bucket>();
    for (const value of values) {
      const bucket = this.buckets.get(this.bucketNumbers.get(value) as number);
      if (bucket) buckets.add(bucket);
      if (isPauseDue(STEP_COST)) yield;
    }
    if (buckets.size === 0) return NO_IDS;
    if (buckets.size > 1) return this.addList(yield* this.firstOfAll(buckets), lists);
    const [bucket] = buckets;
    bucket.list ??= this.addList(yield* sortedKeysOf(bucket), lists);
    return bucket.list;
  }

  private *firstOfAll(buckets: Iterable<Bucket>): Task<SortKey[]> {
    const buffer = new SortBuffer(this.order.items, this.limit, this.include.file);
    const taken = new Set<SortKey>();
    for (const bucket of buckets) {
      for (const key of yield* sortedKeysOf(bucket)) {
        if (isPauseDue(STEP_COST)) yield;
        if (!buffer.wants(key)) break;
        if (taken.has(key)) continue;
        taken.add(key);
        buffer.keep(key);
        if (buffer.isFull) for (const dropped of yield* buffer.cutBack()) taken.delete(dropped);
      }
    }
    return yield* buffer.page();
  }

  private addList(keys: SortKey[], lists: IdLists): number {
    this.hold(BYTES_PER_ID * keys.length);
    return lists.add(keys.map(idOf));
  }

  private newBucket(number: number): Bucket {
    const bucket = { buffer: new SortBuffer(this.order.items, this.limit, this.include.file, this.memory) };
    this.buckets.set(number, bucket);
    this.hold(BYTES_PER_BUCKET);
    return bucket;
  }

  private hold(bytes: number): void {
    this.bytes += bytes;
    this.memory.hold(0, bytes, WHAT, this.include.file);
  }
}

function* sortedKeysOf(bucket: Bucket): Task<SortKey[]> {
  bucket.sorted ??= yield* bucket.buffer.page();
  return bucket.sorted;
}
