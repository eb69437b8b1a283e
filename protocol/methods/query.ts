import { Type } from "@sinclair/typebox";
import { closedObject, readingMethod } from "../method.ts";
import { amount, file, id, oneOf, orderItem, paging, record, scalar, select, text, where } from "../schemas.ts";

const entry = closedObject({ rid: id, record }, "RecordEntry");

const query = {
  file,
  where: Type.Optional(where),
  orderBy: Type.Optional(
    Type.Union([text, Type.Array(Type.Union([text, orderItem]))], {
      description: "A field, or a list of fields and items. The default, and the last tie-break, is the id.",
    }),
  ),
  select,
  after: Type.Optional({ ...entry, description: "An entry of an earlier page. This page starts behind it." }),
  ...paging,
};

const plan = closedObject(
  {
    indexes: Type.Array(text, { description: "The bound indexes it would read." }),
    scan: oneOf(["index", "records"], "Whether candidates come from indexes, or from every record."),
    candidates: { ...amount, description: "How many entries it would look at, at most." },
    order: oneOf(["id", "index", "sort"], "Where the order comes from. Only `sort` must see every candidate."),
  },
  "QueryPlan",
);

export const queryMethods = {
  "vfile/query": readingMethod(query, Type.Array(entry), {
    doc: "A page of the records that meet `where`. Without `where` and `orderBy` it pages through a file of any encoding.",
  }),
  "vfile/count": readingMethod({ file, where: query.where }, amount, { doc: "How many records meet `where`." }),
  "vfile/group": readingMethod(
    { file, by: text, where: query.where, ...paging },
    Type.Array(closedObject({ value: scalar, count: amount }, "Group")),
    {
      doc: "How many of the records that meet `where` have each string, number or boolean in the field `by`, in value order.",
    },
  ),
  "vfile/explain": readingMethod(query, plan, { doc: "How `vfile/query` would find its answer." }),
};
