// A long text is listed in pieces of whole lines, so that a search reads only those that can match.

import { countLineEnds, cutAtLineEnds } from "../patterns/lines.ts";
import { PIECE_LENGTH } from "../schema/trigram-settings.ts";
import { type FieldValue, valuesOf } from "../values/field-path.ts";

export interface Piece {
  /** In bytes of UTF-8. */
  length: number;
  start: number;
  /** How many lines come before it. */
  line: number;
}

/** The strings of a field as one text, in which each starts a line. */
export function textOf(value: FieldValue): string {
  if (typeof value === "string") return value;
  const strings = valuesOf(value).filter((each) => typeof each === "string");
  return strings.map((each) => (each.endsWith("\n") ? each : `${each}\n`)).join("");
}

/** Even a record without text has one. */
export function* piecesOf(value: FieldValue): Iterable<{ piece: Piece; text: string }> {
  let start = 0;
  let line = 0;
  for (const { text } of cutAtLineEnds(textOf(value), PIECE_LENGTH)) {
    const length = Buffer.byteLength(text);
    yield { piece: { length, start, line }, text };
    start += length;
    line += countLineEnds(text);
  }
}

/** A piece is a document of a segment, and these are the numbers of its row. */
export function rowOf({ length, start, line }: Piece): number[] {
  return [length, start, line];
}

export function pieceOf([length, start, line]: readonly number[]): Piece {
  return { length, start, line };
}
