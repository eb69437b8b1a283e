import type { Task } from "../../storage/task.ts";
import { type Column, columnByRow, MAX_BLOCK_RECORDS, type RecordBlock } from "../columns/record-block.ts";
import { FieldPath } from "../values/field-path.ts";
import type { ValueTest } from "../values/match.ts";
import { costOf, isPauseDue } from "../work/pacing.ts";

/** The field that stands for a record's id. */
export const ID_FIELD = "$rid";

/** Some of a block's rows. */
export type Rows = readonly number[];

const UNTESTED = 0;
const MET = 1;
const NOT_MET = 2;

const ALL_ROWS: Rows[] = new Array(MAX_BLOCK_RECORDS + 1);

export function allRows({ ids: { length } }: RecordBlock): Rows {
  ALL_ROWS[length] ??= Array.from({ length }, (_, row) => row);
  return ALL_ROWS[length];
}

/** A field that a query reads, a block at a time. */
export class Field {
  private readonly path: FieldPath;
  private block: RecordBlock | undefined;
  private column!: Column;

  constructor(readonly name: string) {
    this.path = new FieldPath(name);
  }

  *columnIn(block: RecordBlock): Task<Column> {
    if (block === this.block) return this.column;
    this.column =
      this.name === ID_FIELD ? columnByRow(block.ids.length, (row) => block.ids[row]) : yield* block.column(this.path);
    this.block = block;
    return this.column;
  }

  /** The rows that have a value which passes the test, in their order. Rows that share a code share one test. */
  *rowsWhere(block: RecordBlock, rows: Rows, test: ValueTest, keepsMissing = false): Task<Rows> {
    const column = yield* this.columnIn(block);
    const verdicts = column.codeCount < rows.length ? new Uint8Array(column.codeCount) : undefined;
    const kept: number[] = [];
    for (let at = 0; at < rows.length; at++) {
      const code = column.codeAt(rows[at]);
      let verdict = verdicts ? verdicts[code] : UNTESTED;
      if (verdict === UNTESTED) {
        const value = column.decode(code);
        const isMet = Array.isArray(value)
          ? yield* someOf(value, test)
          : value === undefined
            ? keepsMissing
            : test(value);
        verdict = isMet ? MET : NOT_MET;
        if (verdicts) verdicts[code] = verdict;
        if (typeof value === "string" && isPauseDue(costOf(value))) yield;
      }
      if (verdict === MET) kept.push(rows[at]);
    }
    if (isPauseDue(rows.length)) yield;
    return kept;
  }

  /** Visits each value that the rows have, at least once. */
  *forEachValue(block: RecordBlock, rows: Rows, visit: (value: unknown) => void): Task<void> {
    yield* this.rowsWhere(block, rows, (value) => {
      visit(value);
      return false;
    });
  }
}

function* someOf(values: readonly unknown[], test: ValueTest): Task<boolean> {
  for (const value of values) {
    if (test(value)) return true;
    if (isPauseDue(costOf(value))) yield;
  }
  return false;
}
