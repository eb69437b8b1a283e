import type { Scalar, Subquery, Where } from "../../../protocol/schemas.ts";
import type { Task } from "../../storage/task.ts";
import { type RecordBlock, valueAt } from "../columns/record-block.ts";
import type { BlockReader } from "../record-file/block-reader.ts";
import { detached } from "../values/byte-strings.ts";
import { ID_FIELD, valuesOf } from "../values/field-path.ts";
import { isScalar } from "../values/keys.ts";
import { costOf, isPauseDue } from "../work/pacing.ts";
import { EdgeTable } from "./edge-table.ts";
import { Field, type Rows } from "./field.ts";
import { heapBytesOf, type WorkingMemory } from "./working-memory.ts";

const WHAT = "A subquery on";
/** A walk whose rounds have looked at all the records this many times over does better with a table of its edges. */
const SCANS_BEFORE_HASHING = 4;

/** What a subquery needs of `Matches`, which in turn needs subqueries. */
interface Source {
  reader: BlockReader;
  atMost: number;
  having(field: string, values: Scalar[]): Task<Source>;
  forEachValue(field: string, visit: (value: unknown) => void): Task<void>;
  forEachBlock(visit: (block: RecordBlock, rows: Rows) => Task<void>): Task<void>;
}

/** The distinct values that a subquery stands for. `open` gives the matches of a `where` in its file. */
export function* valuesOfSubquery(
  { file, field, where, repeat }: Subquery,
  open: (where: Where | undefined) => Task<Source>,
  memory: WorkingMemory,
): Task<Scalar[]> {
  const seen = new Set<Scalar>();
  const found: Scalar[] = [];
  const add = (value: unknown): void => {
    if (!isScalar(value) || seen.has(value)) return;
    memory.hold(1, 2 * heapBytesOf(value), WHAT, file);
    const kept = detached(value);
    seen.add(kept);
    found.push(kept);
  };
  const first = yield* open(where);
  if (field !== ID_FIELD || (repeat && repeat.on !== ID_FIELD)) first.reader.file.requireJson("A subquery");
  yield* first.forEachValue(field, add);
  if (!repeat) return found;

  const later = yield* open(repeat.where);
  const { on, depth = Number.POSITIVE_INFINITY } = repeat;
  const recordCount = later.atMost;
  const target = new Field(field);
  function* addTargets(block: RecordBlock, row: number): Task<void> {
    for (const value of valuesOf(valueAt(yield* target.columnIn(block), row))) {
      add(value);
      if (isPauseDue(costOf(value))) yield;
    }
  }
  let table: EdgeTable | undefined;
  /** The records that each round must still query. */
  let rest: Source | undefined = later;
  for (let round = 1, followed = 0, lookedAt = 0; round < depth && followed < found.length; round++) {
    const frontier = found.slice(followed);
    followed = found.length;
    if (!table && lookedAt > SCANS_BEFORE_HASHING * recordCount) {
      table = yield* tableOf(later, on);
      rest = table.isFull
        ? yield* open({ $and: [repeat.where ?? {}, { [ID_FIELD]: { gt: table.lastId } }] })
        : undefined;
    }
    if (table) yield* table.follow(frontier, addTargets);
    if (rest) {
      const next = yield* rest.having(on, frontier);
      lookedAt += next.atMost;
      yield* next.forEachValue(field, add);
    }
  }
  return found;
}

/** Of as many of the first records as fit. */
function* tableOf(matches: Source, on: string): Task<EdgeTable> {
  const table = new EdgeTable(matches.reader, on);
  yield* matches.forEachBlock(function* (block, rows) {
    if (!table.isFull) yield* table.add(block, rows);
  });
  yield* table.link();
  return table;
}
