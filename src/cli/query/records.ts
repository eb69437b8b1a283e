// Queries on a record file: its records, or how many have each value.

import { quoted } from "../../../protocol/errors.ts";
import type { Where } from "../../../protocol/schemas.ts";
import { isJsonObject } from "../../server/wire/json-object.ts";
import type { Connection } from "../access/connection.ts";
import { LARGE_PAGES, type RecordEntry, readPages, readRecords, type Span } from "../access/pages.ts";
import { allOf, matchesIn, parseConditions } from "../arguments/conditions.ts";
import { parseJsonArgument } from "../arguments/json-argument.ts";
import { orderedFields, parseOrder } from "../arguments/order.ts";
import { UsageError } from "../terminal/failures.ts";
import { drawGrid, gridOf } from "../terminal/record-table.ts";
import { parseIdConditions, readByIds } from "./ids.ts";
import type { Plan, QueryOptions, Subject } from "./plan.ts";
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
  const tested = matchesIn(where).map(([field]) => field);

  if (options.groupBy !== undefined) {
    if (onIds.length > 0) throw new UsageError(`--group-by takes no condition on ${idName}.`);
    const by = fields.spelled(options.groupBy);
    const question = { ...subject, by, where, reverse: options.reverse };
    return {
      pages: (span) => readPages((page) => connection.call("vfile/group", { ...question, ...page }), span, LARGE_PAGES),
      draw: (groups) => drawGrid({ titles: [by, "count"], rows: groups.map(Object.values) }),
      remarks,
      hints: fields.explainUnknown([by, ...tested]),
    };
  }

  const order = parseOrder(options.orderBy ?? [], fields.known, options.reverse === true);
  const select = fields.spelledList(options.select)?.filter((field) => field !== idName);
  for (const field of new Set([...orderedFields(order), ...(select ?? [])])) {
    const holders = { ...subject, where: { [field]: {} } as Where, select: [], limit: 1 };
    if (fields.known.includes(field) || (await connection.call("vfile/query", holders)).length > 0) continue;
    remarks.push(`No record has a field ${quoted(field)}.`);
  }
  const after = await findEntry(connection, subject, options.after, order.orderBy !== undefined);
  const question = { ...subject, where, ...order, select, after };
  const plan: Plan<RecordEntry> = {
    pages: (span: Span) =>
      onIds.length > 0
        ? readByIds(connection, question, span, parseIdConditions(onIds, idName))
        : readRecords(connection, question, span, LARGE_PAGES),
    draw: (entries) => drawGrid(gridOf(entries, select)),
    flagToGoOn: ({ rid }) => `--after ${rid}`,
    remarks,
    hints: fields.explainUnknown(tested),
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
  if (isJsonObject(given) && "rid" in given && "record" in given) return given as RecordEntry;
  const advice = "the id of the last row, or its entry as --json prints it";
  if (typeof given !== "number" || !Number.isInteger(given) || given < 1)
    throw new UsageError(`--after takes ${advice}.`);
  const record = isOrdered ? await connection.call("vfile/fetch", { ...subject, rid: given }) : {};
  if (record !== null) return { rid: given, record };
  throw new UsageError(
    `There is no record ${given} to go on from. --after also takes its entry, as --json printed it.`,
  );
}
