import { binarySizeOf } from "../formats/binary.ts";
import { type Columns, recordColumns } from "../formats/columns.ts";
import { Highlighted } from "./highlight.ts";
import { drawTable } from "./table.ts";
import { counted } from "./text.ts";

/** A longer list of numbers is an embedding or the like, which nobody reads. */
const MAX_SHOWN_NUMBERS = 32;

export interface Grid {
  titles: string[];
  rows: unknown[][];
}

export function layOut<Entry>(entries: Entry[], columns: Columns<Entry>): Grid {
  columns.add?.(entries);
  return { titles: columns.titles(), rows: entries.map((entry) => columns.valuesOf(entry)) };
}

/** The id, and then each field, or only the selected ones. */
export function gridOf(entries: { rid: number; record: unknown }[], select?: string[]): Grid {
  return layOut(entries, recordColumns(select, true));
}

/** Columns of numbers are aligned to the right. */
export function drawGrid({ titles, rows }: Grid): string[] {
  const isNumeric = (at: number): boolean => rows.every((row) => row[at] === null || typeof row[at] === "number");
  return drawTable(
    titles.map((title, at) => ({ title, isNumeric: isNumeric(at) })),
    rows.map((row) => row.map((value) => (value instanceof Highlighted ? value : shownText(value)))),
  );
}

/** A value as a person sees it, with a summary such as `<256 floats>` for each binary value in it. */
export function shownText(value: unknown): string {
  if (value === null || typeof value === "string") return value ?? "";
  return summaryOf(value) ?? JSON.stringify(value, (_, inner) => summaryOf(inner) ?? inner);
}

function summaryOf(value: unknown): string | undefined {
  const size = binarySizeOf(value);
  if (size) return `<${counted(size.count, size.unit)}>`;
  const isLong = Array.isArray(value) && value.length > MAX_SHOWN_NUMBERS;
  return isLong && value.every(Number.isFinite) ? `<${counted(value.length, "number")}>` : undefined;
}
