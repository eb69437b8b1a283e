// What a character is to the tokenizer. A word starts with `DIGIT` or above, and goes on with `MARK` or above.

const SEPARATOR = 1;
/** A letter of a script that is written without spaces between words. */
export const UNSPACED = 2;
export const MARK = 3;
export const DIGIT = 4;
/** Also a letter that has no case. */
export const LOWER = 5;
export const UPPER = 6;

/**
 * Thai, Lao, Myanmar, Khmer, kana, bopomofo and ideographs. These are blocks and not script properties, which change
 * from one version of Unicode to the next.
 */
const UNSPACED_BLOCKS =
  /[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3000-\u312f\u31a0-\u31ff\u3400-\u9fff\uf900-\ufaff\uff66-\uff9f\u{1aff0}-\u{1b16f}\u{20000}-\u{3ffff}]/u;
/** An unassigned code point will most likely be a letter to a later Node, unless it is set aside for emoji. */
const WORD_CHARACTER = /[\p{L}\p{N}]|(?!\p{Extended_Pictographic})\p{Cn}/u;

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
  if (/\p{M}/u.test(character)) return MARK;
  if (!WORD_CHARACTER.test(character)) return SEPARATOR;
  if (/\p{Nd}/u.test(character)) return DIGIT;
  if (UNSPACED_BLOCKS.test(character)) return UNSPACED;
  return /[\p{Lu}\p{Lt}]/u.test(character) ? UPPER : LOWER;
}
