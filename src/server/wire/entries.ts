// Writes JSON records into a result, a few at a time, so that a large result never lies on the heap whole.

import { MAX_BLOCK_BYTES, type RecordBlock } from "../../files/columns/record-block.ts";
import type { BlockReader } from "../../files/record-file/block-reader.ts";
import type { Members } from "../../files/values/members.ts";
import type { Projection } from "../../files/values/projection.ts";
import { isLarge, writeInPieces } from "../../files/values/write-json.ts";
import type { Task } from "../../storage/task.ts";
import { EntryPacker } from "./entry-packer.ts";
import { JsonBytes } from "./json-bytes.ts";
import type { MessageBudget } from "./message-budget.ts";

/** A larger item of a list is written in pieces, so it may hold a `JsonText`. */
export const MAX_UNPIECED_BYTES = 2 * MAX_BLOCK_BYTES;

/** A record's id, or that and the other members of its entry. */
export type Hit = number | { rid: number };

/** What the entry at a position includes, and about the length of that as JSON. */
export type IncludedAt = (position: number) => Task<{ included: Members; size: number }>;

export function ridOf(hit: Hit): number {
  return typeof hit === "number" ? hit : hit.rid;
}

export interface EntryForm {
  includedAt?: IncludedAt;
  projection?: Projection;
  /** As `vfile/queryPacked` answers. The hits are then only ids. */
  isPacked?: boolean;
}

/** Builds a result that is an array. */
class ListWriter {
  private readonly json = new JsonBytes();
  /** Those that have not been written out. */
  items: unknown[] = [];
  private itemsSize = 0;

  constructor(private readonly budget: MessageBudget) {}

  /** For after `items` has grown by about this much JSON. Answers a task when it is time to write them out. */
  grewBy(size: number): Task<void> | undefined {
    this.itemsSize += size;
    return this.itemsSize > MAX_BLOCK_BYTES ? this.flush() : undefined;
  }

  *finish(): Task<JsonBytes> {
    const isAll = this.json.byteLength === 0;
    if (!isAll) yield* this.flush();
    const before = this.json.byteLength;
    this.json.write(isAll ? JSON.stringify(this.items) : "]");
    this.budget.spendOffHeap(this.json.byteLength - before);
    return this.json;
  }

  private *flush(): Task<void> {
    const { items, json } = this;
    const before = json.byteLength;
    this.items = [];
    for (const piece of this.itemsSize > MAX_UNPIECED_BYTES ? items.map((item) => [item]) : [items]) {
      if (piece.length === 0) continue;
      json.write(json.byteLength === 0 ? "[" : ",");
      if (piece.length === 1) yield* writeInPieces(piece[0], json);
      else json.write(JSON.stringify(piece).slice(1, -1));
    }
    this.itemsSize = 0;
    this.budget.spendOffHeap(json.byteLength - before);
    yield;
  }
}

function sizeOfRecordIn(block: RecordBlock | undefined): number {
  return block ? block.size / block.count : "null".length;
}

/** Writes `[{rid, record, …}]`. */
export function* writeEntries(
  reader: BlockReader,
  hits: readonly Hit[],
  { projection, isPacked, includedAt }: EntryForm,
  budget: MessageBudget,
): Task<JsonBytes> {
  const list = new ListWriter(budget);
  const packer = isPacked ? new EntryPacker() : undefined;
  for (let position = 0; position < hits.length; position++) {
    const hit = hits[position];
    const rid = ridOf(hit);
    const block = reader.get(rid);
    const record = yield* block.record(block.rowOf(rid), projection);
    let size = typeof hit !== "number" && isLarge(hit) ? Number.POSITIVE_INFINITY : sizeOfRecordIn(block);
    if (packer) {
      packer.pack(rid, record, list.items);
    } else {
      const entry: Members = typeof hit === "number" ? { rid, record } : Object.assign({ rid, record }, hit);
      if (includedAt) {
        const related = yield* includedAt(position);
        entry.included = related.included;
        size += related.size;
      }
      list.items.push(entry);
    }
    const flush = list.grewBy(size);
    if (flush) yield* flush;
  }
  return yield* list.finish();
}

/** Writes the records, with null for each that is missing. */
export function* writeRecords(reader: BlockReader, rids: readonly number[], budget: MessageBudget): Task<JsonBytes> {
  const list = new ListWriter(budget);
  for (const rid of rids) {
    const block = reader.find(rid);
    const record = block ? yield* block.record(block.rowOf(rid)) : null;
    list.items.push(record);
    const flush = list.grewBy(sizeOfRecordIn(block));
    if (flush) yield* flush;
  }
  return yield* list.finish();
}

/** Writes the record, or null. */
export function* writeRecord(reader: BlockReader, rid: number, budget: MessageBudget): Task<JsonBytes> {
  const block = reader.find(rid);
  const record = block ? yield* block.record(block.rowOf(rid)) : null;
  const json = new JsonBytes();
  if (sizeOfRecordIn(block) > MAX_BLOCK_BYTES) yield* writeInPieces(record, json);
  else json.write(JSON.stringify(record));
  budget.spendOffHeap(json.byteLength);
  return json;
}
