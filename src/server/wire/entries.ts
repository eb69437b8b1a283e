import type { BlockReader } from "../../files/record-file/block-reader.ts";
import { encodeText } from "../../files/values/byte-strings.ts";
import type { Projection } from "../../files/values/projection.ts";
import type { Task } from "../../storage/task.ts";
import type { JsonBytes } from "./json-bytes.ts";
import type { MessageBudget } from "./message-budget.ts";
import { oneRecord, RecordList } from "./record-list.ts";

/** A record's id, or that and the other members of its entry. */
export type Hit = number | { rid: number };

export interface EntryForm {
  projection?: Projection;
}

/** Writes `[{rid, record, …}]` for records of a JSON file. */
export function* writeEntries(
  reader: BlockReader,
  hits: readonly Hit[],
  { projection }: EntryForm,
  budget: MessageBudget,
): Task<JsonBytes> {
  const list = new RecordList(budget);
  for (const hit of hits) {
    const { rid, ...more } = typeof hit === "number" ? { rid: hit } : hit;
    const json = encodeText(JSON.stringify(yield* reader.record(rid, projection)));
    list.addEntry(rid, json, JSON.stringify(more) === "{}" ? undefined : more);
    yield;
  }
  return list.finish();
}

function* jsonOf(reader: BlockReader, rid: number): Task<string | undefined> {
  yield;
  return reader.find(rid) && encodeText(JSON.stringify(yield* reader.record(rid)));
}

/** The record, or null. */
export function* writeRecord(reader: BlockReader, rid: number, budget: MessageBudget): Task<JsonBytes> {
  return oneRecord(yield* jsonOf(reader, rid), budget);
}

export function* writeRecords(reader: BlockReader, rids: readonly number[], budget: MessageBudget): Task<JsonBytes> {
  const list = new RecordList(budget);
  for (const rid of rids) list.add(yield* jsonOf(reader, rid));
  return list.finish();
}
