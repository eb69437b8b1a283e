// Queries on a record file.

import type { Where } from "../../../protocol/schemas.ts";
import { ID_FIELD } from "../../files/values/field-path.ts";
import { isObject } from "../../files/values/members.ts";
import type { Connection } from "../access/connection.ts";
import { type RecordEntry, readPages } from "../access/pages.ts";
import { allOf, matchesIn, parseConditions } from "../arguments/conditions.ts";
import { parseJsonArgument } from "../arguments/json-argument.ts";
import { orderedFields, parseOrder } from "../arguments/order.ts";
import { recordColumns } from "../formats/columns.ts";
import { UsageError } from "../terminal/failures.ts";
import { planGroups } from "./groups.ts";
import { isGrouping, type Plan, type QueryOptions, type Subject } from "./plan.ts";
import { RecordFields } from "./record-fields.ts";

export async function planRecords(connection: Connection, subject: Subject, options: QueryOptions): Promise<Plan> {
  const fields = await RecordFields.read(connection, subject.file, subject.snapshot);
  // The table shows each record's id as one more column.
  const idName = fields.known.includes("rid") ? "_rid" : "rid";
  const typeOf = (field: string) => (field === idName ? "number" : fields.typeOf(field));
  const typed = parseConditions(options.where ?? [], { known: [...fields.known, idName], typeOf }, options);
  const conditions = typed.map((where) => withIdField(where, idName));
  const where = allOf(conditions);
  const remarks = fields.explainMismatches(conditions);
  const hints = fields.explainUnknown(matchesIn(where).map(([field]) => field));

  if (isGrouping(options)) {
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
  const plan: Plan<RecordEntry> = {
    pages: (span) => readPages(connection, "vfile/query", { ...question, ...span }),
    count: () => connection.call("vfile/count", { ...subject, where }),
    columns: recordColumns(select, withIds),
    lineOf: (entry) => (withIds ? entry : entry.record),
    flagToGoOn: ({ rid }) => `--after ${rid}`,
    remarks,
    hints,
  };
  return plan;
}

/** With the protocol's name for the id in place of the table's. */
function withIdField(where: Where, idName: string): Where {
  const inner = (each: Where): Where => withIdField(each, idName);
  const members = Object.entries(where).map(([name, given]) => {
    if (name === "$and" || name === "$or") return [name, (given as Where[]).map(inner)];
    if (name === "$not") return [name, inner(given as Where)];
    if (name !== idName) return [name, given];
    const [[, { ignoreCase, ignoreAccents, ...match }]] = matchesIn({ [name]: given });
    if (Object.values(match).flat().every(Number.isSafeInteger)) return [ID_FIELD, match];
    throw new UsageError(`Compare ${idName} with whole numbers, by = != < <= > >= or in.`);
  });
  return Object.fromEntries(members);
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
