// Joins the records of another file to a page of entries, with one query for the whole page.

import { DEFAULT_PAGE_LIMIT } from "../../../protocol/limits.ts";
import type { Include, Scalar } from "../../../protocol/schemas.ts";
import type { Task } from "../../storage/task.ts";
import { valueAt } from "../columns/record-block.ts";
import type { BlockReader } from "../record-file/block-reader.ts";
import type { FileSet } from "../schema/file-version.ts";
import { detached } from "../values/byte-strings.ts";
import { valuesOf } from "../values/field-path.ts";
import { isScalar } from "../values/keys.ts";
import { listIn } from "../work/list-map.ts";
import { costOf, isPauseDue } from "../work/pacing.ts";
import { Field } from "./field.ts";
import { Matches } from "./matches.ts";
import { idOf, Order, type SortKey } from "./order.ts";
import { blocksOf } from "./scan.ts";
import { SortBuffer } from "./sort-buffer.ts";
import { heapBytesOf, type WorkingMemory } from "./working-memory.ts";

const BYTES_PER_BUFFER = 200;

export interface Joined {
  reader: BlockReader;
  order: Order;
  /** For each entry, the ids of its records in order. Entries with the same one value in `from` share a list. */
  ids: number[][];
}

/** The records of the entries that have certain values. */
interface Bucket {
  buffer: SortBuffer;
  /** The last record's, so that one with several of the values comes once. */
  key?: SortKey;
  ids?: number[];
}

export function* join(
  files: FileSet,
  entries: { reader: BlockReader; ids: readonly number[] },
  name: string,
  { file, field, from, where, orderBy, limit = DEFAULT_PAGE_LIMIT }: Include,
  memory: WorkingMemory,
): Task<Joined> {
  const order = new Order(orderBy, false, `include.${name}.orderBy`);
  const related = yield* Matches.inFile(files, file, where, memory);
  related.reader.file.requireJson("include");

  const buckets: Bucket[] = [];
  const shared = new Map<unknown, Bucket>();
  const byValue = new Map<Scalar, Bucket[]>();
  const own = new Field(from);
  for (const { block, rows } of blocksOf(entries.reader, entries.ids)) {
    const column = yield* own.columnIn(block);
    for (const row of rows) {
      const values = detached(valueAt(column, row));
      const known = shared.get(values);
      const bucket = known ?? { buffer: new SortBuffer(order.items, limit, file, memory) };
      buckets.push(bucket);
      if (isScalar(values)) shared.set(values, bucket);
      for (const value of known ? [] : valuesOf(values)) {
        if (isScalar(value)) listIn(byValue, detached(value)).push(bucket);
        memory.hold(1, BYTES_PER_BUFFER + heapBytesOf(value), "Including", file);
        if (isPauseDue(costOf(value))) yield;
      }
      if (isPauseDue(4)) yield;
    }
  }

  const theirs = new Field(field);
  const matches = yield* related.having(field, limit === 0 ? [] : [...byValue.keys()]);
  yield* matches.forEachBlock(function* (block, rows) {
    const keys = yield* order.keysOf(block, rows);
    const column = yield* theirs.columnIn(block);
    for (const [at, key] of keys.entries()) {
      for (const value of valuesOf(valueAt(column, rows[at]))) {
        for (const bucket of byValue.get(value as Scalar) ?? []) {
          if (bucket.key !== key) bucket.buffer.add(key);
          bucket.key = key;
          if (bucket.buffer.isFull) yield* bucket.buffer.cutBack();
          if (isPauseDue(4)) yield;
        }
        if (isPauseDue(costOf(value))) yield;
      }
    }
  });
  const ids: number[][] = [];
  for (const bucket of buckets) {
    bucket.ids ??= (yield* bucket.buffer.page()).map(idOf);
    ids.push(bucket.ids);
    if (isPauseDue(4)) yield;
  }
  return { reader: related.reader, order, ids };
}
