import { ByteStringReader, withLength } from "../values/varints.ts";
import { encodeColumn } from "./encode-column.ts";
import { DictionaryColumn, openColumn, type StoredColumn, valueIn } from "./stored-column.ts";
import { encodeValue, hasMembers } from "./stored-value.ts";

/** A column's bytes with other values in some rows. A member whose values stay the same is copied, not encoded again. */
export function withRowsReplaced(
  { text, at, end }: ByteStringReader,
  rowCount: number,
  rows: readonly number[],
  values: readonly unknown[],
): string {
  const column = openColumn(new ByteStringReader(text, at, end), rowCount);
  if (
    column instanceof DictionaryColumn &&
    column.shapes &&
    rows.every((row, each) => keepsShape(column, row, values[each]))
  ) {
    let bytes = text.slice(at, column.membersStart);
    for (const [position, name] of column.shapes.names.entries()) {
      const members = values.map((value) =>
        hasMembers(value) && Object.hasOwn(value, name) ? value[name] : undefined,
      );
      bytes += withLength(withRowsReplaced(column.memberBytes(position), rowCount, rows, members));
    }
    return bytes;
  }
  if (rows.every((row, each) => holds(column, row, values[each]))) return text.slice(at, end);
  const all: unknown[] = [];
  for (let row = 0; row < rowCount; row++) all.push(valueIn(column, row));
  for (const [each, row] of rows.entries()) all[row] = values[each];
  return encodeColumn(all);
}

/** The positions of its members' names, if the row has an object that is stored by member. */
function shapeAt(column: StoredColumn, row: number): readonly number[] | undefined {
  return column instanceof DictionaryColumn ? column.shapes?.all[column.codeAt(row) - 1] : undefined;
}

function keepsShape(column: DictionaryColumn, row: number, value: unknown): boolean {
  const shape = shapeAt(column, row);
  if (!shape) return holds(column, row, value);
  if (!hasMembers(value)) return false;
  let count = 0;
  for (const name in value) if (name !== column.shapes?.names[shape[count++]]) return false;
  return count === shape.length;
}

function holds(column: StoredColumn, row: number, value: unknown): boolean {
  if (shapeAt(column, row)) return false;
  const held = valueIn(column, row);
  if (typeof held !== "object" || typeof value !== "object") return held === value;
  const [before, after] = [encodeValue(held), encodeValue(value)];
  return before.type === after.type && before.bytes === after.bytes;
}
