import { DEFAULT_PAGE_LIMIT } from "../../../protocol/limits.ts";
import type { Connection } from "../access/connection.ts";
import type { Print } from "../access/snapshot-output.ts";
import { UsageError } from "../terminal/failures.ts";
import { counted, escapeControls, safeLines } from "../terminal/text.ts";
import { planPairs } from "./pairs.ts";
import type { Plan, QueryOptions, Subject } from "./plan.ts";
import { planRecords } from "./records.ts";

const WILDCARD = /=\s*["']?[*%]|=.*[*%]["']?$/s;
const WILDCARD_HINT = "There are no wildcards: use ^= (starts with), $= (ends with) or *= (contains).";

/** Prints the rows, and resolves with what the user should be told about them. */
export async function runQuery(
  connection: Connection,
  subject: Subject,
  options: QueryOptions,
  print: Print,
): Promise<string[]> {
  const { file, snapshot } = subject;
  const listed = await connection.open(file, snapshot);
  if (listed.kind === "text") {
    throw new UsageError(`"${file}" is a text index. Use sectord search, or query "${listed.source?.file}".`);
  }
  const plan =
    listed.kind === "vfile"
      ? await planRecords(connection, subject, options)
      : planPairs(connection, listed, snapshot, options);
  return printRows(plan, options, print);
}

async function printRows(plan: Plan, options: QueryOptions, print: Print): Promise<string[]> {
  const { offset, limit, where = [], json: isJson } = options;
  const rows: object[] = [];
  let last: object | undefined;
  let found = 0;
  // The entry after the last one shows whether the limit cut anything off.
  for await (const page of plan.pages({ offset, limit: limit + 1 })) {
    const entries = page.slice(0, limit - found);
    found += page.length;
    if (entries.length === 0) continue;
    if (isJson) await print((last ? "," : "[") + escapeControls(JSON.stringify(entries).slice(1, -1)));
    else for (const entry of entries) rows.push(entry);
    last = entries.at(-1);
  }
  if (isJson) await print(last ? "]\n" : "[]\n");
  else if (last) await print(safeLines(plan.draw(rows)));

  const { remarks = [], hints = [] } = plan;
  if (found === 0) {
    const [hint] = [...hints, ...(where.some((text) => WILDCARD.test(text)) ? [WILDCARD_HINT] : [])];
    if (hint || !isJson) return [`Nothing matches.${hint ? ` ${hint}` : ""}`, ...remarks];
  }
  if (found <= limit || (isJson && limit !== DEFAULT_PAGE_LIMIT)) return remarks;
  const flag = (last && offset === 0 && plan.flagToGoOn?.(last)) || `--offset ${offset + limit}`;
  return [...remarks, `Stopped after ${counted(limit, "row")}. For more, use --limit or ${flag}.`];
}
