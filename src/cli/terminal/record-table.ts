import { compileField } from "../../files/values/field-path.ts";
import { cellText, RecordColumns } from "../formats/record-columns.ts";
import { Highlighted } from "./highlight.ts";
import { drawTable } from "./table.ts";

export interface Grid {
  titles: string[];
  rows: unknown[][];
}

/** The id, and then each field, or only the selected ones. */
export function gridOf(entries: { rid: number; record: unknown }[], select?: string[]): Grid {
  const columns = new RecordColumns(entries.map((entry) => entry.record));
  const readers = select?.map((field) => compileField(field));
  const valuesOf = (record: unknown): unknown[] =>
    readers?.map((read) => read(record)).map((values) => (values.length > 1 ? values : (values[0] ?? null))) ??
    columns.valuesOf(record);
  return {
    titles: [columns.unusedTitle("rid"), ...(select ?? columns.titles)],
    rows: entries.map(({ rid, record }) => [rid, ...valuesOf(record)]),
  };
}

/** Columns of numbers are aligned to the right. */
export function drawGrid({ titles, rows }: Grid): string[] {
  const isNumeric = (at: number): boolean => rows.every((row) => row[at] === null || typeof row[at] === "number");
  return drawTable(
    titles.map((title, at) => ({ title, isNumeric: isNumeric(at) })),
    rows.map((row) => row.map((value) => (value instanceof Highlighted ? value : cellText(value)))),
  );
}
