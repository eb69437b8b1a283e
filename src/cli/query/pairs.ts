// Queries on a key file or an index, which have one field each.

import type { Match } from "../../../protocol/schemas.ts";
import { schemaOf } from "../../files/schema/settings.ts";
import type { Connection } from "../access/connection.ts";
import { heldTypeOf } from "../access/held-type.ts";
import type { ListedFile } from "../access/listed-files.ts";
import { readPages } from "../access/pages.ts";
import { allOf, type Fields, parseConditions } from "../arguments/conditions.ts";
import { parseOrder } from "../arguments/order.ts";
import { fieldColumns } from "../formats/columns.ts";
import { UsageError } from "../terminal/failures.ts";
import { isGrouping, type Plan, type QueryOptions } from "./plan.ts";

export async function planPairs(
  connection: Connection,
  listed: ListedFile,
  snapshot: number,
  options: QueryOptions,
): Promise<Plan> {
  const { file, kind, source } = listed;
  const field = kind === "key" ? "key" : "value";
  const refuse = (problem: string): UsageError =>
    new UsageError(`"${file}" is ${schemaOf({ kind }).name}: ${problem}.`);
  if (options.select || options.after || isGrouping(options))
    throw refuse("--select, --after, groups and totals need records");

  // A scan takes one match, so in an index of mixed values, what looks like a number is one.
  const type =
    kind === "key" ? "text" : source?.fields ? "list" : ((await heldTypeOf(connection, listed, snapshot)) ?? "number");
  const fields: Fields = { known: [field], typeOf: () => type };
  const where = allOf(parseConditions(options.where ?? [], fields, options));
  const { orderBy = field, reverse } = parseOrder(options.orderBy ?? [], fields.known, options.reverse === true);
  if ([...Object.keys(where), orderBy].some((name) => name !== field)) {
    throw refuse(`its only field is "${field}", which has one order and takes each operator once`);
  }
  const subject = { file, snapshot, match: where[field] as Match | undefined };
  const question = { ...subject, reverse };
  const method = kind === "key" ? "key/scan" : "index/scan";
  return {
    pages: (span) => readPages(connection, method, { ...question, ...span }),
    count: () => connection.call(kind === "key" ? "key/count" : "index/count", subject),
    columns: fieldColumns(),
  };
}
