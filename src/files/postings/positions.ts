// A posting's positions say where each of its tokens ends, how many words it covers, and its form.
// A plain token of one word is one varint: `FIRST_DISTANCE`, plus how far its end is past that of the token before, or past 0.
// Most other tokens of one word are two: the form, and that distance. The rest are three: 0, the distance, and the shape.

import { FORM_BITS, PLAIN, UNDERSCORED } from "../analysis/forms.ts";
import type { Token } from "../analysis/tokens.ts";
import { ByteReader, type ByteWriter } from "../values/byte-buffers.ts";
import type { PostingsReader } from "./postings.ts";

/** The number of words and the form, as one number. */
export function shapeOf({ from, to, form }: Pick<Token, "from" | "to" | "form">): number {
  return ((to - from) << FORM_BITS) | form;
}

const ONE_WORD = shapeOf({ from: 0, to: 1, form: PLAIN });
/** Above every form that a single word can have. */
const FIRST_DISTANCE = UNDERSCORED;

export function appendPosition(positions: ByteWriter, distance: number, shape: number): void {
  if (shape === ONE_WORD) {
    positions.varint(FIRST_DISTANCE + distance);
    return;
  }
  const isShort = shape > ONE_WORD && shape < ONE_WORD + FIRST_DISTANCE;
  positions.varint(isShort ? shape - ONE_WORD : 0);
  positions.varint(distance);
  if (!isShort) positions.varint(shape);
}

/** Steps through the tokens of one posting after another. */
export class PositionsReader extends ByteReader {
  from = 0;
  to = 0;
  form = PLAIN;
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
    const head = this.varint();
    const isPlain = head >= FIRST_DISTANCE;
    this.to += isPlain ? head - FIRST_DISTANCE : this.varint();
    const shape = isPlain ? ONE_WORD : head > 0 ? ONE_WORD + head : this.varint();
    this.from = this.to - (shape >>> FORM_BITS);
    this.form = shape & ((1 << FORM_BITS) - 1);
    if (this.from < 0 || this.to > this.lastPosition) throw this.postings.bounds.malformed();
    return true;
  }
}
