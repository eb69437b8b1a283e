import { spend } from "../work/pacing.ts";
import { Automaton } from "./automaton.ts";
import type { LeafSummary } from "./leaf-summary.ts";
import { type Group, type Probe, probeOf } from "./letter-bitmaps.ts";
import type { Pattern } from "./pattern.ts";
import { costWithinTier, Tier, tierOf } from "./penalty.ts";

/** More would hardly let fewer strings through. */
const MAX_PARTS = 4;
const COST_OF_GROUP = 20;

/** Picks the strings of a group that are worth ranking. It may let too many through, but never too few. */
export class Prefilter {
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
  probeFor(worst: number): Probe {
    const { parts } = this.pattern;
    const tier = tierOf(worst);
    const firsts = parts.map(({ folded }) => folded[0]);
    const letters = parts.flatMap(({ folded }) => [...folded]);
    return probeOf(letters, tier <= Tier.PathWords ? firsts : [], tier <= Tier.NamePrefix ? firsts[0] : undefined);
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

  private mayReach({ letters, starts, nameStarts }: LeafSummary, position: number): boolean {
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
