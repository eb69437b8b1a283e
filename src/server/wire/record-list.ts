// Stored JSON goes out as it lies, without being parsed and written again. Its sector's checksum vouches for it.

import type { Span } from "../../btree/cell.ts";
import { JsonBytes } from "./json-bytes.ts";
import type { MessageBudget } from "./message-budget.ts";

/** A record's JSON, as stored bytes or as text. Undefined for a missing record. */
export type RecordJson = Span | string | undefined;

/** Builds a result that is an array of records, or of entries. A span is copied at once. */
export class RecordList {
  private readonly json = new JsonBytes();
  private spentBytes = 0;

  constructor(private readonly budget: MessageBudget) {
    this.json.write("[");
  }

  add(record: RecordJson): void {
    this.startElement();
    writeRecord(record, this.json);
    this.spend();
  }

  /** Adds `{rid, record}`, and the members of `more`, which must have one. */
  addEntry(rid: number, record: RecordJson, more?: object): void {
    const { json } = this;
    this.startElement();
    json.write('{"rid":');
    json.writeInteger(rid);
    json.write(',"record":');
    writeRecord(record, json);
    json.write(more ? `,${JSON.stringify(more).slice(1)}` : "}");
    this.spend();
  }

  finish(): JsonBytes {
    this.json.write("]");
    this.spend();
    return this.json;
  }

  private startElement(): void {
    if (this.spentBytes > 0) this.json.write(",");
  }

  private spend(): void {
    this.budget.spendOffHeap(this.json.byteLength - this.spentBytes);
    this.spentBytes = this.json.byteLength;
  }
}

/** A result that is one record. */
export function oneRecord(record: RecordJson, budget: MessageBudget): JsonBytes {
  const json = new JsonBytes();
  writeRecord(record, json);
  budget.spendOffHeap(json.byteLength);
  return json;
}

function writeRecord(record: RecordJson, json: JsonBytes): void {
  if (typeof record === "object") json.copy(record.bytes, record.start, record.end);
  else json.write(record ?? "null");
}
