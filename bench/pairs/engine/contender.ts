import type { MaybePromise } from "../../measure.ts";
import type { Pair } from "../names.ts";

export const CACHE_BYTES = 64 * 1024 * 1024;
export const PAGE_SIZE = 50;

export type Visit = (id: number, name: string) => void;

/** A sorted set of (name, id) pairs and a table of records. Reads hand every pair they find to `visit`. */
export interface Contender {
  /** One commit, synced before it returns. */
  insert(pairs: Pair[]): MaybePromise<void>;
  checkpoint(): MaybePromise<void>;
  seek(name: string, visit: Visit): MaybePromise<void>;
  page(name: string, visit: Visit): MaybePromise<void>;
  scan(visit: Visit): MaybePromise<void>;
  idsContaining(part: string): MaybePromise<number[]>;
  /** The pairs from `low` up to, but not including, `high`. */
  count(low: string, high: string): MaybePromise<number>;
  jump(offset: number, visit: Visit): MaybePromise<void>;
  /** The size on disk afterwards. */
  compact(): MaybePromise<number>;
  insertRecords(records: Pair[]): MaybePromise<void>;
  fetchRecord(id: number): MaybePromise<string>;
  close(): MaybePromise<void>;
}
