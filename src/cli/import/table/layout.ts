// Finds the table in a delimited file: what separates its fields, and where its header is.

import { quoted } from "../../../../protocol/errors.ts";
import { findName } from "../../formats/field-names.ts";
import { parseNumber } from "../../formats/numbers.ts";
import { InputError } from "../../terminal/failures.ts";
import type { Notify, ReadingOptions } from "../source.ts";
import { type CsvRow, countFilled, type Dialect, readCsvRows } from "./rows.ts";

const DELIMITERS = ["\t", ",", ";", "|"];
const SAMPLE_ROWS = 200;
const MAX_PREAMBLE_ROWS = 30;
/** Excel's way of naming the delimiter. */
const DECLARATION = /^"?sep=(.)"?[ ,;]*\n/i;

export interface Layout extends Dialect {
  /** The line of the header, or of the first row if there is no header. */
  firstLine: number;
  hasHeader: boolean;
}

export interface TableOptions extends ReadingOptions {
  /** The file's name says TSV, which its contents may still overrule. */
  isNamedTsv: boolean;
}

export async function findLayout(sample: string, options: TableOptions, notify: Notify): Promise<Layout> {
  const { quotes, headerLine, columns } = options;
  const declared = DECLARATION.exec(sample)?.[1];
  const firstLine = headerLine ?? (declared ? 2 : 1);
  const rowsWith = async (delimiter: string): Promise<CsvRow[]> =>
    (await sampleRows(sample, { delimiter, quotes }, firstLine)).filter((row) => !options.skipLine?.includes(row.line));
  const delimiter = options.delimiter ?? declared ?? (await detectDelimiter(rowsWith, options));
  if (headerLine !== undefined || columns) return { delimiter, quotes, firstLine, hasHeader: headerLine !== undefined };

  const rows = await rowsWith(delimiter);
  const headerAt = findNamedHeader(rows, findHeader(rows), options.index);
  if (headerAt < 0) return { delimiter, quotes, firstLine, hasHeader: true };
  const header = rows[headerAt];
  checkNotTitle(rows, headerAt, options.index);
  checkHeader(header, rows.slice(headerAt + 1).find(countFilled), notify);
  if (rows.slice(0, headerAt).some(countFilled)) {
    notify("This was taken for the header, and what is above it for a title. --header-line changes that.", header.line);
  }
  return { delimiter, quotes, firstLine: header.line, hasHeader: true };
}

async function sampleRows(sample: string, dialect: Dialect, firstLine: number): Promise<CsvRow[]> {
  const rows: CsvRow[] = [];
  try {
    for await (const batch of readCsvRows(sample.match(/.{1,2000}/gsu) ?? [], dialect, firstLine)) {
      rows.push(...batch);
      if (rows.length >= SAMPLE_ROWS) break;
    }
  } catch (error) {
    // The delimiter may be the wrong one, or the sample may end inside quotes. The full pass reports real faults.
    if (!(error instanceof InputError)) throw error;
  }
  return rows;
}

/** The delimiter under which most rows are as wide as the header. */
async function detectDelimiter(
  rowsWith: (delimiter: string) => Promise<CsvRow[]>,
  { isNamedTsv, index }: TableOptions,
): Promise<string> {
  const candidates: { delimiter: string; width: number; agreeing: number; line: number }[] = [];
  let hasCommaInValues = false;
  for (const delimiter of DELIMITERS) {
    const rows = await rowsWith(delimiter);
    const headerAt = Math.max(0, findHeader(rows));
    // One column of values such as `Lee, Ann` looks like a title above two columns.
    const title = rows.slice(0, headerAt).findLast(countFilled)?.cells;
    const isColumnName =
      title?.length === 1 && index.some((field) => findName(field, title) && !findName(field, rows[headerAt].cells));
    hasCommaInValues ||= isColumnName && delimiter === ",";
    if (isColumnName || (title && isNamedTsv && delimiter !== "\t")) continue;
    const table = rows.slice(headerAt).filter(countFilled);
    const width = table[0]?.cells.length ?? 0;
    const agreeing = table.filter((row) => row.cells.length === width).length;
    if (width > 1) candidates.push({ delimiter, width, agreeing, line: table[0].line });
  }
  const [best, second] = candidates.sort((a, b) => b.agreeing - a.agreeing || b.width - a.width);
  // With one column, a comma further down is more likely a fault in a CSV file than in any other.
  if (!best) return isNamedTsv || hasCommaInValues ? "\t" : ",";
  if (best.delimiter === "\t" || second?.agreeing !== best.agreeing || second.width !== best.width)
    return best.delimiter;
  const choice = `${quoted(best.delimiter)} or ${quoted(second.delimiter)}`;
  throw new InputError(`The fields could be separated by ${choice}. Say which with --delimiter.`, best.line);
}

