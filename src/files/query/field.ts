import type { Scalar } from "../../../protocol/schemas.ts";
import { isTask, resultOf, type Task } from "../../storage/task.ts";
import { type Column, columnOf, MAX_BLOCK_RECORDS, type RecordBlock, valueAt } from "../columns/record-block.ts";
import type { StoredValue } from "../columns/stored-value.ts";
import { FieldPath, valuesOf } from "../values/field-path.ts";
import { isScalar } from "../values/keys.ts";
import type { ValueTest } from "../values/match.ts";
import { listIn } from "../work/list-map.ts";
import { costOf, isPauseDue, spend } from "../work/pacing.ts";

/** Some of a block's rows. */
export type Rows = readonly number[];

export interface FieldTest {
  passes: ValueTest;
  /** Whether a row without the field passes. */
  keepsMissing: boolean;
  /** The one value that passes, if that is all there is to the test. A column can look for it without decoding. */
  only: StoredValue | undefined;
}

/** A block of strings no longer than this is tested without a pause. */
const SHORT_STRING = 200;
const NO_ROWS: Rows = [];
const keptRows = new Uint8Array(MAX_BLOCK_RECORDS);
/** For each code or row, 0 or 1, so that rows are counted without a branch. They do not outlast a pause. */
const sharedVerdicts = new Uint8Array(MAX_BLOCK_RECORDS + 1);
const ASCENDING: Rows[] = new Array(MAX_BLOCK_RECORDS + 1);
const DESCENDING: Rows[] = new Array(MAX_BLOCK_RECORDS + 1);

export function allRows({ count }: RecordBlock, reverse: boolean): Rows {
  const made = reverse ? DESCENDING : ASCENDING;
  made[count] ??= Array.from({ length: count }, (_, at) => (reverse ? count - 1 - at : at));
  return made[count];
}

/** A field that a query reads, a block at a time. */
export class Field {
  readonly path: FieldPath;
  private block: RecordBlock | undefined;
  private column!: Column;

  constructor(readonly name: string) {
    this.path = new FieldPath(name);
  }

  columnIn(block: RecordBlock): Task<Column> {
    return resultOf(this.columnAtOnce(block));
  }

  /** As `columnIn`, but only a huge record takes a task. */
  columnAtOnce(block: RecordBlock): Column | Task<Column> {
    if (block === this.block) return this.column;
    const column = columnOf(block, this.path);
    return isTask(column) ? this.keepOnceOpen(block, column) : this.keep(block, column);
  }

  /** The rows that have a value which passes the test, in their order. Only long values and lists take a task. */
  rowsWhere(block: RecordBlock, rows: Rows, test: FieldTest): Rows | Task<Rows> {
    const column = this.columnAtOnce(block);
    if (isTask(column)) return this.rowsWhereInSteps(column, block, rows, test);
    spend(rows.length);
    const equal = test.only && column.keepEqual?.(test.only, rows, keptRows);
    if (equal !== undefined) return keptOf(rows, equal);
    // Where rows share codes, each code is tested once.
    const tested = column.codeCount < rows.length ? undefined : rows;
    const count = tested ? tested.length : column.codeCount;
    const done = testScalars(column, tested, 0, test, sharedVerdicts);
    if (done < count) return testRest(column, rows, tested, sharedVerdicts.slice(0, count), done, test);
    return rowsWith(sharedVerdicts, count, tested ? undefined : column, rows);
  }

  /** How many rows of a block have this value. Undefined unless its column can tell at once. */
  countEqual(block: RecordBlock, value: StoredValue): number | undefined {
    const column = this.columnAtOnce(block);
    spend(block.count);
    return isTask(column) ? undefined : column.countEqual?.(value);
  }

  private *rowsWhereInSteps(opening: Task<Column>, block: RecordBlock, rows: Rows, test: FieldTest): Task<Rows> {
    yield* opening;
    return yield* resultOf(this.rowsWhere(block, rows, test));
  }

  private *keepOnceOpen(block: RecordBlock, opening: Task<Column>): Task<Column> {
    return this.keep(block, yield* opening);
  }

  private keep(block: RecordBlock, column: Column): Column {
    this.block = block;
    this.column = column;
    return column;
  }

