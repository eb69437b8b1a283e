// A match's whole standing is one number, lower for better: its tier, then its cost, then the string's length, and
// last how many letters are spelt otherwise than in the query.

/** The name is a path's file name, or all of any other string. A whole name is its shortest prefix match. */
export const Tier = {
  NamePrefix: 0,
  NameWords: 1,
  PathPrefix: 2,
  PathWords: 3,
  NameScattered: 4,
  PathScattered: 5,
  /** The match reaches past the first piece of a long string. */
  Distant: 6,
} as const;

const SPELLINGS = 2 ** 10;
const LENGTHS = 2 ** 25;
const COSTS = 2 ** 14;
const TIER_SIZE = COSTS * LENGTHS * SPELLINGS;

export const NO_MATCH = Number.POSITIVE_INFINITY;
export const WORST_WITHOUT_TYPOS = worstOf(Tier.Distant);
/** Added for a match that needs a correction, so the tiers come a second time. */
export const TYPO_PENALTY = WORST_WITHOUT_TYPOS + 1;
export const WORST_WITH_TYPOS = TYPO_PENALTY + WORST_WITHOUT_TYPOS;

export function worstOf(tier: number): number {
  return (tier + 1) * TIER_SIZE - 1;
}

export function penaltyOf(tier: number, cost: number, length: number, misspelt: number): number {
  return (
    tier * TIER_SIZE + (Math.min(cost, COSTS - 1) * LENGTHS + Math.min(length, LENGTHS - 1)) * SPELLINGS + misspelt
  );
}

/** Of a prefix match. A name that is whole but for its extension comes right after those that are whole. */
export function costOfPrefix(nameLength: number, lacksExtension = false): number {
  return 2 * nameLength + Number(lacksExtension);
}

export function tierOf(penalty: number): number {
  return Math.floor(penalty / TIER_SIZE);
}

export function costWithinTier(penalty: number): number {
  return Math.floor(penalty / (LENGTHS * SPELLINGS)) % COSTS;
}

/** The highest penalty that scores so much. */
export function worstScoring(score: number): number {
  return Math.min(Math.ceil(TYPO_PENALTY - score * TIER_SIZE), WORST_WITH_TYPOS);
}

export function scoreOf(penalty: number): number {
  return (TYPO_PENALTY - penalty) / TIER_SIZE;
}
