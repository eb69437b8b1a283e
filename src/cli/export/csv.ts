import type { Print } from "../access/snapshot-output.ts";
import type { Columns } from "../formats/columns.ts";
import { stringifyExactJson } from "../formats/exact-json.ts";
import { unnamedColumn } from "../formats/field-names.ts";
import { addGuard } from "../formats/formula-guard.ts";
import { isNumber } from "../formats/numbers.ts";
import { escapeControls } from "../terminal/text.ts";

/** The other delimiters too, since a spreadsheet may split on those and find a formula behind one. */
const NEEDS_QUOTES = /[",;|\p{Cc}]|^\s|\s$/u;
/** At the start of a file these would begin JSON, HTML or a comment. */
const MISLEADING_START = /^[{[<#]/;

const quote = (text: string): string => `"${text.replaceAll('"', '""')}"`;

function csvCell(value: unknown): string {
  if (value === null) return "";
  const text = typeof value === "string" ? addGuard(value) : stringifyExactJson(value);
  return NEEDS_QUOTES.test(text) ? quote(text) : text;
}

function joinCells(values: unknown[], quotesFirst: boolean): string {
  const cells = values.map(csvCell);
  if (quotesFirst && !cells[0]?.startsWith('"')) cells[0] = quote(cells[0] ?? "");
  const line = cells.join(",");
  return `${process.stdout.isTTY ? escapeControls(line) : line}\n`;
}

/** May read twice, because the header has to name fields that only the last entry has. */
export async function writeCsv<Entry>(
  pass: (title: string) => AsyncIterable<Entry[]>,
  columns: Columns<Entry>,
  print: Print,
): Promise<void> {
  if (columns.add) for await (const entries of pass("Finding columns")) columns.add(entries);
  const titles = columns.titles();
  if (titles.length === 0) return;
  await print(csvHeader(titles));
  for await (const entries of pass("Exporting")) {
    await print(entries.map((entry) => csvLine(columns.valuesOf(entry))).join(""));
  }
}

/** Quotes tell import that numbers are names. A header that ended in empty names could pass for a title. */
export function csvHeader(titles: string[]): string {
  const names = titles.map((title, at) => title || unnamedColumn(at));
  return joinCells(names, MISLEADING_START.test(names[0]) || names.every(isNumber));
}

/** Quotes tell import that the row is neither a comment nor an empty line. */
export function csvLine(values: unknown[]): string {
  const [first] = values;
  const isLikeComment = typeof first === "string" && first.startsWith("#");
  return joinCells(values, isLikeComment || values.every((value) => value === null || value === ""));
}