  /** Visits each value that the rows have, at least once. */
  *forEachValue(block: RecordBlock, rows: Rows, visit: (value: unknown) => void): Task<void> {
    const column = yield* this.columnIn(block);
    const isVisited = new Array<boolean>(column.codeCount);
    for (let at = 0; at < rows.length; at++) {
      const code = column.codeAt(rows[at]);
      if (isVisited[code]) continue;
      isVisited[code] = true;
      const values = valuesOf(column.decode(code));
      for (let next = 0; next < values.length; next++) {
        visit(values[next]);
        if (isPauseDue(costOf(values[next]))) yield;
      }
    }
  }
}

// A loop over rows is several times quicker outside a generator.

/** Tests the rows, or without them the codes, up to the first value that may need a pause. Answers how far it came. */
function testScalars(
  column: Column,
  rows: Rows | undefined,
  from: number,
  { passes, keepsMissing }: FieldTest,
  verdicts: Uint8Array,
): number {
  const count = rows ? rows.length : column.codeCount;
  for (let at = from; at < count; at++) {
    const value = column.decode(rows ? column.codeAt(rows[at]) : at);
    if (typeof value === "string" ? value.length > SHORT_STRING : Array.isArray(value)) return at;
    verdicts[at] = (value === undefined ? keepsMissing : passes(value)) ? 1 : 0;
  }
  return count;
}

/** Goes on where `testScalars` stopped. */
function* testRest(
  column: Column,
  rows: Rows,
  tested: Rows | undefined,
  verdicts: Uint8Array,
  from: number,
  test: FieldTest,
): Task<Rows> {
  for (let at = from; at < verdicts.length; at = testScalars(column, tested, at + 1, test, verdicts)) {
    const values = valuesOf(column.decode(tested ? column.codeAt(tested[at]) : at));
    verdicts[at] = (yield* someOf(values, test.passes)) ? 1 : 0;
  }
  return rowsWith(verdicts, verdicts.length, tested ? undefined : column, rows);
}

/** The verdicts are by the column's codes, or without one by the rows' positions. */
function rowsWith(verdicts: Uint8Array, verdictCount: number, column: Column | undefined, rows: Rows): Rows {
  let passed = 0;
  for (let at = 0; at < verdictCount; at++) passed += verdicts[at];
  if (passed === 0) return NO_ROWS;
  let count = 0;
  for (let at = 0; at < rows.length; at++) {
    keptRows[count] = rows[at];
    count += verdicts[column ? column.codeAt(rows[at]) : at];
  }
  return keptOf(rows, count);
}

/** The start of `keptRows`, which has some of these rows. */
function keptOf(rows: Rows, count: number): Rows {
  if (count === 0) return NO_ROWS;
  if (count === rows.length) return rows;
  const kept = new Array<number>(count);
  for (let at = 0; at < count; at++) kept[at] = keptRows[at];
  return kept;
}

function* someOf(values: readonly unknown[], test: ValueTest): Task<boolean> {
  for (const value of values) {
    const isMet = test.inSteps ? yield* test.inSteps(value) : test(value);
    if (isPauseDue(costOf(value))) yield;
    if (isMet) return true;
  }
  return false;
}

/** Splits rows so that those of one part have one value. Those of two parts may have one too. */
export function partition(column: Column, rows: Rows): Rows[] {
  // Rows may have one value under several codes, as all do in a column of integers.
  if (column.codeCount >= rows.length) {
    const byValue = new Map<unknown, number[]>();
    for (const row of rows) listIn(byValue, valueAt(column, row)).push(row);
    return [...byValue.values()];
  }
  const sizes = new Array<number>(column.codeCount).fill(0);
  for (let at = 0; at < rows.length; at++) sizes[column.codeAt(rows[at])]++;
  if (sizes[column.codeAt(rows[0])] === rows.length) return [rows];
  const parts = sizes.map((size) => new Array<number>(size));
  for (let at = rows.length - 1; at >= 0; at--) {
    const code = column.codeAt(rows[at]);
    parts[code][--sizes[code]] = rows[at];
  }
  return parts.filter((part) => part.length > 0);
}

/** What a record is grouped or capped by: the different strings, numbers and booleans among its values. */
export function* distinctScalars(values: readonly unknown[]): Task<Scalar[]> {
  const scalars = new Set<Scalar>();
  for (const value of values) {
    if (isScalar(value)) scalars.add(value);
    if (isPauseDue(1 + costOf(value))) yield;
  }
  return [...scalars];
}
