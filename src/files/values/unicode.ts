import { withoutAccents } from "../unicode/accents.ts";
import { isAscii } from "../unicode/ascii.ts";
import { foldCase } from "../unicode/case.ts";
import { normalize } from "../unicode/normalization.ts";

/** Which differences between strings do not count. */
export interface Folding {
  ignoreCase?: boolean;
  ignoreAccents?: boolean;
}

export function foldText(text: string, { ignoreCase, ignoreAccents }: Folding): string {
  if (!ignoreAccents || isAscii(text)) return ignoreCase ? foldCase(text) : text;
  const bare = withoutAccents(text);
  // Composing again keeps か from being a prefix of が.
  return normalize(ignoreCase ? foldCase(bare) : bare, "NFC");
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
