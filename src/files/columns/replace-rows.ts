import { withLength } from "../values/varints.ts";
import { encodeColumn } from "./encode-column.ts";
import type { Shape } from "./shapes.ts";
import { DictionaryColumn, type StoredColumn, valueIn } from "./stored-column.ts";
import { encodeValue, hasMembers } from "./stored-value.ts";

/** A column's bytes with other values in some rows. A member whose values stay the same is copied, not encoded again. */
export function withRowsReplaced(
  column: StoredColumn,
  rowCount: number,
  rows: readonly number[],
  values: readonly unknown[],
): string {
  const { place, from, to } = column;
  if (
    column instanceof DictionaryColumn &&
    column.shapes &&
    rows.every((row, each) => keepsShape(column, row, values[each]))
  ) {
    let bytes = place.text(from, column.membersStart);
    for (const [position, name] of column.shapes.names.entries()) {
      const members = values.map((value) =>
        hasMembers(value) && Object.hasOwn(value, name) ? value[name] : undefined,
      );
      bytes += withLength(withRowsReplaced(column.member(position), rowCount, rows, members));
    }
    return bytes;
  }
  if (rows.every((row, each) => holds(column, row, values[each]))) return place.text(from, to);
  const all: unknown[] = [];
  for (let row = 0; row < rowCount; row++) all.push(valueIn(column, row));
  for (const [each, row] of rows.entries()) all[row] = values[each];
  return encodeColumn(all);
}

/** Undefined unless the row has an object that is stored by member. */
function shapeAt(column: StoredColumn, row: number): Shape | undefined {
  return column instanceof DictionaryColumn ? column.shapeOf(column.codeAt(row)) : undefined;
}

function keepsShape(column: DictionaryColumn, row: number, value: unknown): boolean {
  const shape = shapeAt(column, row);
  if (!shape) return holds(column, row, value);
  if (!hasMembers(value)) return false;
  let count = 0;
  for (const name in value) if (name !== shape.names[count++]) return false;
  return count === shape.names.length;
}

function holds(column: StoredColumn, row: number, value: unknown): boolean {
  if (shapeAt(column, row)) return false;
  const held = valueIn(column, row);
  if (typeof held !== "object" || typeof value !== "object") return held === value;
  const [before, after] = [encodeValue(held), encodeValue(value)];
  return before.type === after.type && before.bytes === after.bytes;
}
