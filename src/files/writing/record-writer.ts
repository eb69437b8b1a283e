import { ProtocolError } from "../../../protocol/errors.ts";
import { MEBIBYTE } from "../../../protocol/limits.ts";
import { isTask, resultOf, type Task } from "../../storage/task.ts";
import { ColumnBlock } from "../columns/column-block.ts";
import type { RecordBlock } from "../columns/record-block.ts";
import { blameItem } from "../index-file/index-rules.ts";
import { BlockReader } from "../record-file/block-reader.ts";
import { RecordFile } from "../record-file/record-file.ts";
import type { RecordChange } from "../record-file/record-store.ts";
import type { NumberedRecord } from "../record-file/secondary-index.ts";
import { type EditableFileSet, ofKind } from "../schema/file-version.ts";
import { Projection } from "../values/projection.ts";
import { atItem } from "../work/for-each-item.ts";
import { fitsInHeap, MAX_HEAP_BYTES_PER_BYTE } from "../work/heap.ts";
import { isPauseDue } from "../work/pacing.ts";
import { MaintainedIndex, type Revision } from "./maintained-index.ts";

/** A batch ends at this much of new records, or of blocks that the old ones keep in memory. */
const BATCH_BYTES = MEBIBYTE;
const BATCH_READ_BYTES = 8 * MEBIBYTE;
/** The old records are parsed, and lie on the heap beside the request, so they get only this share of its room. */
const READ_HEAP_SHARE = 1 / 4;
const BYTES_PER_REMOVAL = 16;
const RECORD_COST = 10;
const ENCODING_COST_PER_BYTE = 0.125;

/** What becomes of some records. */
export interface Edit {
  /** In ascending order, and none twice. */
  rids: readonly number[];
  /** The parameter that the new contents came in. */
  parameter: string;
  /** If `revise` takes the stored record: the fields that it looks at. It must pass on the others as they are. */
  reads?: readonly string[];
  /**
   * The record for the id at this position, or a task that gives it. Undefined removes it. One that would read back as
   * the stored record does is not written, and `stored` itself is not even encoded.
   */
  revise(position: number, stored: unknown): unknown;
}

type Batch = (Revision & RecordChange)[];

/** Changes a record file and its secondary indexes together. */
export class RecordWriter {
  readonly records: RecordFile;
  readonly indexes: readonly MaintainedIndex[];

  constructor(files: EditableFileSet, name: string) {
    const version = ofKind(files.edit(name), "vfile");
    this.records = new RecordFile(version);
    this.indexes = version.boundIndexes.map((index) => new MaintainedIndex(files, index));
  }

  /** `false` if the id is in use. */
  insert(rid: number, record: unknown): Task<boolean> {
    return this.storeIf(!this.records.has(rid), rid, record);
  }

  /** `false` if the id is not in use. */
  restore(rid: number, record: unknown): Task<boolean> {
    return this.storeIf(this.records.has(rid), rid, record);
  }

  *append(records: readonly unknown[]): Task<number[]> {
    const rids = records.map((_, item) => this.newId(item, item));
    yield* this.applyItems({ rids, parameter: "records", revise: (item) => records[item] }, (item) => item);
    return rids;
  }

  /** The ids must ascend. Answers how many were in use. */
  delete(rids: readonly number[]): Task<number> {
    return this.apply({ rids, parameter: "rid", revise: () => undefined });
  }

  /** The id for this item of `records`, after `earlier` other new ones. */
  newId(earlier: number, item: number): number {
    const { counter, name: file } = this.records.version;
    if (earlier < Number.MAX_SAFE_INTEGER - counter) return counter + earlier + 1;
    const message = `"${file}" has used the highest record id, 2^53-1. Insert under an id of your choice.`;
    throw atItem(new ProtocolError("LimitExceeded", message, { file, limit: "id" }), "records", item);
  }

  /** As `apply`, where the parameter is a list. An error says which item was refused. */
  *applyItems(edit: Edit, itemAt: (position: number) => number): Task<void> {
    const { rids, parameter, reads } = edit;
    const highestStored = this.records.version.counter;
    let latest = 0;
    const revise = (position: number, stored: unknown): unknown => {
      latest = position;
      return edit.revise(position, stored);
    };
    try {
      yield* this.apply({ rids, parameter, reads, revise });
    } catch (error) {
      if (!(error instanceof ProtocolError)) throw error;
      const { rid, holder = 0 } = error.details;
      const holderPosition = rids.indexOf(holder);
      if (holderPosition >= 0) blameItem(error, parameter, itemAt(holderPosition));
      if (holder > highestStored) error.details.holder = undefined;
      const position = rid === undefined ? -1 : rids.indexOf(rid);
      throw atItem(error, parameter, itemAt(position < 0 ? latest : position));
    }
  }

