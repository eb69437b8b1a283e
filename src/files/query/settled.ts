// Most look-ups ask for one value of one indexed field. Reading its few ids costs less than weighing anything.

import type { BoundIndex } from "../bound-index/bound-index.ts";
import { type Condition, isEquality, partCount } from "../candidates/condition.ts";
import type { QueriedIndex } from "../candidates/index-kind.ts";
import { isBound } from "../indexes/queried.ts";
import { isSameFolding } from "../values/unicode.ts";

/** They are read even if the page needs only one. */
const MAX_IDS = 1024;

export interface Settled {
  index: BoundIndex;
  /** Of all the records that meet the condition, in ascending order. */
  ids: number[];
}

/** Undefined unless one index alone has the condition's field, and names the matches in a single descent. */
export function settle(indexes: readonly QueriedIndex[], condition: Condition): Settled | undefined {
  const [term] = condition.terms;
  const value = term?.match.eq;
  if (value === undefined || partCount(condition) !== 1 || !isEquality(term)) return undefined;
  const [index, rival] = indexes.filter(isBound).filter(({ fields }) => fields[0] === term.field);
  if (!index || rival) return undefined;
  const { domain, folding } = index.pairs;
  const isExact = (domain.kind === "any" || domain.kind === "strings") && isSameFolding(term.match, folding);
  const ids = isExact && domain.accepts(value) ? index.pairs.fewIdsOf(value, MAX_IDS) : undefined;
  return ids && { index, ids };
}
