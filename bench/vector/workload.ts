import { readFileSync } from "node:fs";
import type { Job, Scale } from "../measure.ts";

export const BEST = 10;
export const COMMIT_RECORDS = 100;
export const LARGE_COPIES = 10;
/** A filter asks for one of these. Neighbouring records differ, which is the hard case for us. */
export const SHARDS = 10;
const LARGE_QUERIES = 50;
const PARTNER_STRIDE = 9973;

export interface Place {
  path: string;
  line: number;
}

export interface Chunk extends Place {
  shard: number;
  embedding: Float32Array;
}

export interface Corpus {
  count: number;
  dimensions: number;
  placesPath: string;
  vectorsPath: string;
  queriesPath: string;
}

export interface VectorInput {
  corpus: Corpus;
  /** The file of each scale's `Cutoffs`. */
  cutoffsPaths: Partial<Record<Scale, string>>;
}
export type VectorJob = Job & VectorInput;

/** For each query, the tenth best cosine of a plain scan: over all records, and over those of the query's shard. */
export interface Cutoffs {
  all: number[];
  filtered: number[];
}

export function readVectors(path: string, dimensions: number): Float32Array[] {
  const floats = readFloats(path);
  return Array.from({ length: floats.length / dimensions }, (_, n) =>
    floats.slice(n * dimensions, (n + 1) * dimensions),
  );
}

function readFloats(path: string): Float32Array {
  const { buffer, byteOffset, length } = readFileSync(path);
  return new Float32Array(buffer, byteOffset, length / Float32Array.BYTES_PER_ELEMENT);
}

export function cosine(left: Float32Array, right: Float32Array): number {
  let product = 0;
  let leftSquares = 0;
  let rightSquares = 0;
  for (let at = 0; at < left.length; at++) {
    product += left[at] * right[at];
    leftSquares += left[at] * left[at];
    rightSquares += right[at] * right[at];
  }
  return product === 0 ? 0 : product / Math.sqrt(leftSquares * rightSquares);
}

export class Workload {
  readonly count: number;
  readonly queries: Float32Array[];
  /** The corpus's vectors, back to back. */
  readonly floats: Float32Array;
  private readonly places: Place[];

  constructor(
    readonly corpus: Corpus,
    scale: Scale,
  ) {
    const isLarge = scale === "large";
    this.count = corpus.count * (isLarge ? LARGE_COPIES : 1);
    this.queries = readVectors(corpus.queriesPath, corpus.dimensions).slice(0, isLarge ? LARGE_QUERIES : undefined);
    this.floats = readFloats(corpus.vectorsPath).subarray(0, corpus.count * corpus.dimensions);
    this.places = JSON.parse(readFileSync(corpus.placesPath, "utf8"));
  }

  /** Past the corpus, it is the sum of two chunks' vectors. With this model, that is about the vector of both texts. */
  vectorOf(rid: number): Float32Array {
    const { count, dimensions } = this.corpus;
    const stored = (n: number): Float32Array => this.floats.subarray((n % count) * dimensions).subarray(0, dimensions);
    const copy = Math.floor((rid - 1) / count);
    if (copy === 0) return stored(rid - 1);
    const sum = stored(rid - 1 + copy * PARTNER_STRIDE).slice();
    const own = stored(rid - 1);
    for (let at = 0; at < dimensions; at++) sum[at] += own[at];
    return sum;
  }

  placeOf(rid: number): Place {
    return this.places[(rid - 1) % this.places.length];
  }

  /** The records of one commit. */
  chunksFrom(firstRid: number): Chunk[] {
    return Array.from({ length: Math.min(COMMIT_RECORDS, this.count + 1 - firstRid) }, (_, n) => {
      const rid = firstRid + n;
      return { ...this.placeOf(rid), shard: rid % SHARDS, embedding: this.vectorOf(rid) };
    });
  }

  findCutoffs(): Cutoffs {
    const [all, filtered] = [0, 1].map(() => this.queries.map(() => Array<number>(BEST).fill(-1)));
    const keep = (best: number[], score: number): void => {
      if (score <= best[0]) return;
      best[0] = score;
      best.sort((left, right) => left - right);
    };
    for (let rid = 1; rid <= this.count; rid++) {
      const vector = this.vectorOf(rid);
      for (const [number, query] of this.queries.entries()) {
        const score = cosine(query, vector);
        keep(all[number], score);
        if (rid % SHARDS === number % SHARDS) keep(filtered[number], score);
      }
    }
    return { all: all.map(([lowest]) => lowest), filtered: filtered.map(([lowest]) => lowest) };
  }
}
