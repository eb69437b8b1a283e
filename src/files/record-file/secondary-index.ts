import type { Progress, Task } from "../../storage/task.ts";
import type { RecordFile } from "./record-file.ts";

export interface NumberedRecord {
  rid: number;
  /** It may lack the fields that no index reads. */
  record: unknown;
}

/**
 * A bound, text or vector index: a file that is made from a JSON record file, and changes in the same commits.
 * Records come in batches of bounded size. No id is twice in a batch, and none is added while the index has it.
 */
export interface SecondaryIndex {
  /** Fills a new, empty file. */
  build(records: RecordFile, progress: Progress): Task<void>;
  add(batch: readonly NumberedRecord[]): Task<void>;
  drop(batch: readonly NumberedRecord[]): Task<void>;
  /** Answers how its contents differ from what the records call for, if they do. */
  findDisagreement(records: RecordFile): Task<string | undefined>;
}
