import { addGuard } from "../formats/formula-guard.ts";
import { cellText } from "../formats/record-columns.ts";
import { escapeControls } from "../terminal/text.ts";

/** The other delimiters too, since a spreadsheet may split on those and find a formula behind one. */
const NEEDS_QUOTES = /[",;|\t\r\n]|^\s|\s$/;

function csvCell(value: unknown): string {
  const text = typeof value === "string" ? addGuard(value) : cellText(value);
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function csvLine(values: unknown[]): string {
  // A bare empty line would not count as a row.
  const line = values.map(csvCell).join(",") || '""';
  return `${process.stdout.isTTY ? escapeControls(line) : line}\n`;
}
