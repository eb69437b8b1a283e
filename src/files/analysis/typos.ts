// A typo is one letter that is wrong, missing or extra, or two neighbours that are swapped. Terms here are UTF-8.

import { type ByteWriter, isSameBytes, sharedLength } from "../values/byte-buffers.ts";

/** A shorter word is one typo away from too many others. */
export const MIN_TYPO_LETTERS = 4;
/** A term's head is so many characters, and its tail is the rest. One typo leaves the head or most of the tail alone. */
const HEAD_CHARACTERS = 2;
const SPACE = 0x20;

const isDigit = (byte: number): boolean => byte >= 0x30 && byte <= 0x39;
const isContinuation = (byte: number): boolean => (byte & 0xc0) === 0x80;

/** Where the character at `at` ends. The end of the term stays where it is. */
export function skipCharacter({ bytes, length }: ByteWriter, at: number): number {
  let end = Math.min(at + 1, length);
  while (end < length && isContinuation(bytes[end])) end++;
  return end;
}

export function headLengthOf(term: ByteWriter): number {
  let length = 0;
  for (let character = 0; character < HEAD_CHARACTERS; character++) length = skipCharacter(term, length);
  return length;
}

/** 0 for a number, and for a pair of unspaced characters. */
export function letterCountOf({ bytes, length }: ByteWriter): number {
  if (isDigit(bytes[0])) return 0;
  let count = 0;
  for (let at = 0; at < length; at++) {
    if (bytes[at] === SPACE) return 0;
    if (!isDigit(bytes[at]) && !isContinuation(bytes[at])) count++;
  }
  return count;
}

export const WITHIN_TYPO = -1;

/**
 * `WITHIN_TYPO` if `term` is `typed` but for one typo at most. Otherwise a length: no term that starts with so many of
 * this one's bytes is either, which lets a scan skip them. If `typed` is unfinished, a term with its head may go on.
 * A digit is never a typo, as `error404` is not meant for `error403`.
 */
export function compareForTypo(typed: ByteWriter, term: ByteWriter, isUnfinished: boolean): number {
  let at = sharedLength(typed, term);
  while (at > 0 && at < typed.length && isContinuation(typed.bytes[at])) at--;
  const mayGoOn = isUnfinished && at >= headLengthOf(typed);
  // A digit is not skipped, which leaves only the cases that do not touch it.
  const typedNext = isDigit(typed.bytes[at]) ? at : skipCharacter(typed, at);
  const termNext = isDigit(term.bytes[at]) ? at : skipCharacter(term, at);
  const missing = compareRests(typed, at, term, termNext, mayGoOn);
  const extra = compareRests(typed, typedNext, term, at, mayGoOn);
  const wrong = compareRests(typed, typedNext, term, termNext, mayGoOn);
  const swapEnd = typedNext + termNext - at;
  const isSwap =
    typedNext > at &&
    termNext > at &&
    swapEnd <= Math.min(typed.length, term.length) &&
    isSameBytes(typed.bytes, at, term.bytes, termNext, typedNext - at) &&
    isSameBytes(typed.bytes, typedNext, term.bytes, at, termNext - at);
  const swapped = isSwap ? compareRests(typed, swapEnd, term, swapEnd, mayGoOn) : swapEnd;
  return Math.min(missing, extra, wrong, swapped) === WITHIN_TYPO
    ? WITHIN_TYPO
    : Math.max(missing, extra, wrong, swapped);
}

/** As `compareForTypo`, for what follows the typo, in which the two must agree. */
function compareRests(typed: ByteWriter, typedAt: number, term: ByteWriter, termAt: number, mayGoOn: boolean): number {
  let left = typedAt;
  let right = termAt;
  for (; left < typed.length && right < term.length && typed.bytes[left] === term.bytes[right]; left++) right++;
  return left === typed.length && (mayGoOn || right === term.length) ? WITHIN_TYPO : right + 1;
}
