import type { Command } from "commander";
import { quoted } from "../../../protocol/errors.ts";
import { DEFAULT_PAGE_LIMIT, MEBIBYTE } from "../../../protocol/limits.ts";
import type { Match, Where } from "../../../protocol/schemas.ts";
import { KIND_NAMES } from "../../files/settings.ts";
import { type Connection, type ListedFile, withStore } from "../access/connection.ts";
import { readPages, type Span, sampleRecords } from "../access/pages.ts";
import { type Print, printFromSnapshot } from "../access/snapshot-output.ts";
import { type Fields, fieldsIn, parseConditions } from "../arguments/conditions.ts";
import { parseOrder } from "../arguments/order.ts";
import { fieldsOf } from "../formats/field-names.ts";
import { cellText, RecordColumns } from "../formats/record-columns.ts";
import { UsageError } from "../terminal/failures.ts";
import { printDiagnostic } from "../terminal/output.ts";
import { drawTable } from "../terminal/table.ts";
import { counted, escapeControls, safeLines } from "../terminal/text.ts";
import { repeated, storeCommand, wholeNumber } from "./command.ts";

interface QueryOptions extends Span {
  where?: string[];
  orderBy?: string[];
  reverse?: boolean;
  ignoreCase?: boolean;
  json?: boolean;
}

interface Search {
  fetch(page: Span): Promise<object[]>;
  /** What to say if nothing matches. */
  hint?: string;
  remarks?: string[];
}

/** Each page of a filtered query scans from the start, so pages are few and large. */
const PAGE_BYTES = 16 * MEBIBYTE;
const FIRST_PAGE_ENTRIES = 10_000;

export function addQuery(program: Command): void {
  storeCommand(program, "query", "print the records that meet conditions, as a table", [
    "sectord query store symbols --where kind=function --where 'line>=10' --order-by name --limit 20",
    "sectord query store symbols --where name^=str --ignore-case --json",
    `sectord query store symbols --where '{"$or": [{"kind": {"eq": "f"}}, {"line": {"lt": 5}}]}'`,
  ])
    .argument("<name>", 'a record file; or a key file or an index, whose one field is "key" or "value"')
    .option(
      "--where <condition>",
      "FIELD=VALUE, or with != < <= > >= ^= (starts) $= (ends) *= (contains), or the protocol's JSON; repeatable",
      repeated,
    )
    .option("--ignore-case", "compare text without regard to case, in conditions that are not JSON")
    .option(
      "--order-by <field>",
      "sort by FIELD, or downwards by FIELD:desc or -FIELD (default: the record id)",
      repeated,
    )
    .option("--desc, --reverse", "go from last to first")
    .option("--limit <count>", "print at most this many", (text) => wholeNumber(text), DEFAULT_PAGE_LIMIT)
    .option("--offset <count>", "skip this many first", (text) => wholeNumber(text), 0)
    .action(async (directory: string, file: string, options: QueryOptions) => {
      const remarks = await withStore(directory, (connection) =>
        printFromSnapshot(connection, (snapshot, print) =>
          query(connection, snapshot, file, { ...options, ...program.opts() }, print),
        ),
      );
      for (const remark of remarks) await printDiagnostic(remark);
    });
}

/** Prints the rows, and resolves with what the user should be told about them. */
async function query(
  connection: Connection,
  snapshot: number,
  file: string,
  options: QueryOptions,
  print: Print,
): Promise<string[]> {
  const listed = await connection.open(file, snapshot);
  const plan = listed.kind === "vfile" ? searchRecords : searchPairs;
  const { fetch, hint = wildcardHint(options), remarks = [] } = await plan(connection, listed, snapshot, options);
  const { offset, limit, json: isJson } = options;
  // The entry after the last one shows whether the limit cut anything off.
  const pages = readPages(fetch, { offset, limit: limit + 1 }, FIRST_PAGE_ENTRIES, PAGE_BYTES);
  const rows: object[] = [];
  let found = 0;
  for await (const page of pages) {
    const entries = page.slice(0, limit - found);
    if (!isJson) for (const entry of entries) rows.push(entry);
    else if (entries.length > 0)
      await print((found > 0 ? "," : "[") + escapeControls(JSON.stringify(entries).slice(1, -1)));
    found += page.length;
  }
  if (isJson) await print(Math.min(found, limit) > 0 ? "]\n" : "[]\n");
  else if (rows.length > 0) await print(safeLines(tableOf(rows, listed)));

  if (found === 0 && (!isJson || hint)) remarks.push(`Nothing matches.${hint ?? ""}`);
  if (found > limit && (!isJson || limit === DEFAULT_PAGE_LIMIT)) {
    remarks.push(`Stopped after ${counted(limit, "row")}. For more, use --limit or --offset ${offset + limit}.`);
  }
  return remarks;
}

