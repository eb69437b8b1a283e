// The part of a text that one batch of tokens is read from. An array is quicker to read than a string.
// A batch never pauses, so all tokenizers can share it.

import { classOf } from "./characters.ts";

/** A longer run of letters counts as several words, so that every term fits in a key. */
export const MAX_WORD_UNITS = 255;
export const BATCH_UNITS = 2048;
/** A batch's last token may be a compound, whose last name has a last word, and each may go on to the limit. */
const WINDOW_UNITS = BATCH_UNITS + 4 * MAX_WORD_UNITS;

/** A zero follows the last. */
export const units = new Uint16Array(WINDOW_UNITS + 1);
const unitBytes = Buffer.from(units.buffer);

/** Answers how many units it took. */
export function fillWindow(text: string, start: number): number {
  const length = unitBytes.write(text.slice(start, start + WINDOW_UNITS), "utf16le") / 2;
  units[length] = 0;
  return length;
}

export function classAt(at: number): number {
  return classOf(isPairAt(at) ? 0x10000 + ((units[at] & 0x3ff) << 10) + (units[at + 1] & 0x3ff) : units[at]);
}

function isPairAt(at: number): boolean {
  return (units[at] & 0xfc00) === 0xd800 && (units[at + 1] & 0xfc00) === 0xdc00;
}

export function after(at: number): number {
  return at + (isPairAt(at) ? 2 : 1);
}
