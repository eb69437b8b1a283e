import { ByteStringReader, withLength } from "../values/varints.ts";
import { areSame, encodeColumn } from "./encode-column.ts";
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

function namesAt(column: StoredColumn, row: number): string[] | undefined {
  const shapes = column instanceof DictionaryColumn ? column.shapes : undefined;
  return shapes?.all[column.codeAt(row) - 1]?.map((position) => shapes.names[position]);
}

function keepsShape(column: DictionaryColumn, row: number, value: unknown): boolean {
  const names = namesAt(column, row);
  return names ? hasMembers(value) && areSame(names, Object.keys(value)) : holds(column, row, value);
}

function holds(column: StoredColumn, row: number, value: unknown): boolean {
  if (namesAt(column, row)) return false;
  const held = valueIn(column, row);
  if (typeof held !== "object" || typeof value !== "object") return held === value;
  const [before, after] = [encodeValue(held), encodeValue(value)];
  return before.type === after.type && before.bytes === after.bytes;
}
