import type { Task } from "../../storage/task.ts";
import { costOfLength, isPauseDue } from "../work/pacing.ts";
import { Projection } from "./json/projection.ts";
import type { RecordReader } from "./record-reader.ts";

/** The records of a JSON file as they go into a result: their stored text, or with `select` some fields of it. */
export class RecordView {
  private readonly projection: Projection | undefined;

  constructor(
    private readonly reader: RecordReader,
    select?: readonly string[],
  ) {
    this.projection = select && new Projection(select);
  }

  /** A byte string. Undefined if there is no such record. If an index or a scan `isListed` it, that is damage. */
  *json(rid: number, isListed = true): Task<string | undefined> {
    const stored = isListed ? this.reader.read(rid) : this.reader.find(rid);
    if (isPauseDue(stored ? 2 * costOfLength(stored.end - stored.start) : 1)) yield;
    if (!stored) return undefined;
    const cut = this.projection && (yield* this.projection.project(stored.text, stored.start, stored.end));
    const record = cut ? stored.rewritten(cut.json || "{}") : stored;
    if (!record.isPlainJson) yield* record.checkJson();
    return record.bytes;
  }
}
