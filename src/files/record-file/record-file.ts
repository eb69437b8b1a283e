import { ProtocolError } from "../../../protocol/errors.ts";
import type { Task } from "../../storage/task.ts";
import type { FileVersion } from "../schema/file-version.ts";
import { hasColumns, type RecordSettings } from "../schema/settings.ts";
import { jsonLengthOf } from "../values/write-json.ts";
import type { ResultBudget } from "../work/result-budget.ts";
import { ColumnStore } from "./column-store.ts";
import { encodeRecord } from "./encode-record.ts";
import type { EncodedRecord, RecordChange, RecordStore } from "./record-store.ts";
import { RowStore } from "./row-store.ts";

/** TVFile: records of any length by id. It knows nothing of secondary indexes; `RecordWriter` keeps those in step. */
export class RecordFile {
  readonly store: RecordStore;

  constructor(readonly version: FileVersion<RecordSettings>) {
    this.store = hasColumns(version.settings) ? new ColumnStore(version) : new RowStore(version);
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
    return this.store.has(rid);
  }

  /** In bytes, and of a JSON record as compact text. -1 if there is no such record. */
  *lengthOf(rid: number): Task<number> {
    if (this.store instanceof RowStore) return this.store.lengthOf(rid);
    const block = this.store.blockFrom(rid);
    const row = block?.rowOf(rid) ?? -1;
    return block && row >= 0 ? yield* jsonLengthOf(yield* block.record(row)) : -1;
  }

  /** A record of bytes or text as the wire has it, or null. JSON records are read through a `BlockReader`. */
  fetch(rid: number, budget?: ResultBudget): string | null {
    const span = (this.store as RowStore).bytesOf(rid);
    budget?.spend(span ? span.end - span.start : "null".length, 1);
    const encoding = this.version.settings.encoding === "bytes" ? "base64" : "utf8";
    return span ? span.bytes.toString(encoding, span.start, span.end) : null;
  }

  /** Checks a record from the wire, which came in this parameter. A large one takes a task. */
  encode(record: unknown, parameter: string): EncodedRecord | Task<EncodedRecord> {
    return encodeRecord(record, this.version.settings.encoding, this.version.name, parameter);
  }

  /** The ids must ascend. Answers how many of them were in use. The caller keeps `counter`. */
  write(changes: readonly RecordChange[]): Task<number> {
    return this.store.write(changes);
  }
}
