import type { Task } from "../../storage/task.ts";
import { BlockReader } from "../record-file/block-reader.ts";
import type { FileSet } from "../schema/file-version.ts";
import { isObject } from "../values/members.ts";
import { forEachItem } from "../work/for-each-item.ts";
import { isPauseDue } from "../work/pacing.ts";
import type { KeyValue, RecordKey } from "./record-key.ts";
import type { RecordWriter } from "./record-writer.ts";

const KEY_COST = 4;

export interface Put {
  records: readonly unknown[];
  key: RecordKey;
  merge: boolean;
}

/** What the records with one key come to, and the position of the last of them. */
interface Outcome {
  rid: number;
  record: unknown;
  item: number;
}

/** Replaces the stored record that has each record's key, or else appends the record. Answers the ids. */
export function* putRecords(files: FileSet, writer: RecordWriter, { records, key, merge }: Put): Task<number[]> {
  const combine = (older: unknown, newer: unknown): unknown =>
    merge && isObject(older) ? { ...older, ...(newer as object) } : newer;

  const byKey = new Map<KeyValue, Outcome>();
  const byItem: Outcome[] = [];
  yield* forEachItem(records, "records", (record) => {
    const value = key.valueIn(record, "records");
    let outcome = byKey.get(value);
    if (outcome) {
      outcome.record = combine(outcome.record, record);
      outcome.item = byItem.length;
    } else {
      outcome = { rid: 0, record, item: byItem.length };
      byKey.set(value, outcome);
    }
    byItem.push(outcome);
  });

  const stored = yield* key.find(files, new BlockReader(writer.records), byKey.keys());
  const byId = new Map<number, Outcome>();
  let newCount = 0;
  for (const [value, outcome] of byKey) {
    outcome.rid = stored.get(value) ?? writer.newId(newCount++, outcome.item);
    byId.set(outcome.rid, outcome);
    if (isPauseDue(KEY_COST)) yield;
  }

  const rids = Array.from(new Float64Array(byId.keys()).sort());
  const outcomeAt = (position: number): Outcome => byId.get(rids[position]) as Outcome;
  yield* writer.applyItems(
    { rids, parameter: "records", readsStored: merge, revise: (at, older) => combine(older, outcomeAt(at).record) },
    (at) => outcomeAt(at).item,
  );
  return byItem.map(({ rid }) => rid);
}
