// Cuts delimited text into cells. csv-parse needs longer for one pass than a whole import takes, and the faster
// libraries do not say which cells were quoted. The tests hold this to csv-parse's results.

import { InputError } from "../../terminal/failures.ts";
import { parseLines } from "../input/lines.ts";
import { MAX_RECORD_TEXT, recordTooLong } from "../source.ts";

export interface CsvRow {
  line: number;
  lastLine: number;
  /** Its first line, as written. */
  text: string;
  cells: string[];
  quotedCells: number;
  isBelowEmptyRow: boolean;
  hasLineEnd: boolean;
}

export interface Dialect {
  delimiter: string;
  quotes: boolean;
  backslashQuotes?: boolean;
  skipLine?: number[];
}

/** Such as `"Big" bolt` and `"Jo"@example.org`, whose quotes come in pairs and belong to them. */
const STARTS_WITH_QUOTATION = /^"[^"]*[^"\\\s]"[^"]+(?:"[^"]*"[^"]*)*$/;
const MARKDOWN_FENCE = /^```\w*\s*$/;
const ODD_BACKSLASHES = /(?<!\\)\\(\\\\)*$/;

/** The rows from `firstLine` on, but for the empty ones. Spaces around a cell go, unless they are in quotes. */
export async function* readCsvRows(
  pieces: AsyncIterable<string> | string[],
  dialect: Dialect,
  firstLine: number,
): AsyncGenerator<CsvRow[]> {
  const splitter = new RowSplitter(dialect);
  let isBelowEmptyRow = false;
  yield* parseLines(pieces, (text, line, hasLineEnd) => {
    const row = line < firstLine ? undefined : splitter.push(text, line);
    if (!row || dialect.skipLine?.includes(row.line)) return undefined;
    row.hasLineEnd = hasLineEnd;
    row.isBelowEmptyRow = isBelowEmptyRow;
    // One pair of quotes is how a writer says that a row without values is still a row.
    isBelowEmptyRow = filledWidth(row) === 0 && row.quotedCells !== 1;
    return isBelowEmptyRow ? undefined : row;
  });
  splitter.end();
}

function newRow(text: string, line: number): CsvRow {
  return { line, lastLine: line, text, cells: [], quotedCells: 0, isBelowEmptyRow: false, hasLineEnd: true };
}

class RowSplitter {
  private row: CsvRow = newRow("", 0);
  /** What earlier lines gave of a cell whose quote is still open. */
  private open: string | undefined;

  constructor(private readonly dialect: Dialect) {}

  /** The row that this line ends, if any. */
  push(text: string, line: number): CsvRow | undefined {
    if (this.open === undefined) this.row = newRow(text, line);
    this.row.lastLine = line;
    for (let at = 0; at <= text.length; ) {
      const end = this.open === undefined ? this.readCell(text, at) : this.readQuoted(text, at);
      at = end + this.dialect.delimiter.length;
    }
    return this.open === undefined ? this.row : undefined;
  }

  end(): void {
    if (this.open !== undefined) throw this.badQuote(this.open);
  }

  private readCell(text: string, from: number): number {
    const end = this.cellEnd(text, from);
    const cell = text.slice(from, end).trim();
    if (cell.startsWith('"') && this.dialect.quotes && !STARTS_WITH_QUOTATION.test(cell)) {
      this.row.quotedCells++;
      return this.readQuoted(text, text.indexOf('"', from) + 1);
    }
    this.row.cells.push(cell);
    return end;
  }

  private readQuoted(text: string, from: number): number {
    const { backslashQuotes } = this.dialect;
    for (let at = text.indexOf('"', from); at >= 0; at = text.indexOf('"', at + 1)) {
      if (!backslashQuotes && text.startsWith('"', at + 1)) {
        at++;
        continue;
      }
      const cell = (this.open ?? "") + text.slice(from, at);
      const end = this.cellEnd(text, at + 1);
      const isLast = end === at + 1 || text.slice(at + 1, end).trim() === "";
      // Some writers double the backslash before a quote, so inside a cell any number of them escapes it.
      if (backslashQuotes && (isLast ? ODD_BACKSLASHES.test(cell) : cell.endsWith("\\"))) continue;
      if (!isLast) throw this.badQuote(`${cell}"`);
      if (backslashQuotes) this.row.cells.push(cell.replace(/\\(["\\])/g, "$1"));
      else this.row.cells.push(cell.includes('"') ? cell.replaceAll('""', '"') : cell);
      this.open = undefined;
      return end;
    }
    this.open = `${this.open ?? ""}${text.slice(from)}\n`;
    if (this.open.length > MAX_RECORD_TEXT) throw recordTooLong(this.row.line, "Is a quote left open?");
    return text.length;
  }

  private cellEnd(text: string, from: number): number {
    const end = text.indexOf(this.dialect.delimiter, from);
    return end < 0 ? text.length : end;
  }

  private badQuote(cell: string): InputError {
    const advice =
      cell.includes('\\"') && !this.dialect.backslashQuotes
        ? "It has a backslash before a quote. If that stands for a quote in the text, pass --backslash-quotes."
        : 'Close it and double each " inside, or pass --no-quotes if quotes are ordinary text in this file.';
    return new InputError(`A field starts with a quote but does not end with one. ${advice}`, this.row.line);
  }
}

/** How many cells the row has, up to the last that is not empty. */
export function filledWidth({ cells }: CsvRow): number {
  let width = cells.length;
  while (width > 0 && cells[width - 1] === "") width--;
  return width;
}

/** A space follows a delimiter, as in a sentence. */
export function isProse({ text, quotedCells }: CsvRow, delimiter: string): boolean {
  return quotedCells === 0 && text.includes(`${delimiter} `);
}

/** `#ff0000,red` and `# of items,price` are rows, since they are cut into fields as the table is. */
export function isComment(row: CsvRow, delimiter: string, tableWidth: number): boolean {
  const { text, cells } = row;
  if (tableWidth < 2) return false;
  if (text[0] !== "#") return cells.length === 1 && MARKDOWN_FENCE.test(text);
  return cells.length === 1 || (/^#+ /.test(text) && (cells.length < tableWidth || isProse(row, delimiter)));
}
