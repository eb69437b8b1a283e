// Queries that count and total a record file's records, for each value of some fields.

import { quoted } from "../../../protocol/errors.ts";
import type { Params, Result } from "../../../protocol/methods.ts";
import type { Where } from "../../../protocol/schemas.ts";
import type { Connection } from "../access/connection.ts";
import { readPages } from "../access/pages.ts";
import { allOf } from "../arguments/conditions.ts";
import { parseOrderItems } from "../arguments/order.ts";
import { unusedTitle } from "../formats/columns.ts";
import { listNames } from "../formats/field-names.ts";
import { shellWord, UsageError } from "../terminal/failures.ts";
import { counted } from "../terminal/text.ts";
import { type Plan, type QueryOptions, type Subject, TOTAL_KINDS, type TotalKind } from "./plan.ts";
import type { RecordFields } from "./record-fields.ts";

type Group = Result<"vfile/group">[number];

interface Total {
  title: string;
  kind: TotalKind;
  field: string;
}

export async function planGroups(
  connection: Connection,
  subject: Subject & { where: Where },
  fields: RecordFields,
  options: QueryOptions,
): Promise<Plan<Group>> {
  const by = [...new Set(fields.spelledList(options.groupBy))];
  const totals = TOTAL_KINDS.flatMap((kind) =>
    [...new Set(fields.spelledList(options[kind]))].map(
      (field): Total => ({ title: unusedTitle(`${kind}_${field}`, by), kind, field }),
    ),
  );
  const countTitle = unusedTitle("count", by);
  const question: Params<"vfile/group"> = {
    ...subject,
    by: by.length > 1 ? by : by[0],
    ...parseGroupOrder(options, by, countTitle, totals),
  };
  if (totals.length > 0) {
    question.totals = Object.fromEntries(totals.map(({ title, kind, field }) => [title, { [kind]: field }]));
  }

  const titles = [...by, countTitle, ...totals.map((total) => total.title)];
  const valuesOf = ({ value, count, totals: values }: Group): unknown[] => [
    ...[value].flat().slice(0, by.length),
    count,
    ...totals.map(({ title }) => values?.[title]),
  ];
  const summed = totals.filter(({ kind }) => kind === "sum" || kind === "avg").map((total) => total.field);
  return {
    pages: (span) => readPages(connection, "vfile/group", { ...question, ...span }),
    columns: { titles: () => titles, valuesOf },
    lineOf: (group) => Object.fromEntries(valuesOf(group).map((value, at) => [titles[at], value])),
    remarks: [
      ...(await fields.explainAbsent(connection, subject, [...by, ...totals.map((total) => total.field)])),
      ...fields.explainTextIn(summed),
      ...(by.length === 1 ? await explainLeftOut(connection, subject, by[0]) : []),
    ],
  };
}

/** Groups are in the order of their values, of their count, or of one total. */
function parseGroupOrder(
  options: QueryOptions,
  by: string[],
  countTitle: string,
  totals: Total[],
): Pick<Params<"vfile/group">, "orderBy" | "reverse"> {
  const titles = [countTitle, ...totals.map((total) => total.title)];
  const items = parseOrderItems(options.orderBy ?? [], [...by, ...titles]);
  const [first] = items;
  const reverse = (first?.descending === true) !== (options.reverse === true);
  const isPlain = items.every(
    ({ field, descending, ...others }) => !descending === !first.descending && Object.keys(others).length === 0,
  );
  const areValues = (from: number): boolean => items.slice(from).every(({ field }, at) => field === by[at]);
  if (isPlain && (areValues(0) || (items.length === 1 && first.field === "value"))) return { reverse };
  if (isPlain && areValues(1)) {
    if (first.field === countTitle) return { orderBy: "count", reverse };
    const named = totals.filter(({ title, kind, field }) => [title, kind, field].includes(first.field));
    if (named.length === 1) return { orderBy: named[0].title, reverse };
  }
  const choices = listNames([...(by.length > 0 ? [by.join(",")] : []), ...titles]);
  throw new UsageError(`For groups, --order-by takes one of ${choices}, which may end in :desc.`);
}

/** Grouping by one field counts only its strings, numbers and booleans. */
async function explainLeftOut(
  connection: Connection,
  subject: Subject & { where: Where },
  field: string,
): Promise<string[]> {
  const scalars = [{ ge: "" }, { ge: -Number.MAX_VALUE }, { in: [false, true] }].map((match) => ({ [field]: match }));
  const where = allOf([subject.where, { $not: { $or: scalars } }]);
  const count = await connection.call("vfile/count", { ...subject, where });
  if (count === 0) return [];
  const advice = `--where ${shellWord(`${field} is null`)} finds those that lack it.`;
  return [`Left out ${counted(count, "record")} with no text, number or boolean in ${quoted(field)}. ${advice}`];
}
