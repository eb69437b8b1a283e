// Finds the table in a delimited file: what separates its fields, and where it starts.

import { quoted } from "../../../../protocol/errors.ts";
import { InputError, shellWord } from "../../terminal/failures.ts";
import type { Notify, ReadingOptions } from "../source.ts";
import { findHeaderLine, mayLackTitle, namesAll, type SampleRow, skipTitles } from "./header.ts";
import { type Dialect, isFilled, readCsvRows } from "./rows.ts";

const DELIMITERS = ["\t", ",", ";", "|"];
const SAMPLE_ROWS = 200;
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
  const { quotes, backslashQuotes, headerLine, columns } = options;
  const declared = DECLARATION.exec(sample)?.[1];
  const start = headerLine ?? (declared ? 2 : 1);
  const rowsWith = (delimiter: string): Promise<SampleRow[]> => sampleRows(sample, { ...options, delimiter }, start);
  const delimiter = options.delimiter ?? declared ?? (await detectDelimiter(rowsWith, options));
  const rows = await rowsWith(delimiter);
  checkOneColumn(rows, notify);
  const isKnown = headerLine !== undefined || columns || rows.length === 0;
  const firstLine = isKnown ? start : findHeaderLine(rows, [...options.index, ...options.text], notify);
  return { delimiter, quotes, backslashQuotes, firstLine, hasHeader: headerLine !== undefined || !columns };
}

async function sampleRows(sample: string, options: TableOptions & Dialect, start: number): Promise<SampleRow[]> {
  const lines = sample.split("\n");
  const rows: SampleRow[] = [];
  let isBelowEmptyRow = false;
  try {
    for await (const batch of readCsvRows([sample], options, start)) {
      for (const row of batch.filter(({ line }) => !options.skipLine?.includes(line))) {
        if (rows.length === SAMPLE_ROWS) return rows;
        const filled = row.cells.filter(isFilled).length;
        const isProse = lines[row.line - 1].includes(`${options.delimiter} `);
        if (filled > 0) rows.push({ ...row, filled, isBelowEmptyRow, isProse });
        isBelowEmptyRow = filled === 0;
      }
    }
  } catch (error) {
    // The delimiter may be the wrong one, or the sample may end inside quotes. The full pass reports real faults.
    if (!(error instanceof InputError)) throw error;
  }
  return rows;
}

/** The delimiter under which most rows are as wide as the header. */
async function detectDelimiter(
  rowsWith: (delimiter: string) => Promise<SampleRow[]>,
  { isNamedTsv, index, headerLine }: TableOptions,
): Promise<string> {
  const candidates: { delimiter: string; width: number; agreeing: number; line: number }[] = [];
  // With one column, a comma further down is more likely a fault in a CSV file than in any other.
  let forOneColumn = isNamedTsv ? "\t" : ",";
  for (const delimiter of DELIMITERS) {
    const rows = await rowsWith(delimiter);
    if (rows.length === 0) continue;
    const at = skipTitles(rows);
    const { cells, line } = rows[at];
    // One column of values such as `Lee, Ann` looks like a title above two columns.
    const [isFirstNamed, isHeaderNamed] = [rows[0], rows[at]].map((row) => index.length > 0 && namesAll(row, index));
    const isUnlikely = isNamedTsv || (delimiter !== "," && mayLackTitle(rows, at));
    const isColumnName = headerLine !== undefined || (!isHeaderNamed && (isFirstNamed || isUnlikely));
    if (at > 0 && rows[0].cells.length === 1 && delimiter !== "\t" && isColumnName) {
      if (delimiter === ",") forOneColumn = "\t";
    } else if (cells.length > 1) {
      const agreeing = rows.slice(at).filter((row) => row.cells.length === cells.length).length;
      candidates.push({ delimiter, width: cells.length, agreeing, line });
    }
  }
  const [best, second] = candidates.sort((a, b) => b.agreeing - a.agreeing || b.width - a.width);
  if (!best) return forOneColumn;
  const isTie = second?.agreeing === best.agreeing && second.width === best.width;
  if (!isTie || best.delimiter === "\t") return best.delimiter;
  const choice = `${quoted(best.delimiter)} or ${quoted(second.delimiter)}`;
  throw new InputError(`The fields could be separated by ${choice}. Say which with --delimiter.`, best.line);
}

function checkOneColumn(rows: SampleRow[], notify: Notify): void {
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
