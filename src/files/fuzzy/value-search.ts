import type { Task } from "../../storage/task.ts";
import type { Pairs, Selection } from "../pairs/pairs.ts";
import type { FileVersion } from "../schema/file-version.ts";
import { folds } from "../values/unicode.ts";
import { isPauseDue } from "../work/pacing.ts";
import type { ResultBudget } from "../work/result-budget.ts";
import type { FuzzyCache } from "./cache.ts";
import type { FileSummaries } from "./file-summaries.ts";
import { LeafSummary } from "./leaf-summary.ts";
import { type NodeRange, unsummarizedLeaves } from "./leaves.ts";
import type { Group } from "./letter-bitmaps.ts";
import type { Match, Matcher } from "./matcher.ts";
import { WORST_OF_PASS } from "./passes.ts";
import { Prefilter } from "./prefilter.ts";
import { SectorSet } from "./sector-set.ts";
import { TopK } from "./top-k.ts";

/** What one call searches with. */
export interface Search {
  matcher: Matcher;
  cache: FuzzyCache;
  budget: ResultBudget;
  /** A match with a higher penalty is not wanted. */
  worst?: number;
}

/** An index, or the keys of a key file. */
export interface ValueSource {
  version: FileVersion;
  pairs: Pairs;
}

/** The best distinct strings among the values, in order. */
export function* bestValues(
  { matcher, cache, budget, worst = matcher.worst }: Search,
  source: ValueSource,
  limit: number,
): Task<Match[]> {
  if (limit === 0) return [];
  const best = new TopK(limit, budget, worst);
  const { pattern } = matcher;
  const filters = Prefilter.forPasses(pattern, WORST_OF_PASS.indexOf(matcher.worst));
  const lastFilter = filters[filters.length - 1];

  function* rank(groups: Group[], filter: Prefilter): Task<void> {
    const worstOfPass = WORST_OF_PASS[filter.pass];
    const values: string[] = [];
    for (let next = 0; next < groups.length; values.length = 0) {
      while (next < groups.length && values.length === 0) {
        filter.pick(groups[next++], Math.min(worstOfPass, best.worst), values);
      }
      for (const value of values) {
        const penalty = yield* matcher.penaltyOf(value, Math.min(worstOfPass, best.worst));
        if (penalty <= best.worst) yield* best.add({ penalty, value });
      }
    }
  }

  const summaries = cache.summariesOf(source.version);
  const inTree = yield* summarize(cache, summaries, source, (summary) =>
    rank(lastFilter.groupsIn(summary), lastFilter),
  );
  summaries.startTyping(pattern);
  let matches: Match[] = [];
  for (const filter of filters) {
    for (const table of summaries.tables) {
      // Another search may have begun during a pause.
      const groups = table.groupsPassing(filter, inTree, summaries.typed === pattern);
      if (groups.length > 0) yield* rank(groups, filter);
      if (isPauseDue(0)) yield;
    }
    matches = yield* best.inOrder();
    if (best.worst <= WORST_OF_PASS[filter.pass]) break;
  }
  return matches;
}

/**
 * The source's leaves that have a summary in the cache, once the missing ones are made. A summary that the cache does
 * not take goes to `useAtOnce`, so that memory stays within the cache's bound.
 */
function* summarize(
  cache: FuzzyCache,
  summaries: FileSummaries,
  { version, pairs }: ValueSource,
  useAtOnce: (summary: LeafSummary) => Task<void>,
): Task<SectorSet> {
  const { sector, stamp } = pairs.tree;
  if (summaries.lastTree?.sector === sector && summaries.lastTree.stamp === stamp) return summaries.lastTree.leaves;
  const leaves = new SectorSet();
  // The running change may write to its own root again.
  let isReusable = stamp !== version.editor?.draft.stamp;
  for (const leaf of yield* unsummarizedLeaves(pairs.tree, summaries, leaves)) {
    const summary = new LeafSummary(yield* stringsIn(pairs, leaf));
    if (cache.keep(version, summaries, leaf, summary)) {
      leaves.add(leaf.sector);
    } else {
      isReusable = false;
      yield* useAtOnce(summary);
    }
  }
  if (isReusable) summaries.lastTree = { sector, stamp, leaves };
  return leaves;
}

export function holdsStrings({ domain }: Pairs): boolean {
  return domain.kind === "strings" || domain.kind === "any";
}

/** The pairs that have this very spelling. */
export function pairsWith(pairs: Pairs, value: string): Selection {
  const ranges = [pairs.rangeOf(value)];
  return folds(pairs.folding) ? { ranges, test: (spelling) => spelling === value } : { ranges };
}

function* stringsIn(pairs: Pairs, { sector, from, to }: NodeRange): Task<string[]> {
  const { file } = pairs.tree;
  const { misses } = file.cache;
  const strings: string[] = [];
  for (const runs of pairs.runBatches({ ranges: [{ from, to }] })) {
    for (const { value } of runs) if (typeof value === "string" && value !== strings.at(-1)) strings.push(value);
    yield;
  }
  // The summary stands in for the leaf, so a search need not fill the sector cache as well.
  if (file.cache.misses > misses) file.evict(sector);
  return strings;
}
