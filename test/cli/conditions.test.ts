import { expect, test } from "vitest";
import { fieldsIn, parseConditions } from "../../src/cli/arguments/conditions.ts";
import { parseOrder } from "../../src/cli/arguments/order.ts";
import { compileWhere } from "../../src/files/query/where.ts";

const RECORDS = [
  { name: "Alpha", n: 5, zip: "00123", ok: true },
  { name: "a=b", n: 10, zip: "10115", ok: false },
  { name: "10", n: 20, zip: "123" },
];
const FIELDS = { known: ["name", "n", "zip", "ok"], typeOf: () => undefined };

test.each([
  [["n=10"], [10]],
  [["n != 10"], [5, 20]],
  [["n>5", "n<20"], [10]],
  [["n>5", "n>10"], [20]],
  [["zip=00123"], [5]],
  [["zip=10115"], [10]],
  [['n="10"'], []],
  [["ok=true"], [5]],
  [["name=a=b"], [10]],
  [["name^=A"], [5]],
  [["NAME!=x and y=1"], [5, 10, 20]],
  [['name!="x and n=1"'], [5, 10, 20]],
  [["name*=l", "name*=b"], []],
  [["name$=0"], [20]],
  [['{"$not": {"n": {"eq": 5}}}', "n<=10"], [10]],
])("%j finds %j", (conditions, expected) => {
  const matches = RECORDS.filter(compileWhere(parseConditions(conditions, FIELDS, false)));
  expect(matches.map((record) => record.n)).toEqual(expected);
});

test("--ignore-case applies to text", () => {
  expect(RECORDS.filter(compileWhere(parseConditions(["name^=A"], FIELDS, true)))).toHaveLength(2);
});

test.each([
  "name",
  "=5",
  "n=>5",
  "name~=a",
  "{n: 5}",
  '{"n": 5}',
  '{"n": {"gte": 5}}',
  "name!=a AND n>5",
  "n>5 && n<9",
  "n=5,ok=true",
  "name='a' or name='b'",
])("%j is refused", (condition) => {
  expect(() => parseConditions([condition], FIELDS, false)).toThrow(
    expect.objectContaining({ name: "UsageError", message: expect.stringContaining("--where") }),
  );
});

test("the fields of a where are found at every depth", () => {
  expect(fieldsIn({ a: {}, $or: [{ b: {} }], $not: { $or: [{ c: {} }] } })).toEqual(["a", "b", "c"]);
});

test.each([
  ["N", "n", false],
  ["+n", "n", false],
  ["n asc", "n", false],
  ["-n", "n", true],
  ["n:desc", "n", true],
  ["n DESC", "n", true],
  ["-range.line", "range.line", true],
  ["-x", "-x", false],
  ["short desc", "short desc", false],
  ["-rid", undefined, true],
])("--order-by %j is by %j", (text, field, isDescending) => {
  expect(parseOrder([text], ["n", "-x", "short desc"])).toEqual({ field, isDescending });
});

test.each([[["n,name"]], [["n desc, name"]], [["n", "name"]]])("--order-by %j is refused", (typed) => {
  expect(() => parseOrder(typed, FIELDS.known)).toThrow(/one field/);
});
