import { ByteWriter } from "../values/byte-buffers.ts";

/** A word, a part of a name, or a whole name. */
export const WORD = 0;
/** A character of an unspaced script. Its term is itself, `PAIR_SEPARATOR`, and the next if that is unspaced too. */
export const PAIR = 1;
/** Words that hyphens join, without the hyphens. */
export const COMPOUND = 2;
/** A word with the signs that make it another one, as in `C++`. */
export const SIGNED = 3;
/** It takes up no position, so it neither breaks a phrase nor makes a text longer. */
export const PICTURE = 4;
/** What people also type for a text: words without the apostrophes between them, or a version without its `v`. */
export const RESPELLED = 5;

export const PAIR_SEPARATOR = " ";
/** Only folding that spells characters out makes a term this long, and it is cut there. */
const MAX_TERM_UNITS = 320;
export const MAX_TERM_BYTES = 3 * MAX_TERM_UNITS;

/** One reading of a piece of text. Several may cover the same piece. */
export interface Token {
  kind: number;
  /** Its term is what an index files it under: UTF-8 in its batch's `terms`. Strings would make indexing twice as slow. */
  termStart: number;
  termEnd: number;
  /** Its place in the text, in UTF-16 units. */
  start: number;
  end: number;
  /** Its positions: it covers the text's words from `from` up to, but not including, `to`. */
  from: number;
  to: number;
  /** See forms.ts. */
  form: number;
}

/** The tokens of a short stretch of text. */
export class TokenBatch {
  /** In order of `to`. */
  tokens: Token[] = [];
  readonly terms = new ByteWriter();

  appendTerm(term: string): void {
    this.terms.appendText(term.length > MAX_TERM_UNITS ? term.slice(0, MAX_TERM_UNITS) : term);
  }

  termOf({ termStart, termEnd }: Token): string {
    return this.terms.bytes.toString("utf8", termStart, termEnd);
  }
}

/** Changes or adds tokens of a batch of `text`. */
export type TokenFilter = (batch: TokenBatch, text: string) => void;
