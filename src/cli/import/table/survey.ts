import { quoted } from "../../../../protocol/errors.ts";
import { findName } from "../../formats/field-names.ts";
import { hasGuard, removeGuard } from "../../formats/formula-guard.ts";
import { InputError } from "../../terminal/failures.ts";
import { counted } from "../../terminal/text.ts";
import type { Notify, Precedent, ReadingOptions, Row, Source, TextReader } from "../source.ts";
import { Column } from "./column.ts";
import { findLayout, type Layout, type TableOptions } from "./layout.ts";
import { type CsvRow, countFilled, readCsvRows } from "./rows.ts";

const NOT_TEXT = /[^\P{Cc}\t\n\r]/u;
const TOTALS_LABEL = /^((grand |sub)?totals?|sum|summe|gesamt):?$/i;

/** Reads a delimited file once, to check its rows and decide the type of each column. */
export async function surveyCsv(
  readText: TextReader,
  sample: string,
  options: TableOptions,
  precedent: Precedent,
  notify: Notify,
): Promise<Source> {
  const layout = await findLayout(sample, options, notify);
  const header = layout.hasHeader ? await readHeader(readText, layout) : undefined;
  const unguarded = (cell: string): string => (options.keepApostrophes ? cell : removeGuard(cell));
  const titles = options.columns ?? header?.cells.map((cell) => unguarded(cell.trim())) ?? [];
  const columns = makeColumns(titles, options, precedent, header?.line);
  const namedCount = titles.findLastIndex((title) => title !== "") + 1;

  async function* dataRows(): AsyncGenerator<CsvRow[]> {
    for await (const rows of readCsvRows(readText(), layout, layout.firstLine)) {
      yield rows.filter(
        (row) => row.line !== header?.line && countFilled(row) > 0 && !options.skipLine?.includes(row.line),
      );
    }
  }

  let last: CsvRow | undefined;
  let guardedLine: number | undefined;
  let repeatedHeaderLine: number | undefined;
  for await (const rows of dataRows()) {
    for (const row of rows) {
      const { cells, line } = row;
      if (cells.length < namedCount || cells.findLastIndex((cell) => cell !== "") >= columns.length) {
        throw wrongWidth(row, namedCount, layout, last === undefined);
      }
      for (let at = 0; at < columns.length; at++) columns[at].observe(cells[at] ?? "", line);
      if (cells.some(hasGuard)) guardedLine ??= line;
      if (header?.cells.every((title, at) => title === cells[at]?.trim())) repeatedHeaderLine ??= line;
      last = row;
    }
  }
  if (guardedLine !== undefined && !options.keepApostrophes) {
    notify(
      "An apostrophe before =, +, - or @ guards a formula, and was removed. --keep-apostrophes keeps it.",
      guardedLine,
    );
  }
  if (repeatedHeaderLine !== undefined) {
    notify(
      `This repeats the header, and became a record. --skip-line ${repeatedHeaderLine} leaves it out.`,
      repeatedHeaderLine,
    );
  }
  if (last?.cells.some((cell) => TOTALS_LABEL.test(cell))) {
    notify(`This looks like a row of totals, and became a record. --skip-line ${last.line} leaves it out.`, last.line);
  }

  const shown = new Set(columns.flatMap((column) => column.shownMarks));
  for (const column of columns)
    column.settle({ declared: options.decimal, shown, delimiter: layout.delimiter }, notify);
  const kept = [...columns.entries()].filter(([at, column]) => titles[at] !== "" || column.filledCount > 0);
  const toRow = ({ line, cells }: CsvRow): Row => ({
    line,
    record: Object.fromEntries(kept.map(([at, column]) => [column.name, column.convert(unguarded(cells[at] ?? ""))])),
  });
  const names = columns.map((column) => column.name);
  return {
    indexedFields: options.index.map((field) => findName(field, names) ?? field),
    indexTypeOf(field) {
      const type = columns.find((column) => column.name === field)?.type;
      return type && (type === "number" ? "float64" : "string");
    },
    async *batches() {
      for await (const rows of dataRows()) yield rows.map(toRow);
    },
  };
}

async function readHeader(readText: TextReader, layout: Layout): Promise<CsvRow> {
  for await (const rows of readCsvRows(readText(), layout, layout.firstLine)) {
    const header = rows.find(countFilled);
    if (header?.cells.some((cell) => NOT_TEXT.test(cell))) {
      throw new InputError("The header has control characters, so this is not text, or needs --encoding.", header.line);
    }
    if (header) return header;
  }
  throw new InputError("There is no header here or below.", layout.firstLine);
}

/** A column that the store or --index knows under another case or spacing takes that spelling. */
function makeColumns(titles: string[], options: ReadingOptions, precedent: Precedent, line?: number): Column[] {
  const written = titles.map((title, at) => title || `column${at + 1}`);
  const repeated = written.find((name, at) => written.indexOf(name) < at);
  if (repeated !== undefined) {
    const flags = `${line === undefined ? "" : `--header-line ${line} and `}--columns`;
    throw new InputError(
      `Two columns are called ${quoted(repeated)}. Rename one, or name them all with ${flags}.`,
      line,
    );
  }
  for (const field of [...options.index, ...options.type.keys()]) {
    if (findName(field, written) !== undefined) continue;
    const known = written.slice(0, 30).map(quoted).join(", ");
    const advice = "If those are not the columns, pass --header-line or --delimiter.";
    throw new InputError(`There is no single column ${quoted(field)} among ${known}. ${advice}`, line);
  }
  const spellings = [...precedent.indexedFields, ...precedent.fields.keys(), ...options.index];
  return written.map((title) => {
    const namesIt = (field: string): boolean => findName(field, written) === title;
    const name = spellings.find(namesIt) ?? title;
    const declared = [...options.type].find(([field]) => namesIt(field))?.[1];
    const isIndexed = [...options.index, ...precedent.indexedFields].some(namesIt);
    return new Column(name, { declared, stored: precedent.fields.get(name) }, isIndexed, options.null ?? []);
  });
}

function wrongWidth({ cells, line }: CsvRow, columnCount: number, layout: Layout, isFirst: boolean): InputError {
  const problem = `The row has ${counted(cells.length, "field")}, but there ${columnCount === 1 ? "is" : "are"} ${counted(columnCount, "column")}.`;
  const remedy =
    cells.length > columnCount ? `Put values that hold ${quoted(layout.delimiter)} in quotes` : "Complete it";
  const doubt =
    isFirst && layout.hasHeader ? ` If line ${layout.firstLine} is not the header, pass --header-line.` : "";
  return new InputError(`${problem} ${remedy}, or pass --skip-line ${line}.${doubt}`, line);
}
