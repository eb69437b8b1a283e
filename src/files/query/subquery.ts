import type { Scalar, Subquery, Where } from "../../../protocol/schemas.ts";
import type { Task } from "../../storage/task.ts";
import { type RecordBlock, valueAt } from "../columns/record-block.ts";
import type { BlockReader } from "../record-file/block-reader.ts";
import { detached } from "../values/byte-strings.ts";
import { ID_FIELD, valuesOf } from "../values/field-path.ts";
import { isScalar } from "../values/keys.ts";
import { listIn } from "../work/list-map.ts";
import { costOf, isPauseDue } from "../work/pacing.ts";
import { Field, type Rows } from "./field.ts";
import { heapBytesOf, type WorkingMemory } from "./working-memory.ts";

const WHAT = "A subquery on";
/** A walk whose rounds have looked at all the records this many times over does better with its edges in memory. */
const SCANS_BEFORE_HASHING = 4;
const MOST_HASHED_RECORDS = 1_000_000;
const BYTES_PER_LIST = 80;

/** What a subquery needs of `Matches`, which in turn needs subqueries. */
interface Source {
  reader: BlockReader;
  file: string;
  atMost: number;
  having(field: string, values: Scalar[]): Task<Source>;
  forEachValue(field: string, visit: (value: unknown) => void): Task<void>;
  forEachBlock(visit: (block: RecordBlock, rows: Rows) => Task<void>): Task<void>;
}

/** For each value of `on`, the values that each record with it leads to. */
type Edges = Map<unknown, Scalar[][]>;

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
  let edges: Edges | undefined;
  for (let round = 1, followed = 0, lookedAt = 0; round < depth && followed < found.length; round++) {
    const frontier = found.slice(followed);
    followed = found.length;
    if (lookedAt > SCANS_BEFORE_HASHING * recordCount && recordCount <= MOST_HASHED_RECORDS) {
      edges ??= yield* edgesOf(later, on, field, memory);
      for (const value of frontier) {
        // A record's list is emptied as it is followed, though other values lead to it too.
        for (const targets of edges.get(value) ?? []) {
          for (const target of targets.splice(0)) add(target);
          if (isPauseDue(4)) yield;
        }
        if (isPauseDue(4)) yield;
      }
    } else {
      const next = yield* later.having(on, frontier);
      lookedAt += next.atMost;
      yield* next.forEachValue(field, add);
    }
  }
  return found;
}

function* edgesOf(matches: Source, on: string, field: string, memory: WorkingMemory): Task<Edges> {
  const edges: Edges = new Map();
  const [source, target] = [new Field(on), new Field(field)];
  function* scalarsIn(value: unknown): Task<Scalar[]> {
    const scalars: Scalar[] = [];
    for (const each of valuesOf(value)) {
      if (isScalar(each)) scalars.push(detached(each));
      memory.hold(0, BYTES_PER_LIST + heapBytesOf(each), WHAT, matches.file);
      if (isPauseDue(costOf(each))) yield;
    }
    return scalars;
  }
  yield* matches.forEachBlock(function* (block, rows) {
    const [sources, targets] = [yield* source.columnIn(block), yield* target.columnIn(block)];
    for (const row of rows) {
      const reached = yield* scalarsIn(valueAt(targets, row));
      for (const value of yield* scalarsIn(valueAt(sources, row))) listIn(edges, value).push(reached);
    }
  });
  return edges;
}
