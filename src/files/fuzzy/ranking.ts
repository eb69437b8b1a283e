import { LOWER, UPPER } from "../analysis/characters.ts";
import { align, COST_UNIT, NO_ALIGNMENT, numberWords } from "./alignment.ts";
import { DOT, SLASH } from "./characters.ts";
import type { Letters } from "./letters.ts";
import { type Part, type Pattern, WILDCARD } from "./pattern.ts";
import { costOfPrefix, NO_MATCH, penaltyOf, Tier } from "./penalty.ts";

/** The ways to place a part, from the best. */
const PLACEMENTS = [
  { tier: Tier.NameWords, isInName: true, mayScatter: false },
  { tier: Tier.PathWords, isInName: false, mayScatter: false },
  { tier: Tier.NameScattered, isInName: true, mayScatter: true },
  { tier: Tier.PathScattered, isInName: false, mayScatter: true },
];
/** Longer words in capitals are the names of files, such as README and TODO. */
const MAX_ACRONYM = 3;
/** The worst part sets the tier, and this makes the others' placements count too. */
const COST_OF_LOWER_PLACEMENT = 8 * COST_UNIT;

/**
 * The penalty of a string, of which `letters` is all but the last `unread`. It is `NO_MATCH` also for a match below
 * `worstTier`. The matched letters are added to `chosen`.
 */
export function rank(pattern: Pattern, letters: Letters, unread: number, worstTier: number, chosen?: number[]): number {
  const { parts, phrase } = pattern;
  for (const part of parts) if (!hasInOrder(part, letters)) return NO_MATCH;
  const { nameStart } = letters.findWords();
  const length = letters.length + unread;
  if (hasAt(phrase, letters, nameStart)) {
    const end = nameStart + phrase.folded.length;
    const isStem = end > nameStart && end < letters.length && letters.spellings[end] === DOT;
    const cost = costOfPrefix((isStem ? end : length) - nameStart, isStem);
    return penaltyOf(Tier.NamePrefix, cost, length, placeAt(phrase, letters, nameStart, chosen));
  }

  const earlier = earlierStartOfName(letters);
  if (earlier >= 0 && earlier + phrase.folded.length < nameStart && hasAt(phrase, letters, earlier)) {
    return penaltyOf(Tier.NameWords, 0, length, placeAt(phrase, letters, earlier, chosen));
  }
  const isPathPrefix = hasAt(phrase, letters, 0);
  numberWords(letters);
  const penalty = rankParts(parts, letters, length, isPathPrefix ? Tier.NameWords : worstTier, chosen);
  if (penalty !== NO_MATCH || !isPathPrefix) return penalty;
  chosen?.splice(0);
  return penaltyOf(Tier.PathPrefix, 0, length, placeAt(phrase, letters, 0, chosen));
}

/**
 * Where the name starts if the last slash is a part of it, or else -1. That may be so between two acronyms, as in
 * "TCP/IP.md", and for the only slash of a string without an extension, as in "input/output".
 */
function earlierStartOfName({ folded, spellings, kinds, nameStart, length }: Letters): number {
  if (nameStart < 2) return -1;
  const start = folded.lastIndexOf(SLASH, nameStart - 2) + 1;
  let end = nameStart;
  while (end < length && kinds[end] === UPPER) end++;
  const isAcronymNext = end > nameStart && end - nameStart <= MAX_ACRONYM && (end === length || kinds[end] !== LOWER);
  if (kinds[nameStart - 2] === UPPER && isAcronymNext) return start;
  return start === 0 && !spellings.subarray(nameStart, length - 1).includes(DOT) ? 0 : -1;
}

function rankParts(parts: Part[], letters: Letters, length: number, worstTier: number, chosen?: number[]): number {
  let tier: number = Tier.NameWords;
  let total = 0;
  for (const part of parts) {
    let cost = NO_ALIGNMENT;
    for (let way = 0; cost === NO_ALIGNMENT; way++) {
      const placement = PLACEMENTS[way];
      if (placement.tier > worstTier) return NO_MATCH;
      if (!placement.isInName && letters.nameStart === 0) continue;
      cost = align(part, letters, placement.isInName ? letters.nameStart : 0, placement.mayScatter, chosen);
      if (cost === NO_ALIGNMENT) continue;
      tier = Math.max(tier, placement.tier);
      total += cost + way * COST_OF_LOWER_PLACEMENT;
    }
  }
  return penaltyOf(tier, Math.floor(total / COST_UNIT), length, total % COST_UNIT);
}

export function hasInOrder({ folded: wanted }: Part, { folded, length }: Letters): boolean {
  let found = 0;
  for (let at = 0; at < length && found < wanted.length; at++) {
    if (folded[at] === wanted[found] || wanted[found] === WILDCARD) found++;
  }
  return found === wanted.length;
}

export function hasUnbroken(part: Part, letters: Letters): boolean {
  for (let start = 0; start < letters.length; start++) if (hasAt(part, letters, start)) return true;
  return false;
}

function hasAt({ folded: wanted }: Part, { folded, length }: Letters, start: number): boolean {
  if (start + wanted.length > length) return false;
  for (let letter = 0; letter < wanted.length; letter++) {
    if (folded[start + letter] !== wanted[letter] && wanted[letter] !== WILDCARD) return false;
  }
  return true;
}

/** Answers how many of the letters are spelt otherwise there. */
function placeAt({ spellings }: Part, letters: Letters, start: number, chosen?: number[]): number {
  let misspelt = 0;
  for (let letter = 0; letter < spellings.length; letter++) {
    if (letters.spellings[start + letter] !== spellings[letter] && spellings[letter] !== WILDCARD) misspelt++;
    chosen?.push(start + letter);
  }
  return misspelt;
}
