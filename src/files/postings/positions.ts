// A posting's positions say where each of its tokens ends, how many words it covers, and its form.
// A token is a varint: twice how far its end is past that of the token before, or past 0. That is plus 1 if a second
// varint follows with its shape, which all need but a plain token of one word.

import { FORM_BITS, PLAIN } from "../analysis/forms.ts";
import type { Token } from "../analysis/tokens.ts";
import { ByteReader, type ByteWriter } from "../values/byte-buffers.ts";
import type { PostingsReader } from "./postings.ts";

/** The number of words and the form, as one number. */
export function shapeOf({ from, to, form }: Pick<Token, "from" | "to" | "form">): number {
  return ((to - from) << FORM_BITS) | form;
}

const USUAL_SHAPE = shapeOf({ from: 0, to: 1, form: PLAIN });

export function appendPosition(positions: ByteWriter, distance: number, shape: number): void {
  positions.varint(2 * distance + (shape === USUAL_SHAPE ? 0 : 1));
  if (shape !== USUAL_SHAPE) positions.varint(shape);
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
    const shape = head & 1 ? this.varint() : USUAL_SHAPE;
    this.to += head >>> 1;
    this.from = this.to - (shape >>> FORM_BITS);
    this.form = shape & ((1 << FORM_BITS) - 1);
    if (this.from < 0 || this.to > this.lastPosition) throw this.postings.bounds.malformed();
    return true;
  }
}
