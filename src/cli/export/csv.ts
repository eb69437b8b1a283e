import { addGuard } from "../formats/formula-guard.ts";
import { isNumber } from "../formats/numbers.ts";
import { cellText } from "../formats/record-columns.ts";
import { escapeControls } from "../terminal/text.ts";

/** The other delimiters too, since a spreadsheet may split on those and find a formula behind one. */
const NEEDS_QUOTES = /[",;|\p{Cc}]|^\s|\s$/u;
/** At the start of a file these would begin JSON, HTML or a comment. */
const MISLEADING_START = /^[{[<#]/;

const quote = (text: string): string => `"${text.replaceAll('"', '""')}"`;

function csvCell(value: unknown): string {
  const text = typeof value === "string" ? addGuard(value) : cellText(value);
  return NEEDS_QUOTES.test(text) ? quote(text) : text;
}

function joinCells(values: unknown[], quotesFirst: boolean): string {
  const cells = values.map(csvCell);
  if (quotesFirst && !cells[0]?.startsWith('"')) cells[0] = quote(cells[0] ?? "");
  const line = cells.join(",");
  return `${process.stdout.isTTY ? escapeControls(line) : line}\n`;
}

/** Quotes tell import that numbers are names. */
export function csvHeader(titles: string[]): string {
  return joinCells(titles, MISLEADING_START.test(titles[0]) || titles.every(isNumber));
}

/** Quotes tell import that the row is neither a comment nor an empty line. */
export function csvLine(values: unknown[]): string {
  const [first] = values;
  const isLikeComment = typeof first === "string" && first.startsWith("#");
  return joinCells(values, isLikeComment || values.every((value) => value === null || value === ""));
}
