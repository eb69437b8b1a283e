import type { Task } from "../../storage/task.ts";
import type { FileVersion } from "../file-version.ts";
import { isPauseDue } from "../pacing.ts";
import type { Pairs, Selection } from "../pairs.ts";
import type { Range } from "../ranges.ts";
import type { ResultBudget } from "../result-budget.ts";
import { folds } from "../values/unicode.ts";
import { Best } from "./best.ts";
import type { FuzzyCache } from "./cache.ts";
import { leavesOf } from "./leaves.ts";
import type { Match, Matcher } from "./matcher.ts";
import { Sieve } from "./sieve.ts";
import { Summary } from "./summary.ts";

/** What one call searches with. */
export interface Search {
  matcher: Matcher;
  cache: FuzzyCache;
  budget: ResultBudget;
}

/** An index, or the keys of a key file. */
export interface ValueSource {
  version: FileVersion;
  pairs: Pairs;
}

/** The best distinct strings among the values, in order. */
export function* bestValues({ matcher, cache, budget }: Search, source: ValueSource, limit: number): Task<Match[]> {
  if (limit === 0) return [];
  const { version, pairs } = source;
  const best = new Best(limit, budget);
  const sieve = new Sieve(matcher.pattern);
  function* rankAll(values: string[]): Task<void> {
    for (const value of values) {
      const penalty = yield* matcher.penaltyOf(value, best.worst);
      if (penalty <= best.worst) yield* best.add({ penalty, value });
    }
  }

  // Leaves that may have a prefix go first, because good matches let the sieve pass over most of the rest.
  const shelf = cache.shelfOf(version);
  const later: Summary[] = [];
  for (const leaf of yield* leavesOf(pairs.tree)) {
    let summary = cache.find(shelf, leaf);
    let isKept = true;
    if (!summary) {
      summary = new Summary(yield* stringsIn(pairs, leaf));
      isKept = cache.keep(version, shelf, leaf, summary);
    }
    if (isKept && !sieve.mayHavePrefix(summary)) later.push(summary);
    else yield* rankAll(sieve.candidates(summary, best.worst));
    if (isPauseDue(1)) yield;
  }
  for (const summary of later) {
    const values = sieve.candidates(summary, best.worst);
    if (values.length > 0) yield* rankAll(values);
    if (isPauseDue(1)) yield;
  }
  return yield* best.inOrder();
}

export function holdsStrings({ domain }: Pairs): boolean {
  return domain.kind === "strings" || domain.kind === "any";
}

/** The pairs that have this very spelling. */
export function pairsWith(pairs: Pairs, value: string): Selection {
  const ranges = [pairs.rangeOf(value)];
  return folds(pairs.folding) ? { ranges, test: (spelling) => spelling === value } : { ranges };
}

function* stringsIn(pairs: Pairs, { from, to }: Range): Task<string[]> {
  const strings = new Set<string>();
  for (const runs of pairs.runBatches({ ranges: [{ from, to }] })) {
    for (const { value } of runs) if (typeof value === "string") strings.add(value);
    yield;
  }
  return [...strings];
}
