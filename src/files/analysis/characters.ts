// What a code point is to the splitting of text. A character is a code point with the `MARK`s that follow it.
// A word starts with `DIGIT` or above, and goes on with `MARK` or above.

import { ASSIGNED, CAPITALS, DECIMAL_DIGITS, LETTERS_AND_NUMBERS, MARKS, PICTOGRAPHS } from "../unicode/tables.ts";

export const SEPARATOR = 1;
export const EMOJI = 2;
/** A letter of a script in which spaces do not set words apart. */
export const UNSPACED = 3;
/** It belongs to the code point before it. */
export const MARK = 4;
export const DIGIT = 5;
/** Also a letter that has no case. */
export const LOWER = 6;
export const UPPER = 7;

/** Thai, Lao, Myanmar, Khmer, kana, bopomofo, ideographs, and Hangul, which joins particles to its nouns. */
const UNSPACED_BLOCKS =
  /[\u0e00-\u0eff\u1000-\u109f\u1100-\u115f\u1780-\u17ff\u3000-\u31ff\u3400-\u9fff\uac00-\ud7a3\uf900-\ufaff\uff66-\uffdc\u{1aff0}-\u{1b16f}\u{20000}-\u{3ffff}]/u;
/** The later parts of a Hangul syllable, and the half-width voicing signs of kana. They combine as marks do. */
const COMBINING_LETTER = /[\u1160-\u11ff\uff9e\uff9f]/;
/**
 * They change how a character looks, not which it is: the soft hyphen, the Arabic tatweel, joiners, variation selectors,
 * skin tones and tags.
 */
export const DECORATION =
  /[\u00ad\u0640\u200e\u200f\u2060\ufeff]|\u200d|\u034f|\u20e3|[\u180b-\u180d\u180f\ufe00-\ufe0f\u{e0100}-\u{e01ef}]|[\u{1f3fb}-\u{1f3ff}]|[\u{e0020}-\u{e007f}]/u;
/** Below it Unicode counts signs such as © and ™, which are punctuation to a reader. */
const FIRST_PICTOGRAPH = 0x2190;
/** Unicode has them as letters. */
const TYPED_AS_APOSTROPHE = /[\u02bb\u02bc]/;

/** By code point, and 0 until it is met. Pages of it that are never written take no memory. */
const classes = new Uint8Array(0x110000);

export function classOf(codePoint: number): number {
  return classes[codePoint] || learnClass(codePoint);
}

function learnClass(codePoint: number): number {
  classes[codePoint] = classify(codePoint);
  return classes[codePoint];
}

function classify(codePoint: number): number {
  const character = String.fromCodePoint(codePoint);
  if (MARKS.has(codePoint) || COMBINING_LETTER.test(character) || DECORATION.test(character)) return MARK;
  if (codePoint >= FIRST_PICTOGRAPH && PICTOGRAPHS.has(codePoint)) return EMOJI;
  // An unassigned code point will most likely become a letter.
  const isInWords = LETTERS_AND_NUMBERS.has(codePoint) || !ASSIGNED.has(codePoint);
  if (!isInWords || TYPED_AS_APOSTROPHE.test(character)) return SEPARATOR;
  if (DECIMAL_DIGITS.has(codePoint)) return DIGIT;
  if (UNSPACED_BLOCKS.test(character)) return UNSPACED;
  return CAPITALS.has(codePoint) ? UPPER : LOWER;
}

/** No language needs more. The limit bounds the work of folding one character. */
export const MAX_CHARACTER_UNITS = 16;

/** Where the character that starts at `start` ends, in UTF-16 units. */
export function characterEnd(text: string, start: number): number {
  let end = start;
  do end += (text.codePointAt(end) as number) > 0xffff ? 2 : 1;
  while (end < text.length && end - start < MAX_CHARACTER_UNITS && classOf(text.codePointAt(end) as number) === MARK);
  return end;
}

/**
 * Whether a character starts a new part of a name, given its class and those of its neighbours: the `F` of `getFile`,
 * and the `S` of `HTTPServer`.
 */
export function startsPart(previous: number, current: number, next: number): boolean {
  return current === UPPER && (previous !== UPPER || next === LOWER);
}
