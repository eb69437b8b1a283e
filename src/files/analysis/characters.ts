// What a code point is to the splitting of text. A character is a code point with the `MARK`s that follow it.
// A word starts with `DIGIT` or above, and goes on with `MARK` or above.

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

/**
 * Thai, Lao, Myanmar, Khmer, kana, bopomofo, ideographs, and Hangul, which joins particles to its nouns.
 * These are blocks and not script properties, which change from one version of Unicode to the next.
 */
const UNSPACED_BLOCKS =
  /[\u0e00-\u0eff\u1000-\u109f\u1100-\u115f\u1780-\u17ff\u3000-\u31ff\u3400-\u9fff\uac00-\ud7a3\uf900-\ufaff\uff66-\uffdc\u{1aff0}-\u{1b16f}\u{20000}-\u{3ffff}]/u;
/** Marks, the later parts of a Hangul syllable, and the half-width voicing signs of kana. */
const COMBINING = /\p{M}|[\u1160-\u11ff\uff9e\uff9f]/u;
/** They change how a character looks, not which it is: the soft hyphen, the Arabic tatweel, joiners, skin tones. */
export const DECORATION =
  /[\u00ad\u0640\u200e\u200f\u2060\ufeff]|\u200d|\u034f|\u20e3|\p{Variation_Selector}|\p{Emoji_Modifier}|[\u{e0020}-\u{e007f}]/u;
/** Unicode also counts signs such as © and ™, which are punctuation to a reader. */
const PICTOGRAPH = /(?![\0-\u218f])[\p{Extended_Pictographic}\p{Regional_Indicator}]/u;
/** An unassigned code point will most likely be a letter to a later Node. U+02BB and U+02BC are typed as apostrophes. */
const WORD_CHARACTER = /(?![\u02bb\u02bc])[\p{L}\p{N}\p{Cn}]/u;

/** By code point, and 0 until it is met. Pages of it that are never written take no memory. */
const classes = new Uint8Array(0x110000);

export function classOf(codePoint: number): number {
  return classes[codePoint] || learnClass(codePoint);
}

function learnClass(codePoint: number): number {
  classes[codePoint] = classify(String.fromCodePoint(codePoint));
  return classes[codePoint];
}

function classify(character: string): number {
  if (COMBINING.test(character) || DECORATION.test(character)) return MARK;
  if (PICTOGRAPH.test(character)) return EMOJI;
  if (!WORD_CHARACTER.test(character)) return SEPARATOR;
  if (/\p{Nd}/u.test(character)) return DIGIT;
  if (UNSPACED_BLOCKS.test(character)) return UNSPACED;
  return /[\p{Lu}\p{Lt}]/u.test(character) ? UPPER : LOWER;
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
