import type { Task } from "../../storage/task.ts";
import { BlockReader } from "../record-file/block-reader.ts";
import type { FileSet } from "../schema/file-version.ts";
import { isObject, type Members, merged } from "../values/members.ts";
import { forEachItem } from "../work/for-each-item.ts";
import { listIn } from "../work/list-map.ts";
import { isPauseDue } from "../work/pacing.ts";
import type { KeyValue, RecordKey } from "./record-key.ts";
import type { RecordWriter } from "./record-writer.ts";

const KEY_COST = 4;

export interface Put {
  records: readonly unknown[];
  key: RecordKey;
  merge: boolean;
  /** Skips a record whose key is stored already, or came earlier in the call. */
  ifAbsent?: boolean;
}

/** The position of the last record with one key that counts. There may be one for each record, so it is kept small. */
interface Outcome {
  rid: number;
  item: number;
}

/** Replaces the stored record that has each record's key, or else appends the record. Answers the ids. */
export function* putRecords(files: FileSet, writer: RecordWriter, put: Put): Task<number[]> {
  const { key, merge, ifAbsent = false } = put;
  // Only an object has a key.
  const records = put.records as readonly Members[];
  const byKey = new Map<KeyValue, Outcome>();
  const byItem: Outcome[] = [];
  const mergedBefore = new Map<Outcome, Members[]>();
  yield* forEachItem(records, "records", (record) => {
    const value = key.valueIn(record, "records");
    let outcome = byKey.get(value);
    if (!outcome) {
      outcome = { rid: 0, item: byItem.length };
      byKey.set(value, outcome);
    } else if (!ifAbsent) {
      if (merge) listIn(mergedBefore, outcome).push(records[outcome.item]);
      outcome.item = byItem.length;
    }
    byItem.push(outcome);
  });

  const stored = yield* key.find(files, new BlockReader(writer.records), byKey.keys());
  const byId = new Map<number, Outcome>();
  let newCount = 0;
  for (const [value, outcome] of byKey) {
    const storedId = stored.get(value);
    outcome.rid = storedId ?? writer.newId(newCount++, outcome.item);
    if (!ifAbsent || storedId === undefined) byId.set(outcome.rid, outcome);
    if (isPauseDue(KEY_COST)) yield;
  }

  const rids = Array.from(new Float64Array(byId.keys()).sort());
  const outcomeAt = (position: number): Outcome => byId.get(rids[position]) as Outcome;
  const revise = (position: number, older: unknown): unknown => {
    const outcome = outcomeAt(position);
    const record = records[outcome.item];
    if (!merge) return record;
    const parts = [...(mergedBefore.get(outcome) ?? []), record];
    if (isObject(older)) return merged([older, ...parts]);
    return parts.length === 1 ? record : merged(parts);
  };
  yield* writer.applyItems(
    { rids, parameter: "records", reads: merge ? [] : undefined, revise },
    (at) => outcomeAt(at).item,
  );
  return byItem.map(({ rid }) => rid);
}
