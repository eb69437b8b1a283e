import { quoted } from "../../../../protocol/errors.ts";
import { fieldsOf, findName, listNames, splitNames, unnamedColumn } from "../../formats/field-names.ts";
import { removeGuard } from "../../formats/formula-guard.ts";
import { InputError } from "../../terminal/failures.ts";
import {
  indexedNamesOf,
  type Notify,
  type Precedent,
  type ReadingOptions,
  type Row,
  type Source,
  type TextReader,
} from "../source.ts";
import { Column } from "./column.ts";
import { findLayout, type Layout, type TableOptions } from "./layout.ts";
import { RowChecker } from "./row-checker.ts";
import { type CsvRow, readCsvRows } from "./rows.ts";

const NOT_TEXT = /[^\P{Cc}\t\n\r]/u;

/** Reads a delimited file once, to check its rows and decide the type of each column. */
export async function surveyTable(
  readText: TextReader,
  sample: string,
  options: TableOptions,
  precedent: Precedent,
  notify: Notify,
): Promise<Source> {
  const layout = await findLayout(sample, options, notify);
  const header = layout.hasHeader ? await readHeader(readText, layout) : undefined;
  const unguarded = options.keepApostrophes ? (cell: string) => cell : removeGuard;
  const titles = options.columns ?? header?.cells.map((cell) => unguarded(cell.trim())) ?? [];
  const columns = await makeColumns(titles, options, precedent, header?.line);

  let recordCount = 0;
  let firstLine = 0;
  const checker = new RowChecker(titles, header, layout.delimiter, (row) => {
    recordCount++;
    firstLine ||= row.line;
    for (let at = 0; at < Math.min(columns.length, row.cells.length); at++) {
      const cell = unguarded(row.cells[at]);
      const isGuarded = cell.length < row.cells[at].length;
      if (isGuarded) checker.doubt("guard", row);
      columns[at].observe(cell, row.line, isGuarded);
    }
  });
  const readRows = () => readCsvRows(readText(), layout, layout.firstLine);
  for await (const rows of readRows()) for (const row of rows) checker.add(row);
  checker.finish(notify);

  const shown = new Set(columns.flatMap((column) => column.shownMarks));
  const clues = { declared: options.decimal, shown, delimiter: layout.delimiter, firstLine };
  for (const column of columns) column.settle(clues, notify);
  const kept = [...columns.keys()].filter((at) => titles[at] !== "" || columns[at].filledCount > 0);
  const fields = kept.map((at) => columns[at].name);
  // Copying this is quick, and keeps `__proto__` an ordinary name.
  const blank: Record<string, unknown> = Object.fromEntries(fields.map((field) => [field, null]));
  if (fieldsOf(blank).some((field, at) => field !== fields[at])) {
    notify("Columns named by whole numbers will be shown and exported last, in rising order.", header?.line);
  }
  const toRow = ({ line, cells }: CsvRow): Row => {
    const record = { ...blank };
    for (const at of kept) record[columns[at].name] = columns[at].convert(unguarded(cells[at] ?? ""));
    return { line, record };
  };
  return {
    fields,
    recordCount,
    isTable: true,
    fieldsNamed: (typed) => splitNames(typed, fields).map((field) => findName(field, fields) ?? field),
    hasValues: (field) => columns.some((column) => column.name === field && column.type !== undefined),
    async *batches() {
      for await (const rows of readRows()) yield rows.filter((row) => checker.isRecord(row)).map(toRow);
    },
  };
}

async function readHeader(readText: TextReader, layout: Layout): Promise<CsvRow> {
  for await (const rows of readCsvRows(readText(), layout, layout.firstLine)) {
    const header = rows.at(0);
    if (header?.cells.some((cell) => NOT_TEXT.test(cell))) {
      throw new InputError("The header has control characters, so this is not text, or needs --encoding.", header.line);
    }
    if (header) return header;
  }
  throw new InputError("There is no header here or below.", layout.firstLine);
}

/** A column that the store or a flag knows under another case or spacing takes that spelling. */
async function makeColumns(
  titles: string[],
  options: ReadingOptions,
  precedent: Precedent,
  line?: number,
): Promise<Column[]> {
  const written = titles.map((title, at) => title || unnamedColumn(at));
  const repeated = written.find((name, at) => written.indexOf(name) < at);
  if (repeated !== undefined) {
    const flags = `${line === undefined ? "" : `--header-line ${line} and `}--columns`;
    throw new InputError(
      `Two columns are called ${quoted(repeated)}. Rename one, or name them all with ${flags}.`,
      line,
    );
  }
  const named = indexedNamesOf(options).flatMap((typed) => splitNames(typed, written));
  const unknown = [...named, ...options.type.keys()].find((field) => findName(field, written) === undefined);
  if (unknown !== undefined) {
    const advice = "If those are not the columns, pass --header-line or --delimiter.";
    throw new InputError(`There is no single column ${quoted(unknown)} among ${listNames(written)}. ${advice}`, line);
  }
  const spellings = [...precedent.indexedFields, ...precedent.types.keys(), ...named];
  const split = (typed: string[] = []): string[] => typed.flatMap((each) => splitNames(each, written));
  const vectorFields = [...split(options.vector), ...precedent.vectorFields];
  const names = written.map((title) => spellings.find((field) => findName(field, written) === title) ?? title);
  const nested = await precedent.findNested(names);
  return names.map((name, at) => {
    const namesIt = (field: string): boolean => findName(field, written) === written[at];
    const declared = [...options.type].find(([field]) => namesIt(field))?.[1];
    const isIndexed = [...options.index, ...precedent.typedFields].some(namesIt);
    const isKey = split(options.key).some(namesIt);
    const json = vectorFields.some(namesIt) ? "vector" : nested.has(name) ? "nested" : undefined;
    return new Column(
      name,
      { declared, stored: precedent.types.get(name), isIndexed, isKey, json },
      options.null ?? [],
    );
  });
}
