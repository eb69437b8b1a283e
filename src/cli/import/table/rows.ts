import { type CsvError, type Options, Parser } from "csv-parse";
import { InputError } from "../../terminal/failures.ts";
import { countLineEnds } from "../input/decode.ts";
import { MAX_RECORD_TEXT, recordTooLong } from "../source.ts";

export interface CsvRow {
  line: number;
  cells: string[];
}

export interface Dialect {
  delimiter: string;
  quotes: boolean;
}

const QUOTE_ADVICE = 'Close it and double each " inside, or pass --no-quotes if quotes are ordinary text in this file.';

/** Splits text into rows of cells, from `firstLine` on. Spaces around a cell go, unless they are in quotes. */
export async function* readCsvRows(
  pieces: AsyncIterable<string> | string[],
  { delimiter, quotes }: Dialect,
  firstLine = 1,
): AsyncGenerator<CsvRow[]> {
  let line = firstLine;
  let rows: CsvRow[] = [];
  let failure: InputError | undefined;
  const collect = ({ record: cells, raw }: { record: string[]; raw: string }): null => {
    // Relaxed quoting lets `5" pipe` through, but would also let an unclosed quote swallow the rows after it.
    const broken = cells.filter((cell) => cell.includes("\n"));
    if (broken.some((cell) => !raw.includes(`"${cell.replaceAll('"', '""')}"`))) failure ??= badQuote(line);
    if (!failure) rows.push({ line, cells });
    line += broken.reduce((count, cell) => count + countLineEnds(cell), 1);
    return null;
  };
  const parser = new Parser({
    delimiter,
    quote: quotes ? '"' : false,
    record_delimiter: "\n",
    trim: true,
    raw: true,
    relax_quotes: true,
    relax_column_count: true,
    max_record_size: MAX_RECORD_TEXT,
    on_record: collect as unknown as Options["on_record"],
  });
  // Each write reports its own failure.
  parser.on("error", () => {});

  async function* step(feed: (done: (error?: Error | null) => void) => void): AsyncGenerator<CsvRow[]> {
    const error = (await new Promise(feed)) as CsvError | undefined;
    // The rows before a fault come first, so that the earliest fault is the one reported.
    yield rows;
    rows = [];
    if (failure) throw failure;
    if (error)
      throw error.code === "CSV_MAX_RECORD_SIZE" ? recordTooLong(line, "Is a quote left open?") : badQuote(line);
  }
  for await (const text of skipLines(pieces, firstLine - 1)) yield* step((done) => parser.write(text, done));
  yield* step((done) => parser.end(done));
}

function badQuote(line: number): InputError {
  return new InputError(`A field starts with a quote but does not end with one. ${QUOTE_ADVICE}`, line);
}

async function* skipLines(pieces: AsyncIterable<string> | string[], count: number): AsyncGenerator<string> {
  for await (const text of pieces) {
    let from = 0;
    while (count > 0 && from < text.length) {
      const end = text.indexOf("\n", from);
      from = end < 0 ? text.length : end + 1;
      if (end >= 0) count--;
    }
    if (from < text.length) yield text.slice(from);
  }
}

export function countFilled({ cells }: CsvRow): number {
  return cells.reduce((count, cell) => (cell.trim() === "" ? count : count + 1), 0);
}
