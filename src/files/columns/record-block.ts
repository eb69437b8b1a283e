import type { Task } from "../../storage/task.ts";
import type { FileVersion } from "../schema/file-version.ts";
import type { FieldPath, FieldValue } from "../values/field-path.ts";
import type { Projection } from "../values/projection.ts";
import type { StoredValue } from "./stored-value.ts";

export const MAX_BLOCK_RECORDS = 128;
/** Of JSON. A larger record is a block by itself, so one step over any other block is short. */
export const MAX_BLOCK_BYTES = 64 * 1024;

/**
 * One field of a block's records. Rows that have one code have one value, so a test need run only once for each code.
 * A value is decoded when it is first asked for. A string may be a slice of the block: keep it `detached`.
 */
export interface Column {
  /** Every code is below this. */
  readonly codeCount: number;
  codeAt(row: number): number;
  decode(code: number): FieldValue;
  /** Fills `kept` with those of the rows that have this scalar, and answers how many. Undefined if that takes decoding. */
  keepEqual?(value: StoredValue, rows: readonly number[], kept: Uint8Array): number | undefined;
  /** Quicker than `keepEqual` for all rows, where only their number is wanted. */
  countEqual?(value: StoredValue): number | undefined;
}

/** Neighbouring records, as rows numbered from 0. It outlives a pause, but not a change to its records. */
export interface RecordBlock {
  /** In ascending order, and at least one. */
  readonly ids: readonly number[];
  /** Asking for these spares decoding the ids. */
  readonly count: number;
  readonly lastId: number;
  /** About the length of its records as JSON. */
  readonly size: number;
  /** -1 if it has no such record. */
  rowOf(rid: number): number;
  /** It reads no other field. A large record takes a task. */
  column(field: FieldPath): Column | Task<Column>;
  /** With a projection, a record that has none of its paths is `{}`. */
  record(row: number, projection?: Projection): Task<unknown>;
}

/** As `block.column`, but it knows the field `$rid` too. */
export function columnOf(block: RecordBlock, field: FieldPath): Column | Task<Column> {
  return field.isId ? columnByRow(block.count, (row) => block.ids[row]) : block.column(field);
}

export function valueAt(column: Column, row: number): FieldValue {
  return column.decode(column.codeAt(row));
}

/** A column in which each row has a code of its own. */
export function columnByRow(rowCount: number, decode: (row: number) => FieldValue): Column {
  return { codeCount: rowCount, codeAt: (row) => row, decode };
}

/** The decoders throw a `SyntaxError` at bytes whose checksum is right, but which no daemon can have written. */
export function explainDamage(error: unknown, version: FileVersion, rid: number): unknown {
  return error instanceof SyntaxError
    ? version.sectors.damageAt(version.trees[0].sector, `record ${rid} is malformed`)
    : error;
}
