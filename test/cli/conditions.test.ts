import { expect, test } from "vitest";
import { allOf, matchesIn, parseConditions } from "../../src/cli/arguments/conditions.ts";
import { parseOrder } from "../../src/cli/arguments/order.ts";
import { satisfies } from "../model/meaning.ts";

const RECORDS = [
  { name: "Alpha", n: 5, zip: "00123", ok: true },
  { name: "a=b", n: 10, zip: "10115", ok: false },
  { name: "10", n: 20, zip: "123" },
];
const FIELDS = { known: ["name", "n", "zip", "ok"], typeOf: () => undefined };
function found(conditions, folding = {}) {
  const where = allOf(parseConditions(conditions, FIELDS, folding));
  return RECORDS.filter((record) => satisfies(record, where)).map((record) => record.n);
}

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
  [["n in 5, 20"], [5, 20]],
  [["NAME IN ('a=b', 10)"], [10, 20]],
  [['name in ["x,Alpha", "10"]'], [20]],
  [["zip not in 00123,123"], [10]],
  [["n in ()"], []],
  [["OK is null"], [20]],
  [["ok IS NOT NULL", "n>5"], [10]],
  [["name=a is null"], []],
  [['{"n": 5}', "n>1"], [5]],
  [["name=a in b"], []],
  [['{"$and": [{"n": {"gt": 5}}]}', '{"$and": [{"n": {"lt": 20}}]}'], [10]],
  [['{"$not": {"n": {"eq": 5}}}', "n<=10"], [10]],
])("%j finds %j", (conditions, expected) => {
  expect(found(conditions)).toEqual(expected);
});

test("--ignore-case and --ignore-accents apply to text", () => {
  expect(found(["name^=A"], { ignoreCase: true })).toEqual([5, 10]);
  expect(found(["name^=A\u0301"], { ignoreAccents: true })).toEqual([5]);
});

test.each([
  "name",
  "=5",
  "n=>5",
  "name~=a",
  "{n: 5}",
  "ok is null and n=5",
  "n=5 and ok is null",
  "ok is null or n is null",
  '{"n": {"gte": 5}}',
  "name!=a AND n>5",
  "n>5 && n<9",
  "n=5,ok=true",
  "n in 5,10 and ok=true",
  "ok=true and n in 5,10",
  "name='a' or name='b'",
])("%j is refused", (condition) => {
  expect(() => parseConditions([condition], FIELDS, {})).toThrow(
    expect.objectContaining({ name: "UsageError", message: expect.stringContaining("--where") }),
  );
});

test("the fields of a where are found at every depth", () => {
  const matches = matchesIn({ a: {}, $and: [{ b: {} }], $not: { $or: [{ c: {} }] } });
  expect(matches.map(([field]) => field)).toEqual(["a", "b", "c"]);
});

test.each([
  ["N", "n", false],
  ["+n", "n", false],
  ["n asc", "n", false],
  ["-n", "n", true],
  ["n:desc", "n", true],
  ["n,desc", "n", true],
  ["n DESC", "n", true],
  ["-range.line", "range.line", true],
  ["-x", "-x", false],
  ["short desc", "short desc", false],
  ["-rid", undefined, true],
])("--order-by %j is by %j", (text, orderBy, reverse) => {
  expect(parseOrder([text], ["n", "-x", "short desc"], false)).toEqual({ orderBy, reverse });
});

test.each([
  [
    ["n desc, Name"],
    [
      { field: "n", descending: true },
      { field: "name", descending: false },
    ],
    false,
  ],
  [
    ["n", "-name"],
    [
      { field: "n", descending: false },
      { field: "name", descending: true },
    ],
    false,
  ],
  [
    ["name:ignore-case:ignore-accents:desc"],
    [{ field: "name", descending: false, ignoreCase: true, ignoreAccents: true }],
    true,
  ],
  [["name:numeric:locale=sv"], [{ field: "name", descending: false, numeric: true, locale: "sv" }], false],
  [["n,-rid"], [{ field: "n", descending: true }], true],
])("--order-by %j is a list", (typed, orderBy, reverse) => {
  expect(parseOrder(typed, FIELDS.known, false)).toEqual({ orderBy, reverse });
});

test.each(["n,,name", "rid,n"])("--order-by %j is refused", (text) => {
  expect(() => parseOrder([text], FIELDS.known, false)).toThrow(/--order-by/);
});
