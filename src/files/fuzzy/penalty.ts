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
export const ANY_MATCH = worstOf(Tier.Distant);

export function worstOf(tier: number): number {
  return (tier + 1) * TIER_SIZE - 1;
}

export function penaltyOf(tier: number, cost: number, length: number, misspelt: number): number {
  return (
    tier * TIER_SIZE + (Math.min(cost, COSTS - 1) * LENGTHS + Math.min(length, LENGTHS - 1)) * SPELLINGS + misspelt
  );
}

export function tierOf(penalty: number): number {
  return Math.floor(penalty / TIER_SIZE);
}

export function costWithinTier(penalty: number): number {
  return Math.floor(penalty / (LENGTHS * SPELLINGS)) % COSTS;
}

export function scoreOf(penalty: number): number {
  return (ANY_MATCH + 1 - penalty) / TIER_SIZE;
}
