import { spend } from "../pacing.ts";
import { ASCII_FOLDED } from "./characters.ts";
import { type Demand, demandOf, type Group } from "./letter-table.ts";
import type { Part, Pattern } from "./pattern.ts";
import { costWithinTier, Tier, tierOf } from "./penalty.ts";
import { START_BIT, type Summary, sketchOf } from "./summary.ts";

/** More would hardly let fewer strings through. */
const MAX_PARTS = 4;
const MAX_STATE_BITS = 30;
const COST_OF_GROUP = 20;

/** Looks for a part in a summary's bytes. Bit n of a state says that the part's first n + 1 letters were found. */
class Automaton {
  /** For each byte, the bits of the letters that it can be. */
  private readonly bits = new Int32Array(256);
  private readonly length: number;

  constructor({ folded }: Part) {
    this.length = Math.min(folded.length, MAX_STATE_BITS);
    for (let letter = 0; letter < this.length; letter++) this.bits[sketchOf(folded[letter])] |= 1 << letter;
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
}

/** Picks the strings of a group that are worth ranking. It may let too many through, but never too few. */
export class Sieve {
  private readonly phrase: Automaton;
  private readonly parts: Automaton[];
  private worst = -1;
  private tier: number = Tier.Distant;
  /** For a prefix, whose cost is the length of its name. */
  private longestName = 0;

  constructor(private readonly pattern: Pattern) {
    this.phrase = new Automaton(pattern.phrase);
    this.parts = pattern.parts.slice(0, MAX_PARTS).map((part) => new Automaton(part));
  }

  /** The letters that a string must have for its penalty to be at most `worst`. */
  demandFor(worst: number): Demand {
    const { parts } = this.pattern;
    const tier = tierOf(worst);
    const firsts = parts.map(({ folded }) => folded[0]);
    const letters = parts.flatMap(({ folded }) => [...folded]);
    return demandOf(letters, tier <= Tier.PathWords ? firsts : [], tier <= Tier.NamePrefix ? firsts[0] : undefined);
  }

  /** Adds strings to `values`, and leaves out only those whose penalty is over `worst`. */
  pick({ summary, first, members }: Group, worst: number, values: string[]): void {
    if (worst !== this.worst) {
      this.worst = worst;
      this.tier = tierOf(worst);
      this.longestName = costWithinTier(worst);
    }
    for (let left = members; left !== 0; left &= left - 1) {
      const position = first + 31 - Math.clz32(left & -left);
      if (this.mayReach(summary, position)) values.push(summary.valueAt(position));
    }
    spend(COST_OF_GROUP);
  }

  private mayReach({ letters, starts, nameStarts }: Summary, position: number): boolean {
    const { tier, longestName } = this;
    const end = starts[position + 1];
    const start = starts[position] + (nameStarts && tier <= Tier.NameWords ? nameStarts[position] : 0);
    if (start === end) return true;
    if (tier <= Tier.NamePrefix) return end - start <= longestName && this.phrase.isPrefix(letters, start, end);
    for (const part of this.parts) {
      const isThere =
        tier <= Tier.PathWords ? part.isAtStarts(letters, start, end) : part.isInOrder(letters, start, end);
      if (!isThere) return false;
    }
    return true;
  }
}
