// A posting's positions say where each of its tokens ends, and how many words it covers.
// A token of one word is one varint: how far its end is past that of the token before, or past 0.
// Any other token, and one that ends where the last did, is three: 0, that distance, and its number of words.

import { ByteReader, type ByteWriter } from "../values/byte-buffers.ts";
import type { PostingsReader } from "./postings.ts";

export function appendPosition(positions: ByteWriter, distance: number, words: number): void {
  const isPlain = words === 1 && distance > 0;
  if (!isPlain) positions.varint(0);
  positions.varint(distance);
  if (!isPlain) positions.varint(words);
}

/** Steps through the tokens of one posting after another. */
export class PositionsReader extends ByteReader {
  from = 0;
  to = 0;
  private readonly lastPosition: number;

  /** `postings` must have been loaded with their positions. */
  constructor(readonly postings: PostingsReader) {
    super(postings.bytes);
    this.lastPosition = postings.bounds.lastPosition;
  }

  /** Stands before the first token of the posting that `postings` is on. */
  enter(): this {
    this.postings.checkPositions();
    this.at = this.postings.positionsStart;
    this.end = this.postings.positionsEnd;
    this.to = 0;
    return this;
  }

  next(): boolean {
    if (this.at >= this.end) return false;
    const distance = this.varint();
    this.to += distance > 0 ? distance : this.varint();
    this.from = this.to - (distance > 0 ? 1 : this.varint());
    if (this.from < 0 || this.to > this.lastPosition) throw this.postings.bounds.malformed();
    return true;
  }
}
