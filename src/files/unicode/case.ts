import { isAscii } from "./ascii.ts";
import { CASE_FOLDING, LOWER_CASE } from "./tables.ts";

/**
 * Unicode's full case folding, which also joins forms that lower case keeps apart, such as ß and ss. Each code point
 * folds by itself, so any part of a string folds to a part of the folded string.
 */
export function foldCase(text: string): string {
  return isAscii(text) ? text.toLowerCase() : CASE_FOLDING.apply(text);
}

/** Each code point by itself, so Σ becomes σ at the end of a word too. */
export function lowerCase(text: string): string {
  return isAscii(text) ? text.toLowerCase() : LOWER_CASE.apply(text);
}