  /** Answers how many stored records it replaced or removed. Unique indexes judge only the outcome of the whole edit. */
  *apply(edit: Edit): Task<number> {
    const { version } = this.records;
    let found = 0;
    for (let next = 0; next < edit.rids.length; ) {
      const batch: Batch = [];
      next = yield* this.gather(edit, next, batch);
      if (batch.length === 0) continue;
      found += yield* this.records.write(batch);
      const last = batch[batch.length - 1];
      if (last.record !== undefined && last.rid > version.counter) version.setCounter(last.rid);
      for (const maintained of this.indexes) {
        const { dropped, added } = yield* maintained.changesFor(batch);
        if (dropped.length > 0) yield* maintained.index.drop(dropped);
        // A later batch may yet give up a value that this one takes.
        if (maintained.isUnique && dropped.length > 0 && next < edit.rids.length) {
          for (const { rid } of added) maintained.deferred.push(rid);
        } else if (added.length > 0) {
          yield* maintained.index.add(added);
        }
        if (isPauseDue(batch.length)) yield;
      }
    }
    for (const maintained of this.indexes) if (maintained.deferred.length > 0) yield* this.addDeferred(maintained);
    return found;
  }

  private *storeIf(isAllowed: boolean, rid: number, record: unknown): Task<boolean> {
    if (isAllowed) yield* this.apply({ rids: [rid], parameter: "record", revise: () => record });
    // A bad record is an error either way.
    else yield* resultOf(this.records.encode(record, "record"));
    return isAllowed;
  }

  /** Fills one batch from this position of the edit on, and answers where it ends. */
  private *gather(edit: Edit, from: number, batch: Batch): Task<number> {
    const { rids, reads } = edit;
    const { counter } = this.records.version;
    const needsStored = rids[from] <= counter && (reads || this.indexes.length > 0);
    const fields = needsStored ? this.indexes.flatMap((index) => index.fields).concat(reads ?? []) : undefined;
    const stored = fields && new BatchReader(this.records, fields, reads !== undefined);
    let position = from;
    for (let bytes = 0; position < rids.length && bytes < BATCH_BYTES && !stored?.isFull; position++) {
      const rid = rids[position];
      const reading = rid <= counter ? stored?.read(rid) : undefined;
      const before = reading && (yield* reading);
      let record = edit.revise(position, before);
      if (isTask(record)) record = yield* record;
      const isLeftAlone = record !== undefined && record === before;
      const encoding = record === undefined || isLeftAlone ? undefined : this.records.encode(record, edit.parameter);
      const encoded = isTask(encoding) ? yield* encoding : encoding;
      if (!isLeftAlone) batch.push({ rid, before, record, encoded });
      const length = encoded?.length ?? BYTES_PER_REMOVAL;
      bytes += length;
      if (isPauseDue(RECORD_COST + ENCODING_COST_PER_BYTE * length)) yield;
    }
    return position;
  }

  private *addDeferred({ index, fields, deferred }: MaintainedIndex): Task<void> {
    for (let next = 0; next < deferred.length; ) {
      const stored = new BatchReader(this.records, fields);
      const batch: NumberedRecord[] = [];
      for (; next < deferred.length && !stored.isFull; next++) {
        batch.push({ rid: deferred[next], record: yield* stored.read(deferred[next]) as Task<unknown> });
        if (isPauseDue(RECORD_COST)) yield;
      }
      yield* index.add(batch);
    }
    deferred.length = 0;
  }
}

/** Reads the stored records of one batch, whole or only in some fields, and counts the memory that they may hold. */
class BatchReader {
  private readonly reader: BlockReader;
  private madeProjection: Projection | undefined;
  private block: RecordBlock | undefined;
  private heldBytes = 0;

  constructor(
    records: RecordFile,
    private readonly fields: string[],
    private readonly keepsRest = false,
  ) {
    this.reader = new BlockReader(records);
  }

  get isFull(): boolean {
    const { heldBytes } = this;
    return heldBytes >= BATCH_READ_BYTES || !fitsInHeap((MAX_HEAP_BYTES_PER_BYTE * heldBytes) / READ_HEAP_SHARE);
  }

  /** Undefined if there is no such record. */
  read(rid: number): Task<unknown> | undefined {
    const block = this.reader.find(rid);
    if (!block) return undefined;
    if (block !== this.block) this.heldBytes += block.size;
    this.block = block;
    const row = block.rowOf(rid);
    if (!this.keepsRest) return block.record(row, this.projection);
    return block instanceof ColumnBlock && block.isOneHugeRecord
      ? block.recordToEdit(row, this.projection)
      : block.record(row);
  }

  private get projection(): Projection {
    this.madeProjection ??= new Projection(this.fields);
    return this.madeProjection;
  }
}
