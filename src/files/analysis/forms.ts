// A token's form is what its term leaves out of how it was written. Searches find a word in any form, and put the one
// that was typed first. Text indexes store forms, so a change here is a change of the file format.

import { classOf, DIGIT, LOWER, MARK, UPPER } from "./characters.ts";
import { after, classAt } from "./window.ts";

export const PLAIN = 0;
/** It is not written in the text at all. */
export const STEM = 1;
/** The lowest bits are `PLAIN`, `STEM`, or the number of the sign that the token follows, as in `.NET` and `@types`. */
export const SIGN_BITS = 7;
/** Only beside a sign or `UNDERSCORED`: by itself it would mostly mark headings. */
export const IN_CAPITALS = 8;
/** A name whose words underscores join. */
export const UNDERSCORED = 16;
export const FORM_BITS = 5;

const SIGNS = "_.@#$-";
/** By ASCII character, and 0 for others. */
export const SIGN_NUMBERS = Uint8Array.from({ length: 0x80 }, (_, unit) => {
  const place = SIGNS.indexOf(String.fromCharCode(unit));
  return place < 0 ? PLAIN : STEM + 1 + place;
});

/** Of the word that is at `offset` in `text`, and from `start` to `end` in the window. */
export function formOf(text: string, offset: number, start: number, end: number, isUnderscored = false): number {
  const form = signBefore(text, offset, classAt(start)) | (isUnderscored ? UNDERSCORED : 0);
  return form !== PLAIN && isInCapitals(start, end) ? form | IN_CAPITALS : form;
}

/** The dot of `3.7` and the hyphen of `add-on` only stand between two parts. */
function signBefore(text: string, offset: number, firstClass: number): number {
  const sign = text[offset - 1];
  if (sign === "." && firstClass === DIGIT) return PLAIN;
  if (sign === "-" && offset > 1 && classOf(text.charCodeAt(offset - 2)) >= MARK) return PLAIN;
  return SIGN_NUMBERS[text.charCodeAt(offset - 1)] ?? PLAIN;
}

function isInCapitals(start: number, end: number): boolean {
  let hasCapital = false;
  for (let at = start; at < end; at = after(at)) {
    const kind = classAt(at);
    if (kind === LOWER) return false;
    hasCapital ||= kind === UPPER;
  }
  return hasCapital;
}
