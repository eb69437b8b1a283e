// Finds a table's header by the shape of its rows, and refuses a file where that leaves a doubt.

import { quoted } from "../../../../protocol/errors.ts";
import { findName, splitNames } from "../../formats/field-names.ts";
import { isNumber } from "../../formats/numbers.ts";
import { InputError } from "../../terminal/failures.ts";
import type { Notify } from "../source.ts";
import { type CsvRow, filledWidth, isComment, isProse } from "./rows.ts";

const MAX_TITLE_ROWS = 30;
const MISSING_NUMBER = /^(n\/?a|nan|null|none|-)$/i;

export const hasNumbers = (row?: CsvRow): boolean =>
  row?.cells.some((cell) => isNumber(cell) || MISSING_NUMBER.test(cell)) === true;
const median = (values: number[]): number => values.sort((a, b) => a - b)[values.length >> 1] ?? 1;

function namesAll({ cells }: CsvRow, named: string[]): boolean {
  return named.flatMap((typed) => splitNames(typed, cells)).every((field) => findName(field, cells) !== undefined);
}

/** How many columns most rows fill. A table whose rows mostly leave all but their first cell empty still has two. */
function usualWidth(rows: CsvRow[]): number {
  const split = rows.filter(({ cells }) => cells.length > 1);
  const least = split.length > rows.length / 2 ? Math.min(2, filledWidth(split[0])) : 1;
  return Math.max(least, median(rows.map(filledWidth)));
}

/** NumPy and others write their header as `# x, y`. It is no comment if the row below could not head the table instead. */
function isCommentedHeader([comment, below, next]: (CsvRow | undefined)[], delimiter: string): boolean {
  if (!below || below.isBelowEmptyRow || comment?.cells.length !== below.cells.length) return false;
  return hasNumbers(below) || (isProse(below, delimiter) && !hasNumbers(next));
}

/** Whether a row could name all the columns that the one above it fills. */
function couldHead(row: CsvRow | undefined, above: CsvRow): row is CsvRow {
  return row !== undefined && !hasNumbers(row) && !row.cells.slice(0, filledWidth(above)).includes("");
}

/** Such as `Staff, March`, set off from a row of bare words. Digits or quotes would make that a likely record. */
function isSentence(row: CsvRow, below: CsvRow | undefined, delimiter: string): boolean {
  if (!couldHead(below, row) || !below.isBelowEmptyRow || /[\d"]/.test(below.text)) return false;
  return isProse(row, delimiter) && !isProse(below, delimiter);
}

/**
 * The place of the header among a file's first rows: the first that is as wide as the table and fills more than its
 * first cell. Only the columns that the user `named` overrule that.
 */
export function findHeader(rows: CsvRow[], delimiter: string, named: string[]): number {
  const width = usualWidth(rows.filter((row) => !isComment(row, delimiter, 2)));
  const firstPlain = rows.findIndex((row) => !isComment(row, delimiter, width));
  const commentedHeader = isCommentedHeader(rows.slice(Math.max(0, firstPlain - 1)), delimiter) && rows[firstPlain - 1];
  const fills = (row: CsvRow, cells: number): boolean =>
    filledWidth(row) >= cells && (row === commentedHeader || !isComment(row, delimiter, width));
  // A sentence may have as many fields as the table, and a spreadsheet pads `Shop,North,,`. An empty row sets both off.
  const firstFull = rows.findIndex((row, at) => fills(row, width) && !isSentence(row, rows[at + 1], delimiter));
  const start = rows.findLastIndex((row, at) => at <= firstFull && row.isBelowEmptyRow && !hasNumbers(row));
  const byShape = rows.findIndex(
    (row, at) => at >= start && row.cells.length >= width && fills(row, Math.min(2, width)),
  );
  if (byShape >= 0 && namesAll(rows[byShape], named)) return byShape;
  const byNames = rows.slice(0, MAX_TITLE_ROWS).findIndex((row) => namesAll(row, named));
  return Math.max(0, byNames < 0 ? byShape : byNames);
}

/** Refuses a header that a neighbour could as well be, and says which rows were passed over. */
export function checkHeader(rows: CsvRow[], at: number, named: string[], notify: Notify): void {
  const { cells, line, quotedCells } = rows[at];
  const [above, below, next] = [rows[at - 1], rows[at + 1], rows[at + 2]];
  // A header that lacks a name has the shape of a title, so the row below it must stand out as a header.
  const standsOut = !hasNumbers(rows[at]) && (rows[at].isBelowEmptyRow || hasNumbers(below));
  if (named.length === 0 && above && filledWidth(above) > 1 && !above.text.startsWith("#") && !standsOut) {
    const widths = `The row has ${cells.length} fields, but line ${above.line} names ${filledWidth(above)} columns.`;
    const ifHeader = `If that is the header, mend the row, or pass --header-line ${above.line} and --columns with all the names.`;
    throw new InputError(`${widths} ${ifHeader} If it is a title, pass --header-line ${line}.`, line);
  }
  const advice = `Pass --columns with their names if the file has no header, or --header-line ${line} if this is it.`;
  const number = cells.find(isNumber);
  if (number && quotedCells === 0 && cells.every((cell) => cell === "" || isNumber(cell))) {
    throw new InputError(`This row has numbers where column names should be. ${advice}`, line);
  }
  if (named.length === 0 && couldHead(below, rows[at])) {
    const doubt = `This may be the header, or a title above line ${below.line}. Say which with --header-line.`;
    // An unnamed first column is how data frames write their row labels.
    const fillsGaps = below.cells.some((cell, column) => column > 0 && cell !== "" && cells[column] === "");
    if (fillsGaps || (below.isBelowEmptyRow && hasNumbers(next) && !next.isBelowEmptyRow))
      throw new InputError(doubt, line);
    if (below.isBelowEmptyRow)
      notify(`This became the header. If it is a title, pass --header-line ${below.line}.`, line);
  }
  if (number) notify(`The header has a number, ${quoted(number)}, for a column name. ${advice}`, line);
  if (at === 0) return;
  const remedy = `If the header is line ${rows[0].line}, pass --header-line ${rows[0].line}.`;
  notify(`This was taken for the header, and what is above it for a title. ${remedy}`, line);
}
