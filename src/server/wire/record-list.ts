// Stored JSON goes out as it lies, without being made into values and written again.

import { encodeText } from "../../files/values/byte-strings.ts";
import { JsonBytes } from "./json-bytes.ts";
import type { MessageBudget } from "./message-budget.ts";

/** A record's JSON, as a byte string. Undefined for a missing record. */
export type RecordJson = string | undefined;

/** Builds a result that is an array of records, or of entries. */
export class RecordList {
  private readonly json = new JsonBytes();

  constructor(private readonly budget: MessageBudget) {}

  add(record: RecordJson = "null"): void {
    this.addBytes(this.separator + record);
  }

  /** Adds `{rid, record}`, and the members of `more`, which must have one. */
  addEntry(rid: number, record: RecordJson = "null", more?: object): void {
    const end = more ? `,${encodeText(JSON.stringify(more)).slice(1)}` : "}";
    this.addBytes(`${this.separator}{"rid":${rid},"record":${record}${end}`);
  }

  finish(): JsonBytes {
    this.addBytes(this.json.byteLength === 0 ? "[]" : "]");
    return this.json;
  }

  private get separator(): string {
    return this.json.byteLength === 0 ? "[" : ",";
  }

  private addBytes(bytes: string): void {
    this.budget.spendOffHeap(bytes.length);
    this.json.addPiece(bytes);
  }
}

export function oneRecord(record: RecordJson, budget: MessageBudget): JsonBytes {
  const json = new JsonBytes();
  json.addPiece(record ?? "null");
  budget.spendOffHeap(json.byteLength);
  return json;
}
