// What fuzzy search adds to the classes and the folding that it shares with text search.

import { classOf, DIGIT, LOWER, MARK, SEPARATOR, startsPart, UPPER } from "../analysis/characters.ts";
import { foldCharacter } from "../analysis/folding.ts";
import { normalize } from "../unicode/normalization.ts";

/** A character as a reader sees it: a code point with the marks that follow it. */
export interface Character {
  /** The code points it is compared by. There may be several, as "ss" for "ß", or none. */
  folded: number[];
  /** Tells its case and accents from those of other spellings. */
  spelling: number;
  /** Its class, as `classOf` has it. */
  kind: number;
  codePoints: number;
}

export const DOT = 0x2e;
export const SLASH = 0x2f;
export const COLON = 0x3a;
const BACKSLASH = 0x5c;
const MAX_REMEMBERED = 8192;

const remembered = new Map<string, Character>();

/** People type the separators that they are used to, whichever system or language a name is from. */
function foldSeparator(code: number): number {
  return code === BACKSLASH ? SLASH : code === COLON ? DOT : code;
}

export const ASCII_KINDS = Uint8Array.from({ length: 0x80 }, (_, code) => classOf(code));
export const ASCII_FOLDED = ASCII_KINDS.map((kind, code) => (kind === UPPER ? code + 0x20 : foldSeparator(code)));

/** `startsWord` for every three kinds, at three bits each. */
const WORD_STARTS = Uint8Array.from({ length: 512 }, (_, kinds) => {
  const [previous, kind, next] = [kinds >> 6, (kinds >> 3) & 7, kinds & 7];
  if (kind === UPPER) return Number(startsPart(previous, kind, next));
  if (kind === LOWER) return Number(previous !== LOWER && previous !== UPPER);
  return Number(kind !== DIGIT || previous !== DIGIT);
});

/** 1 for the first letter of a word, and for a separator: the places that a person skips to. */
export function startsWord(previous: number, kind: number, next: number): number {
  return WORD_STARTS[(previous << 6) | (kind << 3) | next];
}

export function isInsideCharacter(text: string, at: number): boolean {
  const codePoint = text.codePointAt(at) as number;
  return (codePoint >= 0xdc00 && codePoint <= 0xdfff) || classOf(codePoint) === MARK;
}

export function describeCharacter(text: string): Character {
  let character = remembered.get(text);
  if (character) return character;
  const points = [...text];
  const kind = classOf(text.codePointAt(0) as number);
  character = {
    folded: Array.from(foldCharacter(text), (point) => foldSeparator(point.codePointAt(0) as number)),
    spelling: normalize(text, "NFC").codePointAt(0) as number,
    kind: kind === MARK ? SEPARATOR : kind,
    codePoints: points.length,
  };
  if (remembered.size >= MAX_REMEMBERED) remembered.clear();
  // A copy, since a slice would keep its whole text alive.
  remembered.set(points.join(""), character);
  return character;
}
