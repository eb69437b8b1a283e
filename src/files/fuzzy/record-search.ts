import { resultOf, type Task } from "../../storage/task.ts";
import type { BoundIndex } from "../bound-index/bound-index.ts";
import type { Hit } from "../candidates/hit.ts";
import { boundIndexesOf } from "../indexes/queried.ts";
import { Matches } from "../query/matches.ts";
import type { Ranking } from "../ranking/page.ts";
import type { BlockReader } from "../record-file/block-reader.ts";
import type { FileSet } from "../schema/file-version.ts";
import { detached } from "../values/byte-strings.ts";
import { FieldPath, type FieldValue, valuesOf } from "../values/field-path.ts";
import { isPauseDue, TREE_STEP_COST } from "../work/pacing.ts";
import type { Match, Matcher } from "./matcher.ts";
import { scoreOf, worstScoring } from "./penalty.ts";
import { compareMatches, TopK } from "./top-k.ts";
import { bestValues, holdsStrings, pairsWith, type Search } from "./value-search.ts";

type RecordMatch = Required<Match>;

/** A scan reads about this many records in the time it takes to look one up by its id. */
const SCANNED_PER_LOOK_UP = 32;
/** Ranking this many records costs no more than a search of a large index. */
const FEW_RECORDS = 500;
const MAX_VALUES = 100_000;
const GROWTH_OF_VALUES = 8;

/** The records by how well a field fits the query. A record counts once, by the best of its strings. */
export class FuzzyRanking implements Ranking<RecordMatch & Hit> {
  constructor(
    private readonly search: Search,
    private readonly files: FileSet,
    private readonly reader: BlockReader,
    private readonly field: string,
    private readonly filter: Matches | undefined,
  ) {}

  best(count: number): Task<(RecordMatch & Hit)[]> {
    return this.bestAmong(count, this.filter, Number.NEGATIVE_INFINITY);
  }

  *bestAmong(count: number, filter: Matches | undefined, least: number): Task<(RecordMatch & Hit)[]> {
    const { files, reader, field } = this;
    const search = { ...this.search, worst: worstScoring(least) };
    if (count === 0) return [];
    const index = boundIndexesOf(files, reader.file).find((each) => hasEveryString(each, field));
    const usesIndex = index && (!filter || filter.atMost > FEW_RECORDS);
    let found = usesIndex ? yield* throughIndex(search, index, filter, count) : undefined;
    found ??= yield* byScanning(search, filter ?? (yield* Matches.of(files, reader)), new FieldPath(field), count);
    return found.map(({ rid, value, penalty }) => ({ rid, value, penalty, score: scoreOf(penalty) }));
  }
}

function hasEveryString(index: BoundIndex, field: string): boolean {
  return index.fields[0] === field && holdsStrings(index.pairs) && index.hasEverySpelling;
}

/**
 * Takes the records of the best values, and asks for more values while too few of those records count. It gives up
 * once the filter has rejected so many records that a scan is the quicker way.
 */
function* throughIndex(
  search: Search,
  index: BoundIndex,
  filter: Matches | undefined,
  limit: number,
): Task<RecordMatch[] | undefined> {
  const found: RecordMatch[] = [];
  const seen = new Set<number>();
  let taken = 0;
  for (let wanted = Math.min(limit, MAX_VALUES); wanted <= MAX_VALUES; wanted *= GROWTH_OF_VALUES) {
    const values = yield* bestValues(search, index, wanted);
    for (; taken < values.length; taken++) {
      const { penalty, value } = values[taken];
      for (const ids of index.pairs.idBatches(pairsWith(index.pairs, value))) {
        const unseen = ids.filter((rid) => !seen.has(rid));
        while (unseen.length > 0) {
          const batch = unseen.splice(0, Math.max(limit - found.length, SCANNED_PER_LOOK_UP));
          for (const rid of filter ? yield* filter.filter(batch) : batch) {
            search.budget.spend(0, 1);
            if (found.push({ penalty, value, rid }) === limit) return found;
          }
          for (const rid of batch) seen.add(rid);
          if (filter && seen.size - found.length > filter.atMost / SCANNED_PER_LOOK_UP) return undefined;
        }
        if (isPauseDue(TREE_STEP_COST + ids.length)) yield;
      }
    }
    if (values.length < wanted) return found;
  }
  return undefined;
}

function* byScanning(
  { matcher, budget, worst = matcher.worst }: Search,
  records: Matches,
  field: FieldPath,
  limit: number,
): Task<RecordMatch[]> {
  const best = new TopK<RecordMatch>(limit, budget, worst);
  yield* records.forEachBlock(function* (block, rows) {
    const column = yield* resultOf(block.column(field));
    const byCode: (Match | null)[] = [];
    for (const row of rows) {
      const code = column.codeAt(row);
      if (byCode[code] === undefined) byCode[code] = yield* bestString(matcher, column.decode(code), best.worst);
      const match = byCode[code];
      if (match) yield* best.add({ penalty: match.penalty, value: match.value, rid: block.ids[row] });
    }
  });
  return yield* best.inOrder();
}

function* bestString(matcher: Matcher, field: FieldValue, worst: number): Task<Match | null> {
  let best: Match | null = null;
  for (const value of valuesOf(field)) {
    if (isPauseDue(1)) yield;
    if (typeof value !== "string") continue;
    const penalty = yield* matcher.penaltyOf(value, worst);
    if (penalty > worst) continue;
    const match = { penalty, value: detached(value) };
    if (!best || compareMatches(match, best) < 0) best = match;
  }
  return best;
}
