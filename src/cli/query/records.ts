// Queries on a record file.

import { isObject } from "../../files/values/members.ts";
import type { Connection } from "../access/connection.ts";
import { EVERYTHING, LARGE_PAGES, type RecordEntry, readRecords, type Span } from "../access/pages.ts";
import { allOf, matchesIn, parseConditions } from "../arguments/conditions.ts";
import { parseJsonArgument } from "../arguments/json-argument.ts";
import { orderedFields, parseOrder } from "../arguments/order.ts";
import { recordColumns } from "../formats/columns.ts";
import { UsageError } from "../terminal/failures.ts";
import { planGroups } from "./groups.ts";
import { parseIdConditions, readByIds } from "./ids.ts";
import { isGrouping, type Plan, type QueryOptions, type Subject } from "./plan.ts";
import { RecordFields } from "./record-fields.ts";

export async function planRecords(connection: Connection, subject: Subject, options: QueryOptions): Promise<Plan> {
  const fields = await RecordFields.read(connection, subject.file, subject.snapshot);
  // The table shows each record's id as one more column.
  const idName = fields.known.includes("rid") ? "_rid" : "rid";
  const typeOf = (field: string) => (field === idName ? "number" : fields.typeOf(field));
  const all = parseConditions(options.where ?? [], { known: [...fields.known, idName], typeOf }, options);
  const onIds = all.filter((where) => matchesIn(where).some(([field]) => field === idName));
  const conditions = all.filter((where) => !onIds.includes(where));
  const where = allOf(conditions);
  const remarks = fields.explainMismatches(conditions);
  const hints = fields.explainUnknown(matchesIn(where).map(([field]) => field));

  if (isGrouping(options)) {
    if (onIds.length > 0) throw new UsageError(`Groups and totals take no condition on ${idName}.`);
    const groups = await planGroups(connection, { ...subject, where }, fields, options);
    return { ...groups, remarks: [...remarks, ...(groups.remarks ?? [])], hints };
  }

  const order = parseOrder(options.orderBy ?? [], fields.known, options.reverse === true);
  const shown = fields.spelledList(options.select);
  const select = shown?.filter((field) => field !== idName);
  const withIds = options.ids === true || shown?.includes(idName) || (options.format ?? "table") === "table";
  remarks.push(...(await fields.explainAbsent(connection, subject, [...orderedFields(order), ...(select ?? [])])));
  const after = await findEntry(connection, subject, options.after, order.orderBy !== undefined);
  const question = { ...subject, where, ...order, select, after };
  const pages = (span: Span): AsyncIterable<RecordEntry[]> =>
    onIds.length > 0
      ? readByIds(connection, question, span, parseIdConditions(onIds, idName))
      : readRecords(connection, question, span, LARGE_PAGES);
  const plan: Plan<RecordEntry> = {
    pages,
    async count() {
      if (onIds.length === 0) return connection.call("vfile/count", { ...subject, where });
      let count = 0;
      for await (const entries of pages(EVERYTHING)) count += entries.length;
      return count;
    },
    columns: recordColumns(select, withIds),
    lineOf: (entry) => (withIds ? entry : entry.record),
    flagToGoOn: ({ rid }) => `--after ${rid}`,
    remarks,
    hints,
  };
  return plan;
}

/** --after takes an entry as --json prints it, or the id of a record that is still there. */
async function findEntry(
  connection: Connection,
  subject: Subject,
  typed: string | undefined,
  isOrdered: boolean,
): Promise<RecordEntry | undefined> {
  if (typed === undefined) return undefined;
  const given = parseJsonArgument(typed, "--after");
  if (isObject(given) && "rid" in given && "record" in given) return given as RecordEntry;
  const advice = "the id of the last row, or its entry as --json prints it";
  if (typeof given !== "number" || !Number.isInteger(given) || given < 1)
    throw new UsageError(`--after takes ${advice}.`);
  const record = isOrdered ? await connection.call("vfile/fetch", { ...subject, rid: given }) : {};
  if (record !== null) return { rid: given, record };
  throw new UsageError(
    `There is no record ${given} to go on from. --after also takes its entry, as --json printed it.`,
  );
}
