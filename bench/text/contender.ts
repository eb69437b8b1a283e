import type { MaybePromise } from "../measure.ts";
import type { Chunk } from "./workload.ts";

export const BEST = 10;

/** `prefix` needs all the words, and leaves the last unfinished. */
export type QueryKind = "all" | "any" | "prefix" | "phrase";

export interface Found {
  rid: number;
  score: number;
}

export interface Contender {
  /** One synced commit. Ids count from 1. */
  append(chunks: Chunk[]): MaybePromise<unknown>;
  checkpoint(): MaybePromise<unknown>;
  /** The best, with their chunks. */
  search(words: string[], kind: QueryKind): MaybePromise<Found[]>;
  /** One synced commit. */
  replace(rid: number, chunk: Chunk): MaybePromise<unknown>;
  /** Without the chunks themselves. */
  indexBytes(): MaybePromise<number>;
  close(): MaybePromise<unknown>;
}
