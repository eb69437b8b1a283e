import { spend } from "../pacing.ts";
import { foldAscii } from "./letters.ts";
import type { Part, Pattern } from "./pattern.ts";
import { costWithinTier, Tier, tierOf } from "./penalty.ts";
import { MASK_BITS, START_BIT, type Summary, sketchOf } from "./summary.ts";

/** More would hardly let fewer strings through. */
const MAX_PARTS = 4;
const MAX_LETTERS = 30;

/** Looks for a part in a summary's bytes. Bit n of a state says that the part's first n + 1 letters were found. */
class Automaton {
  /** For each byte, the bits of the letters that it can be. */
  private readonly bits = new Int32Array(256);
  private readonly length: number;

  constructor({ folded }: Part) {
    this.length = Math.min(folded.length, MAX_LETTERS);
    for (let letter = 0; letter < this.length; letter++) this.bits[sketchOf(folded[letter])] |= 1 << letter;
    for (let byte = 0; byte < this.bits.length; byte++) this.bits[byte] = this.bits[foldAscii(byte & ~START_BIT)];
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
}

/** Picks the strings of a summary that are worth ranking. It may let too many through, but never too few. */
export class Sieve {
  private readonly phrase: Automaton;
  private readonly parts: Automaton[];
  private readonly mask: number;
  private readonly startMask: number;
  private readonly initial: number;

  constructor({ parts, phrase }: Pattern) {
    this.phrase = new Automaton(phrase);
    this.parts = parts.slice(0, MAX_PARTS).map((part) => new Automaton(part));
    this.mask = maskOf(parts.flatMap(({ folded }) => [...folded]));
    this.startMask = maskOf(parts.map(({ folded }) => folded[0]));
    this.initial = maskOf([...phrase.folded.subarray(0, 1)]);
  }

  mayHavePrefix({ initials }: Summary): boolean {
    return (initials & this.initial) === this.initial;
  }

  /** Every string whose penalty is at most `worst`, and some others. */
  candidates(summary: Summary, worst: number): string[] {
    const values: string[] = [];
    const tier = tierOf(worst);
    if (tier <= Tier.NamePrefix && !this.mayHavePrefix(summary)) return values;
    const { count, masks, lengths, letters } = summary;
    spend(count);
    const { mask } = this;
    const startMask = tier <= Tier.PathWords ? this.startMask : 0;
    const longestName = tier <= Tier.NamePrefix ? costWithinTier(worst) : Number.POSITIVE_INFINITY;
    for (let position = 0, end = 0; position < count; position++) {
      const start = end;
      end += lengths[2 * position];
      if (((mask & ~masks[2 * position]) | (startMask & ~masks[2 * position + 1])) !== 0) continue;
      const nameLength = lengths[2 * position + 1];
      if (nameLength > longestName) continue;
      if (start === end || this.mayReach(tier, letters, tier <= Tier.NameWords ? end - nameLength : start, end)) {
        values.push(summary.valueAt(position, start, end));
      }
    }
    return values;
  }

  private mayReach(tier: number, letters: Buffer, start: number, end: number): boolean {
    if (tier <= Tier.NamePrefix) return this.phrase.isPrefix(letters, start, end);
    for (const part of this.parts) {
      if (!(tier <= Tier.PathWords ? part.isAtStarts(letters, start, end) : part.isInOrder(letters, start, end))) {
        return false;
      }
    }
    return true;
  }
}

function maskOf(folded: number[]): number {
  return folded.reduce((mask, letter) => mask | MASK_BITS[sketchOf(letter)], 0);
}
