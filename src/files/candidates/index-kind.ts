import type { Task } from "../../storage/task.ts";
import type { SecondaryIndex } from "../record-file/secondary-index.ts";
import type { FileVersion } from "../schema/file-version.ts";
import type { Condition } from "./condition.ts";
import type { IdSource } from "./id-source.ts";

/** What one kind of secondary index does with a file of its own. */
export interface IndexKind {
  /** To build it, keep it current and check it. */
  maintained(version: FileVersion): SecondaryIndex;
  /** For the planner. A kind that can serve no match on a field has none. */
  queried?(version: FileVersion): QueriedIndex;
}

export interface QueriedIndex {
  readonly fields: readonly string[];
  /** It knows how many ids it would give without reading them, so it is asked before those that do not. */
  readonly countsByRank: boolean;
  /** Each source has all the records that meet the condition. Other sources have left `fewest` of `recordCount`. */
  candidates(condition: Condition, recordCount: number, fewest: number): Task<IdSource[]>;
}
