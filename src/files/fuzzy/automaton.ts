import { ASCII_FOLDED, DOT } from "./characters.ts";
import { letterCodeOf, START_BIT } from "./leaf-summary.ts";
import type { Part } from "./pattern.ts";

/** Of a longer part it looks for this much. */
const MAX_STATE_BITS = 30;
const HASH = 0x23;

/** Looks for a part in a summary's bytes. Bit n of a state says that the part's first n + 1 letters were found. */
export class Automaton {
  /** For each byte, the bits of the letters that it can be. */
  private readonly bits = new Int32Array(256);
  private readonly length: number;

  constructor({ folded }: Part) {
    this.length = Math.min(folded.length, MAX_STATE_BITS);
    for (let letter = 0; letter < this.length; letter++) this.bits[letterCodeOf(folded[letter])] |= 1 << letter;
    // A dot finds the `#` of `Order#cancel`.
    this.bits[HASH] |= this.bits[DOT];
    for (let byte = 0; byte < this.bits.length; byte++) this.bits[byte] = this.bits[ASCII_FOLDED[byte & ~START_BIT]];
  }

  isPrefix(bytes: Buffer, start: number, end: number): boolean {
    const { bits, length } = this;
    let letter = 0;
    while (letter < length && start + letter < end && bits[bytes[start + letter]] & (1 << letter)) letter++;
    return letter === length;
  }

  /** Whether it is there as runs of letters that each begin at a start. */
  isAtStarts(bytes: Buffer, start: number, end: number): boolean {
    const { bits } = this;
    let here = 0;
    let earlier = 0;
    for (let at = start; at < end; at++) {
      const allIfStart = -(bytes[at] >> 7);
      here = ((here << 1) | (((earlier << 1) | 1) & allIfStart)) & bits[bytes[at]];
      earlier |= here;
    }
    return earlier >> (this.length - 1) !== 0;
  }

  isInOrder(bytes: Buffer, start: number, end: number): boolean {
    const { bits } = this;
    let found = 0;
    for (let at = start; at < end; at++) found |= ((found << 1) | 1) & bits[bytes[at]];
    return found >> (this.length - 1) !== 0;
  }

  isInOrderButOne(bytes: Buffer, start: number, end: number): boolean {
    const { bits } = this;
    let found = 0;
    let foundButOne = 1;
    for (let at = start; at < end; at++) {
      const letters = bits[bytes[at]];
      found |= ((found << 1) | 1) & letters;
      foundButOne |= ((foundButOne << 1) & letters) | (found << 1);
    }
    return foundButOne >> (this.length - 1) !== 0;
  }
}
