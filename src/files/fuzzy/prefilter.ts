import { spend } from "../work/pacing.ts";
import { Automaton } from "./automaton.ts";
import { ASCII_FOLDED, DOT, SLASH } from "./characters.ts";
import { type LeafSummary, START_BIT } from "./leaf-summary.ts";
import { type Group, type GroupFilter, groupsOf, type Probe, probeOf } from "./letter-bitmaps.ts";
import { Pass } from "./passes.ts";
import type { Pattern } from "./pattern.ts";
import { costOfPrefix, costWithinTier, Tier, tierOf } from "./penalty.ts";

/** More would hardly let fewer strings through. */
const MAX_PARTS = 4;
const COST_OF_GROUP = 20;

const lowestBit = (bits: number): number => 31 - Math.clz32(bits & -bits);

function probeFor({ parts }: Pattern, pass: number): Probe {
  if (pass === Pass.Typos) {
    const longest = parts.reduce((a, b) => (b.folded.length > a.folded.length ? b : a));
    return probeOf({ anywhere: longest.folded, mayLackOne: true });
  }
  const firsts = parts.map(({ folded }) => folded[0]);
  return probeOf({
    anywhere: parts.flatMap(({ folded }) => folded),
    atStarts: pass === Pass.Scattered ? [] : firsts,
    initial: pass === Pass.Prefixes ? firsts[0] : undefined,
  });
}

/** Picks the strings that one pass should rank. It may let too many through, but never too few. */
export class Prefilter implements GroupFilter {
  /** The letters that they must have. */
  readonly probe: Probe;

  private constructor(
    private readonly pattern: Pattern,
    private readonly phrase: Automaton,
    private readonly parts: Automaton[],
    readonly pass: number,
  ) {
    this.probe = probeFor(pattern, pass);
  }

  /** One for each pass up to `lastPass`. */
  static forPasses(pattern: Pattern, lastPass: number): Prefilter[] {
    const phrase = new Automaton(pattern.phrase);
    const parts = pattern.parts.slice(0, MAX_PARTS).map((part) => new Automaton(part));
    return Array.from({ length: lastPass + 1 }, (_, pass) => new Prefilter(pattern, phrase, parts, pass));
  }

  /** Those of the members that the pass may find. One that is left out here would also be if more were typed. */
  narrow({ letters, starts, nameStarts }: LeafSummary, first: number, members: number): number {
    let kept = members;
    for (let left = members; left !== 0; left &= left - 1) {
      const position = first + lowestBit(left);
      const start = starts[position] + (nameStarts && this.pass === Pass.Prefixes ? nameStarts[position] : 0);
      const end = starts[position + 1];
      if (start < end && !this.mayFind(letters, start, end)) kept ^= left & -left;
    }
    spend(COST_OF_GROUP);
    return kept;
  }

  /** For a summary that has no bitmaps. */
  groupsIn(summary: LeafSummary): Group[] {
    return groupsOf(summary).map(({ first, members }) => ({
      summary,
      first,
      members: this.narrow(summary, first, members),
    }));
  }

  /** Adds the members' strings to `values`, but for some whose penalty is over `worst`. */
  pick({ summary, first, members }: Group, worst: number, values: string[]): void {
    const tier = tierOf(worst);
    const cost = costWithinTier(worst);
    for (let left = members; left !== 0; left &= left - 1) {
      const position = first + lowestBit(left);
      if (this.mayReach(summary, position, tier, cost)) values.push(summary.valueAt(position));
    }
    spend(COST_OF_GROUP);
  }

  private mayFind(letters: Buffer, start: number, end: number): boolean {
    const { pass, parts } = this;
    if (pass === Pass.Prefixes) return this.phrase.isPrefix(letters, start, end);
    for (let at = 0; at < parts.length; at++) {
      const isThere =
        pass === Pass.Words
          ? parts[at].isAtStarts(letters, start, end)
          : pass === Pass.Scattered
            ? parts[at].isInOrder(letters, start, end)
            : parts[at].isInOrderButOne(letters, start, end);
      if (!isThere) return false;
    }
    return true;
  }

  private mayReach(
    { letters, starts, nameStarts }: LeafSummary,
    position: number,
    tier: number,
    cost: number,
  ): boolean {
    const start = starts[position];
    const end = starts[position + 1];
    const nameStart = start + (nameStarts?.[position] ?? 0);
    if (start === end) return true;
    if (tier === Tier.NamePrefix) {
      const isStem = (letters[nameStart + this.pattern.phrase.folded.length] & ~START_BIT) === DOT;
      return isStem || costOfPrefix(end - nameStart) <= cost;
    }
    if (tier > Tier.NameWords || nameStart === start) return true;
    // The last slash may be a part of the name.
    let folder = nameStart - 1;
    while (folder > start && ASCII_FOLDED[letters[folder - 1] & ~START_BIT] !== SLASH) folder--;
    return this.phrase.isPrefix(letters, folder, end) || this.mayFind(letters, nameStart, end);
  }
}
