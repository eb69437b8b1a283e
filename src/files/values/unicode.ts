const NON_ASCII = /[^\0-\x7f]/;
/** From this length on, a call into Node is quicker than the pattern. */
const NATIVE_CALL_LENGTH = 64;
const ALL_BUT_DOTLESS_I = /[^\u0131]+/g;
const MARK = /\p{M}/u;
/** Normalizing sorts a run of marks in quadratic time. No language has one this long, and a joiner breaks it up. */
const LONG_RUN_OF_MARKS = /\p{M}{30}(?=\p{M})/gu;
const GRAPHEME_JOINER = "\u034f";
const LETTER_BEFORE_ACCENT = /[\p{Script=Latin}\p{Script=Greek}](?=\p{M})/gu;
const NOT_A_MARK = /\P{M}|$/gu;

/** Which differences between strings do not count. */
export interface Folding {
  ignoreCase?: boolean;
  ignoreAccents?: boolean;
}

export function isAscii(text: string): boolean {
  return text.length < NATIVE_CALL_LENGTH ? !NON_ASCII.test(text) : Buffer.byteLength(text) === text.length;
}

/**
 * Unicode's full case folding, in which a string's prefix folds to a prefix.
 * The round trip through upper case joins the forms that lower case alone keeps apart, such as ß and ss.
 */
export function foldCase(text: string): string {
  if (isAscii(text)) return text.toLowerCase();
  const folded = text.replace(ALL_BUT_DOTLESS_I, (part) => part.toLowerCase().toUpperCase().toLowerCase());
  // The one letter whose lower case depends on its neighbours.
  return folded.replaceAll("ς", "σ");
}

export function foldText(text: string, { ignoreCase, ignoreAccents }: Folding): string {
  if (!ignoreAccents || isAscii(text)) return ignoreCase ? foldCase(text) : text;
  const decomposed = text.replace(LONG_RUN_OF_MARKS, `$&${GRAPHEME_JOINER}`).normalize("NFD");
  const bare = MARK.test(decomposed) ? withoutAccents(decomposed) : decomposed;
  // Composing again keeps か from being a prefix of が.
  return (ignoreCase ? foldCase(bare) : bare).normalize("NFC");
}

/** It searches for the end of each run of marks, because a pattern that repeats takes stack for every one. */
function withoutAccents(decomposed: string): string {
  let bare = "";
  let from = 0;
  for (LETTER_BEFORE_ACCENT.lastIndex = 0; LETTER_BEFORE_ACCENT.test(decomposed); ) {
    NOT_A_MARK.lastIndex = LETTER_BEFORE_ACCENT.lastIndex;
    bare += decomposed.slice(from, LETTER_BEFORE_ACCENT.lastIndex);
    from = (NOT_A_MARK.exec(decomposed) as RegExpExecArray).index;
    LETTER_BEFORE_ACCENT.lastIndex = from;
  }
  return bare + decomposed.slice(from);
}

/** Folds a string, or those in an array, and leaves other values as they are. */
export function foldValue<Value>(value: Value, folding: Folding): Value {
  if (typeof value === "string") return foldText(value, folding) as Value;
  return Array.isArray(value) && folds(folding) ? (value.map((part) => foldValue(part, folding)) as Value) : value;
}

export function folds({ ignoreCase, ignoreAccents }: Folding): boolean {
  return Boolean(ignoreCase || ignoreAccents);
}

export function isSameFolding(left: Folding, right: Folding): boolean {
  return !left.ignoreCase === !right.ignoreCase && !left.ignoreAccents === !right.ignoreAccents;
}

/** Orders by code point. JavaScript's own order puts characters outside the BMP before U+E000 to U+FFFF. */
export function compareStrings(left: string, right: string): number {
  const [a, b] = [inCodePointOrder(left), inCodePointOrder(right)];
  return a < b ? -1 : a > b ? 1 : 0;
}

const HIGH_UNIT = /[\ud800-\uffff]/;
const HIGH_CODE_POINT = /[^\0-\ud7ff]/gu;

/** A stand-in that JavaScript's `<` orders as the text's code points are ordered, lone surrogates among them. */
export function inCodePointOrder(text: string): string {
  if (!HIGH_UNIT.test(text)) return text;
  return text.replace(HIGH_CODE_POINT, (character) => {
    const codePoint = character.codePointAt(0) as number;
    return String.fromCharCode(0xd800 + (codePoint >> 10), codePoint & 0x3ff);
  });
}

/** What is left after `count` code points, or undefined if the text has fewer. */
export function skipCodePoints(text: string, count: number): string | undefined {
  let at = 0;
  for (let skipped = 0; skipped < count; skipped++) {
    if (at >= text.length) return undefined;
    at += (text.codePointAt(at) as number) > 0xffff ? 2 : 1;
  }
  return text.slice(at);
}
