import type { MaybePromise } from "../measure.ts";
import type { Chunk, Place } from "./workload.ts";

export interface Hit {
  rid: number;
  record: Place;
  /** The cosine. */
  score: number;
}

export interface Searcher {
  search(query: Float32Array, shard?: number): MaybePromise<Hit[]>;
}

/** A searcher that keeps its records on disk. */
export interface Contender extends Searcher {
  /** One synced commit. */
  append(chunks: Chunk[]): MaybePromise<unknown>;
  checkpoint(): MaybePromise<unknown>;
  sizeBytes(): number;
  /** Opens the store, with empty caches of its own. */
  start(): MaybePromise<void>;
  close(): MaybePromise<unknown>;
}
