// Chooses the search that suits a file, and lays out what it finds.

import type { Result } from "../../../protocol/methods.ts";
import { KIND_NAMES } from "../../files/schema/settings.ts";
import type { Connection } from "../access/connection.ts";
import { indexedFieldsOf, type ListedFile, soleTypeOf } from "../access/listed-files.ts";
import { allOf, type Folding, matchesIn, parseConditions } from "../arguments/conditions.ts";
import { findName, listNames } from "../formats/field-names.ts";
import { cellText } from "../formats/record-columns.ts";
import { RecordFields } from "../query/record-fields.ts";
import { UsageError } from "../terminal/failures.ts";
import { Highlighted } from "../terminal/highlight.ts";
import { drawGrid, gridOf } from "../terminal/record-table.ts";
import { fitLine } from "../terminal/table.ts";

export interface SearchOptions extends Folding {
  field?: string;
  where?: string[];
  select?: string[];
  limit: number;
  any?: boolean;
  prefix?: boolean;
}

export interface Found {
  hits: object[];
  /** Safe to print as they are. */
  lines: string[];
  hints: string[];
}

export async function search(
  connection: Connection,
  name: string,
  query: string,
  options: SearchOptions,
): Promise<Found> {
  const listed = await connection.open(name);
  if (listed.kind === "key" || listed.kind === "index") return searchStrings(connection, listed, query, options);
  const fields = await RecordFields.read(connection, listed.source?.file ?? name);
  const conditions = parseConditions(options.where ?? [], fields, options);
  const where = allOf(conditions);
  const select = fields.spelledList(options.select);
  const question = { query, where, select, limit: options.limit };
  const tested = matchesIn(where).map(([field]) => field);
  const hintsFor = (searched: string[]): string[] => [
    ...fields.explainUnknown([...searched, ...tested]),
    ...fields.explainMismatches(conditions),
  ];

  const target = listed.kind === "text" ? listed : chooseTarget(name, fields, options);
  if (typeof target === "string") {
    const hits = await connection.call("vfile/fuzzy", { file: name, field: target, ...question });
    return { hits, lines: drawFuzzyHits(hits, target, select), hints: hintsFor([target]) };
  }
  if (options.field !== undefined) throw new UsageError(`"${name}" is a text index, and searches all of its fields.`);
  const settings = { mode: options.any ? "any" : "all", prefix: options.prefix, snippet: true } as const;
  const hits = await connection.call("text/search", { file: target.file, ...question, ...settings });
  return { hits, lines: drawTextHits(hits, select), hints: hintsFor([]) };
}

/** The field to match fuzzily, or the text index, that a search of a record file most likely means. */
function chooseTarget(file: string, fields: RecordFields, options: SearchOptions): string | ListedFile {
  const texts = fields.indexes.filter((index) => index.kind === "text");
  if (options.any || options.prefix) {
    if (texts.length === 1 && options.field === undefined) return texts[0];
    throw new UsageError("--any and --prefix are for full text: name a text index, and no --field.");
  }
  if (options.field !== undefined) return fields.spelled(options.field);
  if (texts.length === 1) return texts[0];
  const indexed = fields.indexes.filter((index) => index.source?.field && soleTypeOf(index) !== "number");
  const names = [...new Set(indexed.flatMap(indexedFieldsOf))];
  const candidates = names.length > 0 ? names : fields.known;
  const field = candidates.length === 1 ? candidates[0] : findName("name", fields.known);
  if (field !== undefined) return field;
  throw new UsageError(`Say with --field where to search in "${file}". Its fields are ${listNames(fields.known)}.`);
}

async function searchStrings(
  connection: Connection,
  { file, kind }: ListedFile,
  query: string,
  { field, where, select, any, prefix, limit }: SearchOptions,
): Promise<Found> {
  if (field || where || select || any || prefix) {
    throw new UsageError(
      `"${file}" is ${KIND_NAMES[kind]}, which takes no --field, --where, --select, --any or --prefix.`,
    );
  }
  if (kind === "key") {
    const hits = await connection.call("key/fuzzy", { file, query, limit });
    const rows = hits.map(({ key, ranges }) => [new Highlighted(key, ranges)]);
    return { hits, lines: drawGrid({ titles: ["key"], rows }), hints: [] };
  }
  const hits = await connection.call("index/fuzzy", { file, query, limit });
  const rows = hits.map(({ value, ranges, count }) => [new Highlighted(value, ranges), count]);
  return { hits, lines: drawGrid({ titles: ["value", "count"], rows }), hints: [] };
}

/** A table whose second column is the string that matched. */
function drawFuzzyHits(hits: Result<"vfile/fuzzy">, field: string, select: string[] | undefined): string[] {
  const { titles, rows } = gridOf(hits, select);
  const others = <Item>(row: Item[]): Item[] => row.filter((_, at) => at > 0 && titles[at] !== field);
  return drawGrid({
    titles: [titles[0], field, ...others(titles)],
    rows: hits.map(({ rid, value, ranges }, at) => [rid, new Highlighted(value, ranges), ...others(rows[at])]),
  });
}

/** A passage is too long for a table, so each hit has a line for its other fields, and then the passage. */
function drawTextHits(hits: Result<"text/search">, select: string[] | undefined): string[] {
  const { titles, rows } = gridOf(hits, select);
  return hits.flatMap(({ snippet }, at) => {
    const details = rows[at].flatMap((value, column) =>
      value === null || titles[column] === snippet?.field ? [] : `${titles[column]}: ${cellText(value)}`,
    );
    const heading = fitLine(details.join("  "));
    if (!snippet) return [heading];
    const passage = new Highlighted(snippet.text, snippet.ranges, (part) => part.replace(/\s+/g, " "));
    return [heading, `    ${passage.paint()}`];
  });
}