function isNumeric(cell: string): boolean {
  return (parseNumber(cell, "point") ?? parseNumber(cell, "comma")) !== undefined;
}

/** Passes over titles, and over a block of details that an empty row sets off from a wider table. */
function findHeader(rows: CsvRow[]): number {
  const filled = rows.map(countFilled);
  const usualWidth = filled.filter(Boolean).sort((a, b) => a - b)[filled.filter(Boolean).length >> 1];
  const isTitle = (at: number): boolean => filled[at] === 1 && rows[at].cells[0] !== "" && usualWidth > 1;
  const first = filled.findIndex((count, at) => count > 0 && !isTitle(at));
  if (first < 0) return -1;
  const fullAt = filled.findIndex((count) => count >= usualWidth);
  if (fullAt > first && fullAt < MAX_PREAMBLE_ROWS && followsRemarks(rows, fullAt)) return fullAt;
  let widest = 0;
  for (let at = first; at < Math.min(rows.length, MAX_PREAMBLE_ROWS) && widest < usualWidth; at++) {
    const startsTable = at > first && filled[at - 1] === 0 && filled[at] >= usualWidth && filled[at] > widest;
    if (startsTable && !rows[at].cells.some(isNumeric)) return at;
    widest = Math.max(widest, filled[at]);
  }
  return first;
}

/** A title can fill as many cells as the header. Then only the columns that --index names tell the two apart. */
function findNamedHeader(rows: CsvRow[], likelyAt: number, indexed: string[]): number {
  const namesAll = ({ cells }: CsvRow): boolean => indexed.every((field) => findName(field, cells) !== undefined);
  if (likelyAt < 0 || namesAll(rows[likelyAt])) return likelyAt;
  const namedAt = rows
    .slice(0, MAX_PREAMBLE_ROWS)
    .findIndex((row, at) => at > likelyAt && namesAll(row) && looksLikeHeader(rows, at));
  return namedAt < 0 ? likelyAt : namedAt;
}

/** A row without numbers, below an empty row or above a row with some. */
function looksLikeHeader(rows: CsvRow[], at: number): boolean {
  return !rows[at].cells.some(isNumeric) && (countFilled(rows[at - 1]) === 0 || isAboveNumbers(rows, at));
}

function isAboveNumbers(rows: CsvRow[], at: number): boolean {
  return (
    rows
      .slice(at + 1)
      .find(countFilled)
      ?.cells.some(isNumeric) === true
  );
}

/** A title or a comment that holds the delimiter splits into cells, but into fewer than the table has. */
function followsRemarks(rows: CsvRow[], at: number): boolean {
  const { cells } = rows[at];
  const above = rows.slice(0, at).filter(countFilled);
  if (cells.some(isNumeric) || above.some((row) => row.cells.length >= cells.length)) return false;
  return above.every((row) => row.cells[0].startsWith("#")) || isAboveNumbers(rows, at);
}

/** A row as wide as the table, an empty row, and then names above numbers: either of the two may be the header. */
function checkNotTitle(rows: CsvRow[], headerAt: number, indexed: string[]): void {
  const nextAt = rows.findIndex((row, at) => at > headerAt && countFilled(row) > 0);
  if (indexed.length > 0 || nextAt <= headerAt + 1 || countFilled(rows[nextAt]) < countFilled(rows[headerAt])) return;
  if (rows[nextAt].cells.some(isNumeric) || !isAboveNumbers(rows, nextAt)) return;
  const message = `This may be a title, and the header line ${rows[nextAt].line}. Say which with --header-line.`;
  throw new InputError(message, rows[headerAt].line);
}

function checkHeader(header: CsvRow, next: CsvRow | undefined, notify: Notify): void {
  const { cells, line } = header;
  const numbers = cells.filter(isNumeric);
  const advice = `Pass --columns with their names if the file has no header, or --header-line ${line} if this is it.`;
  if (numbers.length === countFilled(header)) {
    throw new InputError(`This row has numbers where column names should be. ${advice}`, line);
  }
  if (numbers.length > 0) notify(`The header has a number, ${quoted(numbers[0])}, for a column name. ${advice}`, line);
  // An unnamed first column is how data frames write their row labels.
  const hasGaps = next?.cells.some((cell, at) => at > 0 && cell !== "" && cells[at] === "");
  if (next && hasGaps && countFilled(next) > countFilled(header) && !next.cells.some(isNumeric)) {
    const message = `Some columns have no name here, so the header may be line ${next.line}. Say which with --header-line.`;
    throw new InputError(message, line);
  }
}
