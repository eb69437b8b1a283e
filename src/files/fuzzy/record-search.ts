import type { Params } from "../../../protocol/methods.ts";
import type { Task } from "../../storage/task.ts";
import type { BoundIndex } from "../bound-index/bound-index.ts";
import { boundIndexesOf } from "../bound-index/open.ts";
import { Filter } from "../query/filter.ts";
import { Query } from "../query/query.ts";
import { StoredField } from "../record-file/json/stored-field.ts";
import type { StoredRecord } from "../record-file/json/stored-record.ts";
import type { RecordReader } from "../record-file/record-reader.ts";
import type { FileSet } from "../schema/file-version.ts";
import { detached } from "../values/byte-strings.ts";
import { isPauseDue, TREE_STEP_COST } from "../work/pacing.ts";
import { Best, compareMatches } from "./best.ts";
import type { Match } from "./matcher.ts";
import { bestValues, holdsStrings, pairsWith, type Search } from "./value-search.ts";

type Question = Pick<Params<"vfile/fuzzy">, "field" | "where">;
type RecordMatch = Required<Match>;

/** A scan reads about this many records in the time it takes to look one up by its id. */
const SCANNED_PER_LOOK_UP = 32;
/** Ranking this many records costs no more than a search of a large index. */
const FEW_RECORDS = 500;
const MAX_VALUES = 100_000;
const GROWTH_OF_VALUES = 8;

/** The best records, in order. A record counts once, by the best of its strings. */
export function* bestRecords(
  search: Search,
  files: FileSet,
  reader: RecordReader,
  { field, where }: Question,
  limit: number,
): Task<RecordMatch[]> {
  const query = yield* Query.prepare(files, reader.file, { where });
  if (limit === 0) return [];
  const index = boundIndexesOf(files, reader.file).find((each) => hasEveryString(each, field));
  const scanned = query.explain().candidates;
  if (index && !(where && scanned <= FEW_RECORDS)) {
    const filter = where && (yield* Filter.ofWhere(where));
    const found = yield* throughIndex(search, index, reader, filter, limit, scanned / SCANNED_PER_LOOK_UP);
    if (found) return found;
  }
  return yield* byScanning(search, query, field, limit);
}

function hasEveryString(index: BoundIndex, field: string): boolean {
  return index.fields[0] === field && holdsStrings(index.pairs) && index.hasEverySpelling;
}

/**
 * Takes the records of the best values, and asks for more values while too few of those records count. It gives up
 * once the filter has refused more than `patience` records, because a scan is then the quicker way.
 */
function* throughIndex(
  search: Search,
  index: BoundIndex,
  reader: RecordReader,
  filter: Filter | undefined,
  limit: number,
  patience: number,
): Task<RecordMatch[] | undefined> {
  const found = new Map<number, RecordMatch>();
  let refused = 0;
  let taken = 0;
  for (let wanted = Math.min(limit, MAX_VALUES); wanted <= MAX_VALUES; wanted *= GROWTH_OF_VALUES) {
    const values = yield* bestValues(search, index, wanted);
    for (; taken < values.length; taken++) {
      const { penalty, value } = values[taken];
      for (const rids of index.pairs.idBatches(pairsWith(index.pairs, value))) {
        for (const rid of rids) {
          if (isPauseDue(1)) yield;
          if (found.has(rid)) continue;
          if (filter && !(filter.test(reader.read(rid)) ?? (yield* filter.finish()))) {
            if (++refused > patience) return undefined;
            continue;
          }
          search.budget.spend(0, 1);
          found.set(rid, { penalty, value, rid });
          if (found.size === limit) return [...found.values()];
        }
        if (isPauseDue(TREE_STEP_COST)) yield;
      }
    }
    if (values.length < wanted) return [...found.values()];
  }
  return undefined;
}

function* byScanning({ matcher, budget }: Search, query: Query, field: string, limit: number): Task<RecordMatch[]> {
  const stored = new StoredField(field);
  const best = new Best<RecordMatch>(limit, budget);
  function* rank(rid: number, values: readonly unknown[]): Task<void> {
    let own: RecordMatch | undefined;
    for (const value of values) {
      if (isPauseDue(1)) yield;
      if (typeof value !== "string") continue;
      const penalty = yield* matcher.penaltyOf(value, best.worst);
      if (penalty > best.worst) continue;
      const match = { penalty, value: detached(value), rid };
      if (!own || compareMatches(match, own) < 0) own = match;
    }
    if (own) yield* best.add(own);
  }
  yield* query.candidates.forEachMatch(false, undefined, true, (rid, record) =>
    rank(rid, stored.valuesIn(record as StoredRecord)),
  );
  return yield* best.inOrder();
}
