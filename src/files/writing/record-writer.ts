import { ProtocolError } from "../../../protocol/errors.ts";
import { MEBIBYTE } from "../../../protocol/limits.ts";
import type { Task } from "../../storage/task.ts";
import { RecordFile } from "../record-file/record-file.ts";
import { RecordReader } from "../record-file/record-reader.ts";
import { type EncodedRecord, encodeRecord } from "../record-file/records.ts";
import type { NumberedRecord, SecondaryIndex } from "../record-file/secondary-index.ts";
import { type EditableFileSet, ofKind } from "../schema/file-version.ts";
import { atItem } from "../work/for-each-item.ts";
import { isPauseDue, TREE_STEP_COST } from "../work/pacing.ts";
import { openSecondaryIndex } from "./secondary-indexes.ts";

/** Indexes hear of about this much JSON at a time. */
const BATCH_BYTES = MEBIBYTE;
const ENCODING_COST_PER_BYTE = 0.125;

/** Changes a record file and the files bound to it together. */
export class RecordWriter {
  readonly records: RecordFile;
  private readonly indexes: SecondaryIndex[];

  constructor(files: EditableFileSet, name: string) {
    const version = ofKind(files.edit(name), "vfile");
    this.records = new RecordFile(version);
    this.indexes = version.boundIndexes.map((index) => openSecondaryIndex(files.edit(index)));
  }

  /** `false` if the id is in use. */
  *insert(rid: number, record: unknown): Task<boolean> {
    const bytes = this.encode(record, "record");
    if (this.records.lengthOf(rid) >= 0) return false;
    yield* this.store(rid, record, bytes);
    return true;
  }

  /** `false` if the id is not in use. */
  *restore(rid: number, record: unknown): Task<boolean> {
    const bytes = this.encode(record, "record");
    if ((yield* this.delete([rid])) === 0) return false;
    yield* this.store(rid, record, bytes);
    return true;
  }

  *append(records: readonly unknown[]): Task<number[]> {
    const { version } = this.records;
    const firstId = version.counter + 1;
    const rids: number[] = [];
    try {
      while (rids.length < records.length) {
        const batch: NumberedRecord[] = [];
        for (let batchBytes = 0; rids.length < records.length && batchBytes < BATCH_BYTES; ) {
          const record = records[rids.length];
          const rid = this.checkNewId(firstId + rids.length);
          const bytes = this.encode(record, "records");
          const rest = this.records.insert(rid, bytes);
          if (rest) yield* rest;
          batch.push({ rid, record });
          rids.push(rid);
          batchBytes += bytes.length;
          if (isPauseDue(TREE_STEP_COST + ENCODING_COST_PER_BYTE * bytes.length)) yield;
        }
        for (const index of this.indexes) yield* index.add(batch);
      }
    } catch (error) {
      const refused = error instanceof ProtocolError ? error.details.rid : undefined;
      throw atItem(error, "records", refused === undefined ? rids.length : refused - firstId);
    }
    if (rids.length > 0) version.setCounter(firstId + rids.length - 1);
    return rids;
  }

  /** The ids must ascend. Answers how many were in use. */
  *delete(rids: readonly number[]): Task<number> {
    let deleted = 0;
    for (let from = 0, to = 0; from < rids.length; from = to) {
      to = this.indexes.length === 0 ? rids.length : yield* this.dropFromIndexes(rids, from);
      // From the last, since a cell that goes moves those behind it.
      for (let position = to - 1; position >= from; position--) {
        if (yield* this.records.delete(rids[position])) deleted++;
        if (isPauseDue(2 * TREE_STEP_COST)) yield;
      }
    }
    return deleted;
  }

  /** Takes one batch of the ids, and answers where it ends. */
  private *dropFromIndexes(rids: readonly number[], from: number): Task<number> {
    const reader = new RecordReader(this.records);
    const batch: NumberedRecord[] = [];
    let position = from;
    for (let batchBytes = 0; position < rids.length && batchBytes < BATCH_BYTES; position++) {
      const stored = reader.find(rids[position]);
      if (stored) batch.push({ rid: stored.rid, record: yield* stored.parse() });
      batchBytes += stored ? stored.end - stored.start : 0;
      if (isPauseDue(1)) yield;
    }
    for (const index of batch.length > 0 ? this.indexes : []) yield* index.drop(batch);
    return position;
  }

  private *store(rid: number, record: unknown, bytes: EncodedRecord): Task<void> {
    const { version } = this.records;
    const rest = this.records.insert(rid, bytes);
    if (rest) yield* rest;
    if (rid > version.counter) version.setCounter(rid);
    for (const index of this.indexes) yield* index.add([{ rid, record }]);
  }

  private checkNewId(rid: number): number {
    if (rid <= Number.MAX_SAFE_INTEGER) return rid;
    const file = this.records.version.name;
    const message = `"${file}" has used the highest record id, 2^53-1. Insert under an id of your choice.`;
    throw new ProtocolError("LimitExceeded", message, { file, limit: "id" });
  }

  /** `parameter` is the one that the record came in. */
  private encode(record: unknown, parameter: string): EncodedRecord {
    const { name, settings } = this.records.version;
    return encodeRecord(record, settings.encoding, name, parameter);
  }
}
