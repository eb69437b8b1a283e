import type { Task } from "../../storage/task.ts";
import type { RecordBlock } from "../columns/record-block.ts";

/** A record from the wire that has been checked, and is ready to store. */
export interface EncodedRecord {
  /** About its size in bytes. */
  length: number;
  /** Of a JSON record, what goes into its block. */
  value?: unknown;
  /** Its large values, or all of a record of bytes or text. Short text stays a string, to go straight into its cell. */
  bytes: Buffer | string;
}

/** A record to store under an id, or without one the removal of that id. */
export interface RecordChange {
  rid: number;
  encoded?: EncodedRecord;
}

/** How a record file lies in its trees. The first has a cell for one record or for several, under the last one's id. */
export interface RecordStore {
  /** The block with this record, or else with the next. Its other records are those that share that one's cell, or follow. */
  blockFrom(rid: number): RecordBlock | undefined;
  /** Quicker than `blockFrom` for each. */
  blocksFrom?(rids: readonly number[]): (RecordBlock | undefined)[];
  /** The blocks of a leaf in the cache. */
  blocksIn(leaf: number): RecordBlock[];
  has(rid: number): boolean;
  /** The ids must ascend. Answers how many of them were in use. */
  write(changes: readonly RecordChange[]): Task<number>;
  /** Reads all of a block, and answers how many chunks belong to it. */
  check(block: RecordBlock): Task<number>;
}
