import { expect, test } from "vitest";
import { prepareParams } from "../../src/server/handlers/run.ts";

const file = "f";
const LONE = "\ud83d";

test.each([
  [{ where: { $and: [{ a: { in: [] } }, { $not: { $and: [] } }] } }],
  [{ where: { $or: [{ $and: { eq: 1 } }], $and: { ne: 2 } } }],
  [{ where: { [LONE]: { in: [LONE] } }, select: [LONE], orderBy: LONE, after: { rid: 1, record: { [LONE]: LONE } } }],
  [
    { select: [], orderBy: [], where: [], after: [], limit: null },
    { select: [], orderBy: [] },
  ],
  [
    { select: {}, orderBy: {}, where: { a: { in: {}, ignoreAccents: null, ignoreCase: null }, b: [], $and: [[]] } },
    { select: [], orderBy: [], where: { a: { in: [] }, b: {}, $and: [{}] } },
  ],
  [{ select: null, orderBy: ["a", { field: "b", descending: null }] }, { orderBy: ["a", { field: "b" }] }],
])("a query takes %j", (given, expected = structuredClone(given)) => {
  expect(prepareParams("vfile/query", { file, ...given })).toEqual({ file, ...expected });
});

test.each([
  ["vfile/query", { where: { $and: [{}, { $not: { a: { eqq: 1 } } }] } }, "where.$and[1].$not.a.eqq", "is unknown"],
  ["vfile/query", { where: { $and: { a: { eq: 1 } } } }, "where.$and.a", "is unknown"],
  ["vfile/count", { where: { $or: {} } }, "where.$or", "an array"],
  ["vfile/group", { by: "a", where: { $or: [{ $and: [1] }] } }, "where.$or[0].$and[0]", "an object"],
  ["vfile/fuzzy", { field: "a", query: LONE, where: { $not: { a: ["x"] } } }, "where.$not.a", "a match"],
  ["vfile/deleteWhere", { where: { a: { in: null } } }, "where.a.in", "an array"],
  ["vfile/deleteWhere", { where: { a: { ne: [] } } }, "where.a.ne", "a number or a string"],
  ["vfile/query", { where: { a: { in: [1, [2]] } } }, "where.a.in[1]", "a number or a string"],
  ["vfile/query", { orderBy: ["a", { field: "b", desc: true }] }, "orderBy[1].desc", "descending"],
  ["vfile/query", { orderBy: [{ descending: true }] }, "orderBy[0].field", "is missing"],
  ["vfile/query", { orderBy: [1] }, "orderBy[0]", "a string or an item"],
  ["vfile/query", { orderBy: 1 }, "orderBy", "a string"],
  ["vfile/append", { records: [1, { a: [Number.POSITIVE_INFINITY] }] }, "records[1].a[0]", "range"],
  ["key/includeMany", { entries: [[LONE, 1]] }, "entries[0][0]", "lone surrogate"],
  ["key/scan", { match: { startsWith: LONE } }, "match.startsWith", "lone surrogate"],
  ["index/create", { source: { file, fields: [LONE] } }, "source.fields[0]", "lone surrogate"],
])("%s refuses %j at %s", (method, given, field, phrase) => {
  const refusal = { name: "InvalidParams", details: { field }, message: expect.stringContaining(phrase) };
  expect(() => prepareParams(method, { file, ...given })).toThrow(expect.objectContaining(refusal));
});
