import { type Static, Type } from "@sinclair/typebox";
import { closedObject, readingMethod } from "../method.ts";
import {
  amount,
  file,
  id,
  include,
  included,
  mapOf,
  nothing,
  oneOf,
  orderBy,
  pageBounds,
  paging,
  per,
  record,
  scalar,
  select,
  text,
  tuple,
  where,
} from "../schemas.ts";

const entry = closedObject({ rid: id, record, included }, "RecordEntry");

const plainQuery = {
  file,
  where: Type.Optional(where),
  orderBy,
  select,
  after: Type.Optional({ ...entry, description: "An entry of an earlier page. This page starts behind it." }),
  ...paging,
  per,
};
const query = { ...plainQuery, include };

const field = Type.Optional(text);
const total = closedObject({ sum: field, avg: field, min: field, max: field, distinct: field }, "Total");
export type Total = Static<typeof total>;

const grouping = {
  file,
  by: Type.Optional(
    Type.Union([text, Type.Array(text)], { description: "A field, or a list of them. Without it there is one group." }),
  ),
  where: query.where,
  ...paging,
  totals: Type.Optional(
    mapOf(total, "What to work out for each group: one of `sum`, `avg`, `min`, `max` and `distinct`."),
  ),
  orderBy: Type.Optional(
    Type.String({ description: "`value`, `count` or a total's name. Values break ties.", default: "value" }),
  ),
};

const group = closedObject(
  {
    value: Type.Union([...scalar.anyOf, nothing, tuple], {
      description: "An array if `by` is a list, with null for a missing field. Null without `by`.",
    }),
    count: amount,
    totals: Type.Optional(mapOf(Type.Union([...scalar.anyOf, nothing]), "Each is null if nothing counted.")),
  },
  "Group",
);

const indexes = Type.Array(text, { description: "The indexes it would read." });
const candidates = { ...amount, description: "How many entries it would look at, at most." };

const planPart = closedObject(
  {
    part: oneOf(["query", "subquery", "include"]),
    name: Type.Optional(Type.String({ description: "The field that has the subquery, or the name in `include`." })),
    file,
    indexes,
    scan: oneOf(
      ["index", "ids", "records"],
      "Whether it reads indexes, some records by their ids, or the records in a row.",
    ),
    candidates,
  },
  "PlanPart",
);

const plan = closedObject(
  {
    indexes,
    scan: oneOf(["index", "records"], "`index` if it uses an index, and no part of it scans the records."),
    candidates,
    order: oneOf(["id", "index", "sort"], "Where the order comes from. Only `sort` must see every candidate."),
    parts: Type.Optional(
      Type.Array(planPart, { description: "With a subquery or an `include`: what each part adds to the above." }),
    ),
  },
  "QueryPlan",
);

export const queryMethods = {
  "vfile/query": readingMethod({ ...query, ...pageBounds }, Type.Array(entry), {
    doc: "A page of the records that meet `where`. Without `where` and `orderBy` it pages through a file of any encoding.",
  }),
  "vfile/queryPacked": readingMethod({ ...plainQuery, ...pageBounds }, Type.Array(Type.Unknown()), {
    doc: "As `vfile/query` for JSON records, in a [flat list](wire.md#packed-entries) that is quicker to write and to parse.",
  }),
  "vfile/count": readingMethod({ file, where: query.where }, amount, { doc: "How many records meet `where`." }),
  "vfile/group": readingMethod({ ...grouping, ...pageBounds }, Type.Array(group), {
    doc: "Counts and totals of the records that meet `where`, for each string, number or boolean in `by`.",
  }),
  "vfile/explain": readingMethod(query, plan, { doc: "How `vfile/query` would find its answer." }),
};
