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
  // A spreadsheet pads details such as `Shop,North,,` to the full width, but an empty row sets them off.
  const firstFull = rows.findIndex((row) => fills(row, width));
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
  const advice = `Pass --columns with their names if the file has no header, or --header-line ${line} if this is it.`;
  const number = cells.find(isNumber);
  if (number && quotedCells === 0 && cells.every((cell) => cell === "" || isNumber(cell))) {
    throw new InputError(`This row has numbers where column names should be. ${advice}`, line);
  }
  const rival = named.length > 0 ? undefined : findRival(rows, at);
  if (rival) {
    const [upper, lower] = [line, rival.line].sort((a, b) => a - b);
    throw new InputError(
      `This may be the header, or a title above line ${lower}. Say which with --header-line.`,
      upper,
    );
  }
  if (number) notify(`The header has a number, ${quoted(number)}, for a column name. ${advice}`, line);
  if (at === 0) return;
  const remedy = `If the header is line ${rows[0].line}, pass --header-line ${rows[0].line}.`;
  notify(`This was taken for the header, and what is above it for a title. ${remedy}`, line);
}

function findRival(rows: CsvRow[], at: number): CsvRow | undefined {
  const [above, header, below, next]: (CsvRow | undefined)[] = [rows[at - 1], ...rows.slice(at, at + 3)];
  if (!header) return undefined;
  // A header that lacks a name has the shape of a title, and so has one above rows with a stray delimiter.
  const standsOut = !hasNumbers(header) && (header.isBelowEmptyRow || hasNumbers(below));
  if (above && filledWidth(above) > 1 && !above.text.startsWith("#") && !standsOut) return above;
  if (!below || hasNumbers(below) || below.cells.slice(0, filledWidth(header)).includes("")) return undefined;
  // An unnamed first column is how data frames write their row labels.
  const fillsGaps = below.cells.some((cell, column) => column > 0 && cell !== "" && header.cells[column] === "");
  return fillsGaps || (below.isBelowEmptyRow && hasNumbers(next) && !next?.isBelowEmptyRow) ? below : undefined;
}
