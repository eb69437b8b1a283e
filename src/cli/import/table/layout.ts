// Finds the table in a delimited file: what separates its fields, and where it starts.

import { quoted } from "../../../../protocol/errors.ts";
import { InputError, shellWord } from "../../terminal/failures.ts";
import { indexedNamesOf, type Notify, type ReadingOptions } from "../source.ts";
import { checkHeader, findHeader, hasNumbers } from "./header.ts";
import { type CsvRow, type Dialect, filledWidth, isProse, readCsvRows } from "./rows.ts";

const DELIMITERS = ["\t", ",", ";", "|"];
/** Excel's way of naming the delimiter. */
const DECLARATION = /^("?)sep=(.)\1[ ,;]*\n/i;

export interface Layout extends Dialect {
  /** The line of the header, or of the first row if there is no header. */
  firstLine: number;
  hasHeader: boolean;
}

export interface TableOptions extends ReadingOptions {
  /** The file's name says TSV, which its contents may still overrule. */
  isNamedTsv: boolean;
}

/** The start of the file as one delimiter cuts it. */
interface Reading {
  delimiter: string;
  rows: CsvRow[];
  headerAt: number;
}

export async function findLayout(sample: string, options: TableOptions, notify: Notify): Promise<Layout> {
  const { quotes, backslashQuotes, skipLine, headerLine, columns } = options;
  const declared = DECLARATION.exec(sample)?.[2];
  const start = headerLine ?? (declared ? 2 : 1);
  const named = indexedNamesOf(options);
  const isStartKnown = headerLine !== undefined || columns !== undefined;
  const readWith = async (delimiter: string): Promise<Reading> => {
    const rows = await sampleRows(sample, { ...options, delimiter }, start);
    return { delimiter, rows, headerAt: isStartKnown ? 0 : findHeader(rows, delimiter, named) };
  };
  const given = options.delimiter ?? declared;
  const { delimiter, rows, headerAt } = given
    ? await readWith(given)
    : chooseReading(await Promise.all(DELIMITERS.map(readWith)), options.isNamedTsv);
  checkOneColumn(rows, notify);
  if (!isStartKnown && rows.length > 0) checkHeader(rows, headerAt, named, notify);
  const firstLine = rows[headerAt]?.line ?? start;
  return { delimiter, quotes, backslashQuotes, skipLine, firstLine, hasHeader: headerLine !== undefined || !columns };
}

async function sampleRows(sample: string, dialect: Dialect, start: number): Promise<CsvRow[]> {
  let rows: CsvRow[] = [];
  try {
    for await (const batch of readCsvRows([sample], dialect, start)) rows = rows.concat(batch);
  } catch (error) {
    // The delimiter may be the wrong one, or the sample may end inside quotes. The full pass reports real faults.
    if (!(error instanceof InputError)) throw error;
  }
  return rows;
}

/** The reading in which most lines fit the header, then the one that explains most quotes, then the widest. */
function chooseReading(readings: Reading[], isNamedTsv: boolean): Reading {
  const [byTabs, byCommas] = readings;
  const [best, second] = readings
    .filter(({ rows, headerAt }) => rows[headerAt]?.cells.length > 1)
    .filter((reading) => reading === byTabs || reading.headerAt === 0 || !(isNamedTsv || isListOfValues(reading)))
    .map((reading) => ({ reading, ...scoreOf(reading) }))
    .sort((a, b) => b.lines - a.lines || b.quotedCells - a.quotedCells || b.width - a.width);
  if (!best) {
    // In one column, a rare comma is more likely a fault than text such as `Lee, Ann`.
    const hasCommas = 2 * byCommas.rows.filter(({ cells }) => cells.length > 1).length >= byCommas.rows.length;
    return isNamedTsv || hasCommas ? byTabs : byCommas;
  }
  const isTie = second?.lines === best.lines && second.quotedCells === best.quotedCells && second.width === best.width;
  if (!isTie || best.reading === byTabs) return best.reading;
  const { delimiter, rows, headerAt } = best.reading;
  const choice = `${quoted(delimiter)} or ${quoted(second.reading.delimiter)}`;
  throw new InputError(`The fields could be separated by ${choice}. Say which with --delimiter.`, rows[headerAt].line);
}

/** One column of values such as `red; green`, or `a|b` and `c|d|e`, has the shape of a title above two columns. */
function isListOfValues({ delimiter, rows: [first, ...rest] }: Reading): boolean {
  if (first.cells.length > 1) return false;
  if (rest.every((row) => row.cells.length === 1 || isProse(row, ";"))) return true;
  // An empty row would set off a title or a footer.
  if (delimiter === "," || first.text.includes(" ") || rest.some((row) => row.isBelowEmptyRow)) return false;
  const values = rest.filter((row) => !row.text.startsWith("#"));
  const isRagged = values.some((row) => filledWidth(row) > values[0].cells.length || row.cells.length === 1);
  return isRagged && !values.some(hasNumbers);
}

function scoreOf({ rows, headerAt }: Reading): { lines: number; quotedCells: number; width: number } {
  const width = rows[headerAt].cells.length;
  const fitting = rows.slice(headerAt).filter((row) => row.cells.length >= width && filledWidth(row) <= width);
  const sum = (count: (row: CsvRow) => number): number => fitting.reduce((total, row) => total + count(row), 0);
  return { lines: sum((row) => row.lastLine - row.line + 1), quotedCells: sum((row) => row.quotedCells), width };
}

function checkOneColumn(rows: CsvRow[], notify: Notify): void {
  if (rows.some((row) => row.cells.length > 1)) return;
  const isCommon = (mark: string): boolean =>
    rows.filter((row) => row.cells[0].includes(mark)).length > rows.length / 2;
  const mark = DELIMITERS.find(isCommon);
  if (mark) {
    const flag = `--delimiter ${mark === "\t" ? "tab" : shellWord(mark)}`;
    notify(`It was read as one column. If ${quoted(mark)} separates its fields, pass ${flag}.`);
  } else if (isCommon(" ") && rows[0].cells[0].includes(" ")) {
    const advice =
      "If one space separates its fields, pass --delimiter ' '. If they are aligned, put tabs between them.";
    notify(`It was read as one column. ${advice}`);
  }
}
