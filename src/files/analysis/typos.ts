// A typo is one letter that is wrong, missing or extra, or two neighbours that are swapped. Terms here are UTF-8.

import { type ByteWriter, isSameBytes } from "../values/byte-buffers.ts";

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

/**
 * Whether `term` is `typed` but for one typo at most. If `typed` is unfinished, a term with the same head may go on.
 * A digit is never a typo, as `error404` is not meant for `error403`.
 */
export function isWithinTypo(typed: ByteWriter, term: ByteWriter, isUnfinished: boolean): boolean {
  let at = 0;
  while (at < typed.length && at < term.length && typed.bytes[at] === term.bytes[at]) at++;
  while (at > 0 && at < typed.length && isContinuation(typed.bytes[at])) at--;
  const mayGoOn = isUnfinished && at >= headLengthOf(typed);
  const agreeFrom = (typedAt: number, termAt: number): boolean => {
    const rest = typed.length - typedAt;
    const spare = term.length - termAt - rest;
    return (mayGoOn ? spare >= 0 : spare === 0) && isSameBytes(typed.bytes, typedAt, term.bytes, termAt, rest);
  };
  // A digit cannot be skipped, which leaves only the cases that do not touch it.
  const skipLetter = (word: ByteWriter): number => (isDigit(word.bytes[at]) ? at : skipCharacter(word, at));
  const typedNext = skipLetter(typed);
  const termNext = skipLetter(term);
  if (agreeFrom(at, at) || agreeFrom(typedNext, termNext) || agreeFrom(typedNext, at) || agreeFrom(at, termNext)) {
    return true;
  }
  const swapEnd = typedNext + termNext - at;
  return (
    typedNext > at &&
    termNext > at &&
    swapEnd <= typed.length &&
    agreeFrom(swapEnd, swapEnd) &&
    isSameBytes(typed.bytes, at, term.bytes, termNext, typedNext - at) &&
    isSameBytes(typed.bytes, typedNext, term.bytes, at, termNext - at)
  );
}
