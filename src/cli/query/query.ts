import { DEFAULT_PAGE_LIMIT } from "../../../protocol/limits.ts";
import { schemaOf } from "../../files/schema/settings.ts";
import type { Connection } from "../access/connection.ts";
import { isSearchIndex } from "../access/listed-files.ts";
import type { Print } from "../access/snapshot-output.ts";
import { writeCsv } from "../export/csv.ts";
import { jsonLine, printJsonArray } from "../export/json.ts";
import { UsageError } from "../terminal/failures.ts";
import { drawGrid, layOut } from "../terminal/record-table.ts";
import { counted, safeLines } from "../terminal/text.ts";
import { planPairs } from "./pairs.ts";
import type { Plan, QueryOptions, Subject } from "./plan.ts";
import { planRecords } from "./records.ts";

/** Conditions that match nothing because they mean something else than people expect. */
const HINTS: [condition: RegExp, hint: string][] = [
  [/=\s*["']?[*%]|=.*[*%]["']?$/s, "There are no wildcards: use ^= (starts with), $= (ends with) or *= (contains)."],
  [/[^!<>]=\s*(null|none|""|'')?$/i, "For a missing value, write --where 'FIELD is null'."],
  [/\sis\s+(null|missing)$/i, "Empty text is not null. --where FIELD= finds it."],
];

/** Prints the answer, and resolves with what the user should be told about it. */
export async function runQuery(
  connection: Connection,
  subject: Subject,
  options: QueryOptions,
  print: Print,
): Promise<string[]> {
  const { file, snapshot } = subject;
  const listed = await connection.open(file, snapshot);
  if (isSearchIndex(listed)) {
    const kind = schemaOf(listed).name;
    throw new UsageError(
      `"${file}" is ${kind}. Use sectord ${listed.kind === "trigram" ? "grep" : "search"}, or query "${listed.source?.file}".`,
    );
  }
  const plan =
    listed.kind === "vfile"
      ? await planRecords(connection, subject, options)
      : await planPairs(connection, listed, snapshot, options);
  if (!options.count || !plan.count) return printRows(plan, options, print);
  const count = await plan.count();
  await print(`${count}\n`);
  return [...(count === 0 ? hintsFor(plan, options) : []), ...(plan.remarks ?? [])];
}

async function printRows(plan: Plan, options: QueryOptions, print: Print): Promise<string[]> {
  const format = options.json ? "json" : (options.format ?? "table");
  // CSV and JSON Lines go on to a file or a program, which would not see that they were cut off.
  const { offset, limit = format === "csv" || format === "jsonl" ? Infinity : DEFAULT_PAGE_LIMIT } = options;
  let last: object | undefined;
  let found = 0;
  async function* pass(): AsyncGenerator<object[]> {
    found = 0;
    // The entry after the last one shows whether the limit cut anything off.
    for await (const page of plan.pages({ offset, limit: Number.isSafeInteger(limit + 1) ? limit + 1 : undefined })) {
      const entries = page.slice(0, limit - found);
      found += page.length;
      last = entries.at(-1) ?? last;
      if (entries.length > 0) yield entries;
    }
  }
  await WRITERS[format](pass, plan, print);

  const { remarks = [] } = plan;
  if (found === 0) {
    const hints = hintsFor(plan, options);
    if (hints.length > 0 || format === "table") return [["Nothing matches.", ...hints].join(" "), ...remarks];
  }
  if (found <= limit || (format !== "table" && limit !== DEFAULT_PAGE_LIMIT)) return remarks;
  const flag = (last && offset === 0 && plan.flagToGoOn?.(last)) || `--offset ${offset + limit}`;
  return [...remarks, `Stopped after ${counted(limit, "row")}. For more, use --limit or ${flag}.`];
}

type Writer = (pass: () => AsyncIterable<object[]>, plan: Plan, print: Print) => Promise<void>;

const WRITERS: Record<"table" | "json" | "jsonl" | "csv", Writer> = {
  async table(pass, { columns }, print) {
    const pages: object[][] = [];
    for await (const entries of pass()) pages.push(entries);
    if (pages.length > 0) await print(safeLines(drawGrid(layOut(pages.flat(), columns))));
  },
  json: (pass, _, print) => printJsonArray(pass(), print),
  async jsonl(pass, { lineOf = (entry) => entry }, print) {
    for await (const entries of pass()) await print(safeLines(entries.map((entry) => jsonLine(lineOf(entry)))));
  },
  csv: (pass, { columns }, print) => writeCsv(pass, columns, print),
};

/** The likeliest reason that nothing matched, if there is one. */
function hintsFor({ hints = [] }: Plan, { where = [] }: QueryOptions): string[] {
  const general = HINTS.filter(([condition]) => where.some((text) => condition.test(text))).map(([, hint]) => hint);
  return [...hints, ...general].slice(0, 1);
}
