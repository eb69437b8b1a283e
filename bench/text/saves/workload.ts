import { createHash } from "node:crypto";
import type { MaybePromise } from "../../measure.ts";
import { randomBelow } from "../../random.ts";
import type { Chunk } from "../workload.ts";

export const DIMENSIONS = 256;
/** Every edit adds this word, so a search for it tests the text index. */
export const EDIT_WORD = "editedchunk";

export interface EmbeddedChunk extends Chunk {
  hash: string;
  embedding: Float32Array;
}

export interface Save {
  chunks: EmbeddedChunk[];
  /** The same, with an embedding only in the one that changed. */
  sparse: Partial<EmbeddedChunk>[];
}

export interface ChunkStore {
  append(chunks: EmbeddedChunk[]): MaybePromise<unknown>;
  checkpoint(): MaybePromise<unknown>;
  save(save: Save): MaybePromise<unknown>;
  chunksOf(path: string): MaybePromise<EmbeddedChunk[]>;
  countEdited(): MaybePromise<number>;
  close(): MaybePromise<unknown>;
}

/** Neither side's writes depend on a vector's values, so these come from the hash and need no model. */
export function embedded({ path, line, text }: Chunk): EmbeddedChunk {
  const hash = createHash("sha256").update(text).digest("hex").slice(0, 16);
  const random = randomBelow(1 + Number.parseInt(hash.slice(0, 7), 16));
  return {
    path,
    line,
    text,
    hash,
    embedding: Float32Array.from({ length: DIMENSIONS }, () => random(2001) / 1000 - 1),
  };
}

/** Each starts from what the earlier ones left. */
export function drawSaves(loaded: EmbeddedChunk[][], length: number): Save[] {
  const files = [...loaded];
  const random = randomBelow(5);
  return Array.from({ length }, (_, number) => {
    const position = random(files.length);
    const place = random(files[position].length);
    const old = files[position][place];
    const changed = embedded({ ...old, text: `${old.text} // ${EDIT_WORD} ${number}` });
    const chunks = files[position].with(place, changed);
    files[position] = chunks;
    const sparse: Save["sparse"] = chunks.map(({ embedding: _, ...rest }) => rest);
    return { chunks, sparse: sparse.with(place, changed) };
  });
}
