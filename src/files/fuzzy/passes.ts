import { Tier, WORST_WITH_TYPOS, worstOf } from "./penalty.ts";

/** A search scans a file's strings for ever poorer matches. Once there are enough, the many poorer ones cost nothing. */
export const Pass = { Prefixes: 0, Words: 1, Scattered: 2, Typos: 3 } as const;

/** Each pass finds all the matches up to this penalty. */
export const WORST_OF_PASS = [
  worstOf(Tier.NamePrefix),
  worstOf(Tier.PathWords),
  worstOf(Tier.Distant),
  WORST_WITH_TYPOS,
];
