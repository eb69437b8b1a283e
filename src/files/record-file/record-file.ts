import { ProtocolError } from "../../../protocol/errors.ts";
import { limits } from "../../../protocol/limits.ts";
import { Cell, type Span } from "../../btree/cell.ts";
import type { Task } from "../../storage/task.ts";
import { PairTree } from "../pairs/pair-tree.ts";
import type { FileVersion } from "../schema/file-version.ts";
import type { RecordSettings } from "../schema/settings.ts";
import { noValueCodec } from "../values/codecs.ts";
import { appendId, idEnd, readId } from "../values/ids.ts";
import { isPauseDue, spend, TREE_STEP_COST } from "../work/pacing.ts";
import type { ResultBudget } from "../work/result-budget.ts";
import { decodeRecord, type EncodedRecord, encodeRecord } from "./records.ts";

/** Cells: record id, then as payload either 0 and the record, or the length of a record that is in chunks. */
const RECORDS = 0;
/** Cells: record id and chunk number, then that part of the record as payload. */
const CHUNKS = 1;
/** Two of these, with their ids, fill a sector. */
const CHUNK_BYTES = 4064;
const CHUNK_COST = 4 * TREE_STEP_COST;

const cell = new Cell();

export function chunkCountOf(length: number): number {
  return length <= CHUNK_BYTES ? 0 : Math.ceil(length / CHUNK_BYTES);
}

/** A record to store under an id, or without one the removal of that id. */
export interface RecordChange {
  rid: number;
  encoded?: EncodedRecord;
}

/** TVFile: records of any length by id. It knows nothing of bound indexes; `RecordWriter` keeps those in step. */
export class RecordFile {
  constructor(readonly version: FileVersion<RecordSettings>) {}

  /** Pairs whose `lr` is a record's id. */
  get ids(): PairTree {
    return new PairTree(this.version.trees[RECORDS], noValueCodec);
  }

  get chunkCount(): number {
    return this.version.trees[CHUNKS].count;
  }

  get isJson(): boolean {
    return this.version.settings.encoding === "json";
  }

  requireJson(what: string): void {
    const { name: file, settings } = this.version;
    if (this.isJson) return;
    const message = `${what} needs a JSON record file, and "${file}" holds ${settings.encoding}. Use one with the encoding "json".`;
    throw new ProtocolError("WrongFileKind", message, { file });
  }

  has(rid: number): boolean {
    return this.lengthOf(rid) >= 0;
  }

  /** Checks a record from the wire, which came in this parameter. The answer's `length` is about its size in bytes. */
  encode(record: unknown, parameter: string): EncodedRecord {
    return encodeRecord(record, this.version.settings.encoding, this.version.name, parameter);
  }

  /** The ids must ascend. Answers how many of them were in use. The caller keeps `counter`. */
  *write(changes: readonly RecordChange[]): Task<number> {
    let found = 0;
    for (const { rid, encoded } of changes) {
      if (yield* this.delete(rid)) found++;
      const rest = encoded !== undefined && this.insert(rid, encoded);
      if (rest) yield* rest;
      if (isPauseDue(2 * TREE_STEP_COST)) yield;
    }
    return found;
  }

  /** -1 if there is no such record. */
  lengthOf(rid: number): number {
    const head = this.headOf(rid);
    return head ? readId(head.bytes, head.start) || head.end - idEnd(head.bytes, head.start) : -1;
  }

  /** The record as the wire has it, or null. */
  fetch(rid: number, budget?: ResultBudget): unknown {
    const span = this.bytesOf(rid);
    budget?.spend(span ? span.end - span.start : "null".length, 1);
    const { encoding } = this.version.settings;
    try {
      return span ? decodeRecord(span, encoding) : null;
    } catch (error) {
      throw error instanceof SyntaxError ? this.malformed(rid) : error;
    }
  }

  bytesOf(rid: number): Span | undefined {
    const head = this.headOf(rid);
    if (!head) return undefined;
    const chunkedLength = readId(head.bytes, head.start);
    if (chunkedLength > 0) return this.joinChunks(rid, chunkedLength);
    head.start++;
    return head;
  }

  /** Stores a record under an id that is free. It answers a task if there is more to do. The caller keeps `counter`. */
  insert(rid: number, record: EncodedRecord): Task<void> | undefined {
    const isInline = typeof record === "string" || chunkCountOf(record.length) === 0;
    const keyLength = appendId(cell.clear(), rid).length;
    appendId(cell, isInline ? 0 : record.length);
    if (typeof record === "string") cell.length += cell.bytes.write(record, cell.length);
    else if (isInline) cell.append(record, 0, record.length);
    if (!this.version.insert(RECORDS, cell, keyLength)) throw this.malformed(rid);
    return isInline ? undefined : this.insertChunks(rid, record);
  }

  /** `false` if the id is not in use. */
  *delete(rid: number): Task<boolean> {
    const length = this.chunkCount === 0 ? 0 : this.lengthOf(rid);
    for (let chunk = chunkCountOf(length) - 1; chunk >= 0; chunk--) {
      this.version.remove(CHUNKS, chunkKey(rid, chunk));
      if (isPauseDue(CHUNK_COST)) yield;
    }
    return this.version.remove(RECORDS, appendId(cell.clear(), rid));
  }

  private *insertChunks(rid: number, record: Buffer): Task<void> {
    for (let start = 0; start < record.length; start += CHUNK_BYTES) {
      chunkKey(rid, start / CHUNK_BYTES).append(record, start, Math.min(start + CHUNK_BYTES, record.length));
      this.version.insert(CHUNKS, cell);
      if (isPauseDue(CHUNK_COST)) yield;
    }
  }

  private headOf(rid: number): Span | undefined {
    const head = payloadOf(this.version.trees[RECORDS].findNumbered(appendId(cell.clear(), rid), rid, readId));
    if (head && !(readId(head.bytes, head.start) <= limits.recordBytes)) throw this.malformed(rid);
    return head;
  }

  malformed(rid: number): ProtocolError {
    return this.version.sectors.damageAt(this.version.trees[RECORDS].sector, `record ${rid} is malformed`);
  }

  private joinChunks(rid: number, length: number): Span {
    const bytes = Buffer.allocUnsafe(length);
    for (let chunk = 0, filled = 0; filled < length; chunk++) {
      const part = payloadOf(this.version.trees[CHUNKS].find(chunkKey(rid, chunk)));
      if (!part || part.end - part.start !== Math.min(CHUNK_BYTES, length - filled)) {
        throw this.version.sectors.damageAt(this.version.trees[CHUNKS].sector, `part of record ${rid} is missing`);
      }
      filled += part.bytes.copy(bytes, filled, part.start, part.end);
      spend(CHUNK_COST);
    }
    return { bytes, start: 0, end: length };
  }
}

/** What follows the key that was just looked up. */
function payloadOf(span: Span | undefined): Span | undefined {
  if (span) span.start += cell.length;
  return span;
}

function chunkKey(rid: number, chunk: number): Cell {
  return appendId(appendId(cell.clear(), rid), chunk);
}
