// Tells a table's header from the titles and remarks above it. Rows here are a sample, without the empty ones.

import { quoted } from "../../../../protocol/errors.ts";
import { findName, splitNames } from "../../formats/field-names.ts";
import { parseNumber } from "../../formats/numbers.ts";
import { InputError } from "../../terminal/failures.ts";
import type { Notify } from "../source.ts";
import type { CsvRow } from "./rows.ts";

const MAX_PREAMBLE_ROWS = 30;
const YEAR = /^(19|20)\d\d$/;
/** A word, other than those that stand for a missing number. */
const NAME = /^(?!(n\/?a|nan|null|none)$)\p{L}/iu;

export interface SampleRow extends CsvRow {
  /** How many of its cells are not empty. */
  filled: number;
  isBelowEmptyRow: boolean;
  /** A space follows its delimiter, as in a sentence. */
  isProse: boolean;
}

const isNumeric = (cell: string): boolean => (parseNumber(cell, "point") ?? parseNumber(cell, "comma")) !== undefined;
const hasNumbers = (row?: CsvRow): boolean => row?.cells.some(isNumeric) === true;

export function namesAll({ cells }: CsvRow, named: string[]): boolean {
  return named.flatMap((typed) => splitNames(typed, cells)).every((field) => findName(field, cells) !== undefined);
}

/** Passes over rows of one cell, and over remarks above a row that looks more like a header than they do. */
export function skipTitles(rows: SampleRow[]): number {
  const usualWidth = rows.map((row) => row.filled).sort((a, b) => a - b)[rows.length >> 1];
  const first = rows.findIndex(({ filled, cells }) => filled > 1 || cells[0] === "" || usualWidth === 1);
  const belowRemarks = rows.slice(0, MAX_PREAMBLE_ROWS).findIndex((row, at) => {
    const isRemark = (above: SampleRow): boolean => {
      if (row.isBelowEmptyRow && above.filled < usualWidth) return true;
      const isOutOfShape = above.cells.length < row.cells.length || (above.isProse && !row.isProse);
      return isOutOfShape && (above.cells[0].startsWith("#") || hasNumbers(rows[at + 1]));
    };
    return at > first && row.filled >= usualWidth && !hasNumbers(row) && rows.slice(0, at).every(isRemark);
  });
  return Math.max(0, first, belowRemarks);
}

/** One word, straight above rows that all look alike, is more likely the name of a column than a title. */
export function mayLackTitle(rows: SampleRow[], at: number): boolean {
  const hasOnlyNames = rows[at].cells.every((cell) => !isNumeric(cell) || YEAR.test(cell));
  const standsOut = rows[at].isBelowEmptyRow || (hasOnlyNames && rows.slice(at + 1).some(hasNumbers));
  const isOneWord = ({ filled, cells }: SampleRow): boolean => filled === 1 && !/[\s#:]/.test(cells[0]);
  return at > 0 && rows.slice(0, at).every(isOneWord) && !standsOut;
}

/** The header's line. `named` are the columns that the user spoke of, which settle any doubt. */
export function findHeaderLine(rows: SampleRow[], named: string[], notify: Notify): number {
  const likelyAt = skipTitles(rows);
  // Only a row that is padded to the table's width can be its header.
  const guessAt = mayLackTitle(rows, likelyAt) && rows[0].cells.length >= rows[likelyAt].cells.length ? 0 : likelyAt;
  const rivalsAt = [...rows.slice(0, MAX_PREAMBLE_ROWS).keys()].filter((at) => at > guessAt && rivalsHeader(rows, at));
  const at = [guessAt, likelyAt, ...rivalsAt].find((at) => namesAll(rows[at], named)) ?? guessAt;
  const header = rows[at];
  checkForNumbers(header, notify);
  if (named.length === 0 && at + 1 < rows.length) checkRowBelow(rows, at, notify);
  if (at > 0) {
    const advice = `If the header is line ${rows[0].line}, pass --header-line ${rows[0].line}.`;
    notify(`This was taken for the header, and what is above it for a title. ${advice}`, header.line);
  }
  return header.line;
}

function rivalsHeader(rows: SampleRow[], at: number): boolean {
  return !hasNumbers(rows[at]) && (rows[at].isBelowEmptyRow || hasNumbers(rows[at + 1]));
}

function checkForNumbers(header: SampleRow, notify: Notify): void {
  const { cells, line } = header;
  const advice = `Pass --columns with their names if the file has no header, or --header-line ${line} if this is it.`;
  if (cells.filter(isNumeric).length === header.filled)
    throw new InputError(`This row has numbers where column names should be. ${advice}`, line);
  const number = cells.find(isNumeric);
  if (number) notify(`The header has a number, ${quoted(number)}, for a column name. ${advice}`, line);
}

/** A row without numbers that is above numbers, or that fills the header's gaps, may be the real header. */
function checkRowBelow(rows: SampleRow[], at: number, notify: Notify): void {
  const [header, below, next] = rows.slice(at);
  // An unnamed first column is how data frames write their row labels.
  const fillsGaps =
    below.filled > header.filled && below.cells.some((cell, at) => at > 0 && cell && header.cells[at] === "");
  const namesNumbers = below.cells.some((cell, at) => NAME.test(cell) && isNumeric(next?.cells[at] ?? ""));
  if (hasNumbers(below) || below.filled < header.filled || !(fillsGaps || namesNumbers)) return;
  const doubt = `This may be a title, and the header line ${below.line}.`;
  if (fillsGaps ? header.filled > 1 : below.isBelowEmptyRow) {
    throw new InputError(`${doubt} Say which with --header-line.`, header.line);
  }
  notify(`${doubt} If so, pass --header-line ${below.line}.`, header.line);
}