async function searchRecords(
  connection: Connection,
  { file }: ListedFile,
  snapshot: number,
  options: QueryOptions,
): Promise<Search> {
  const indexes = (await connection.list(snapshot)).filter((listed) => listed.source?.file === file);
  const sampled = (await sampleRecords(connection, file, snapshot)).flatMap(fieldsOf);
  const known = [...new Set([...sampled, ...indexes.flatMap((index) => index.source?.field ?? [])])];
  const fields: Fields = {
    known,
    typeOf: (field) => operandType(indexes.find((index) => index.source?.field === field)),
  };
  const where = parseConditions(options.where ?? [], fields, options.ignoreCase ?? false);
  const hint = unknownFieldHint(where, known);
  const { field: orderBy, isDescending } = parseOrder(options.orderBy ?? [], known);
  const remarks: string[] = [];
  if (orderBy !== undefined && !known.includes(orderBy)) {
    const [holder] = await connection.call("vfile/query", { file, snapshot, where: { [orderBy]: {} }, limit: 1 });
    if (!holder) remarks.push(`No record has a field ${quoted(orderBy)}, so the order is by id.`);
  }
  const question = { file, snapshot, where, orderBy, reverse: isDescending !== Boolean(options.reverse) };
  return { fetch: (page) => connection.call("vfile/query", { ...question, ...page }), hint, remarks };
}

function unknownFieldHint(where: Where, known: string[]): string | undefined {
  const unknown = fieldsIn(where).find((field) => !known.includes(field) && !known.includes(field.split(".")[0]));
  if (unknown === undefined || known.length === 0) return undefined;
  return ` The first records have no field ${quoted(unknown)}, only ${known.slice(0, 20).join(", ")}.`;
}

function wildcardHint({ where = [] }: QueryOptions): string | undefined {
  const hasWildcard = where.some((text) => /=\s*["']?[*%]|=.*[*%]["']?$/s.test(text));
  return hasWildcard ? " There are no wildcards: use ^= (starts with), $= (ends with) or *= (contains)." : undefined;
}

async function searchPairs(
  connection: Connection,
  listed: ListedFile,
  snapshot: number,
  options: QueryOptions,
): Promise<Search> {
  const { file, kind } = listed;
  const field = kind === "key" ? "key" : "value";
  const fields: Fields = { known: [field], typeOf: () => operandType(listed) ?? "string" };
  const where: Where = parseConditions(options.where ?? [], fields, options.ignoreCase ?? false);
  const order = parseOrder(options.orderBy ?? [], fields.known);
  if ([...Object.keys(where), order.field ?? field].some((name) => name !== field)) {
    throw new UsageError(
      `"${file}" is ${KIND_NAMES[kind]}: its only field is "${field}", which takes each operator once.`,
    );
  }
  const reverse = order.isDescending !== Boolean(options.reverse);
  const question = { file, snapshot, match: where[field] as Match | undefined, reverse };
  return { fetch: (page) => connection.call(kind === "key" ? "key/scan" : "index/scan", { ...question, ...page }) };
}

function operandType(index: ListedFile | undefined): "string" | "number" | undefined {
  if (index?.valueType === undefined) return undefined;
  return index.valueType === "string" || index.valueType === "bytes" ? "string" : "number";
}

function tableOf(entries: object[], { kind }: ListedFile): string[] {
  const records = kind === "vfile" ? (entries as { rid: number; record: unknown }[]) : undefined;
  const columns = new RecordColumns(records?.map((entry) => entry.record) ?? entries);
  const titles = records ? [columns.unusedTitle("rid"), ...columns.titles] : columns.titles;
  const rows =
    records?.map(({ rid, record }) => [rid, ...columns.valuesOf(record)]) ??
    entries.map((entry) => columns.valuesOf(entry));
  const isNumeric = (at: number): boolean => rows.every((row) => row[at] === null || typeof row[at] === "number");
  return drawTable(
    titles.map((title, at) => ({ title, isNumeric: isNumeric(at) })),
    rows.map((row) => row.map(cellText)),
  );
}
