// Cuts delimited text into cells. csv-parse needs longer for one pass than a whole import takes, and the faster
// libraries do not say which cells were quoted. The tests hold this to csv-parse's results.

import { InputError } from "../../terminal/failures.ts";
import { parseLines } from "../input/lines.ts";
import { MAX_RECORD_TEXT, recordTooLong } from "../source.ts";

export interface CsvRow {
  line: number;
  cells: string[];
  hasQuotes: boolean;
}

export interface Dialect {
  delimiter: string;
  quotes: boolean;
  backslashQuotes?: boolean;
}

/** Such as `"Jo"@example.org`, whose quotes belong to it. */
const STARTS_WITH_QUOTATION = /^"[^"]*[^"\\]"[^\s"]\S*$/;
const ODD_BACKSLASHES = /(?<!\\)\\(\\\\)*$/;

/** Splits text into rows of cells, from `firstLine` on. Spaces around a cell go, unless they are in quotes. */
export async function* readCsvRows(
  pieces: AsyncIterable<string> | string[],
  dialect: Dialect,
  firstLine: number,
): AsyncGenerator<CsvRow[]> {
  const splitter = new RowSplitter(dialect);
  yield* parseLines(pieces, (text, line) => (line < firstLine ? undefined : splitter.push(text, line)));
  splitter.end();
}

class RowSplitter {
  private row: CsvRow = { line: 0, cells: [], hasQuotes: false };
  /** What earlier lines gave of a cell whose quote is still open. */
  private open: string | undefined;

  constructor(private readonly dialect: Dialect) {}

  /** The row that this line ends, if any. */
  push(text: string, line: number): CsvRow | undefined {
    if (this.open === undefined) this.row = { line, cells: [], hasQuotes: false };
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
      this.row.hasQuotes = true;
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
      const isLast = end === at + 1 || !isFilled(text.slice(at + 1, end));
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

export function isFilled(cell: string): boolean {
  return cell.trim() !== "";
}
