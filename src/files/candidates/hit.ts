/** A record that a search has found. A higher score is better. */
export interface Hit {
  rid: number;
  score: number;
}

/** Best first, and then by id. */
export function byRank(left: Hit, right: Hit): number {
  return right.score - left.score || left.rid - right.rid;
}

export function isWorse(left: Hit, right: Hit): boolean {
  return byRank(left, right) > 0;
}
