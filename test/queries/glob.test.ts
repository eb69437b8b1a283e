import fc from "fast-check";
import { expect, test } from "vitest";
import { findGlobFault, Glob, literalPrefixOf } from "../../src/files/values/glob.ts";
import { checkProperty, listOf } from "../support/properties.ts";
import { SeededRandom } from "../support/seeded-random.ts";
import { globToRegExp } from "./joined-meaning.ts";

test.for([
  ["*.ts", ["a.ts", ".ts", ".hidden.ts"], ["src/a.ts", "a.tsx", "a.ts\n"]],
  ["src/?.c", ["src/a.c", "src/😀.c"], ["src/.c", "src/ab.c", "src//.c"]],
  ["**/*.{ts,js}", ["a.ts", "x/y/a.js", "/a.ts"], ["a.css", "a.ts/b"]],
  ["a/**/b", ["a/b", "a/x/b", "a/x/y/b"], ["ab", "a/xb"]],
  ["a/**", ["a/", "a/x/y"], ["a", "ab/x"]],
  ["a**/b", ["a/b", "ax/y/b"], ["ab"]],
  ["{**/test,docs}/*", ["test/a", "x/test/a", "docs/a"], ["x/docs/a", "xtest/a"]],
  ["{a,b{c,},}d", ["ad", "bcd", "bd", "d"], ["cd", "abd"]],
  ["[a-cx-][!0-9][^a]", ["bzb", "-zb", "x.."], ["dzb", "b1b", "bza", "b/b"]],
  ["[]][[][*][{]},", ["][*{},"], ["][a{},"]],
  ["C:\\(x)+|$", ["C:\\(x)+|$"], ["C:xx"]],
  ["", [""], ["a"]],
])("the glob %s", ([pattern, found, others]) => {
  const glob = new Glob(pattern);
  expect([...found, ...others].filter((text) => glob.matches(text))).toEqual(found);
  expect(findGlobFault(pattern)).toBeUndefined();
});

const textOf = (pieces, length) => listOf(fc.constantFrom(...pieces), length).map((chosen) => chosen.join(""));
const PIECES = ["a", "b", "/", "/", "*", "**", "?", "[a-b]", "[!a]", "{a,b/a}", "{*,{b,}a}"];

test("a glob finds what a regular expression finds, and all of that has its prefix", () =>
  checkProperty(
    300,
    fc.noBias(textOf(PIECES, 5)),
    fc.noBias(listOf(textOf([..."aab/😀"], 5), 30)),
    async (pattern, texts) => {
      const [glob, expression] = [new Glob(pattern), globToRegExp(pattern)];
      const found = texts.filter((text) => glob.matches(text));
      expect(found).toEqual(texts.filter((text) => expression.test(text)));
      expect(found.filter((text) => !text.startsWith(literalPrefixOf(pattern)))).toEqual([]);
    },
  ));

test.for([
  `${"*a".repeat(200)}b`,
  `${"{a,aa}".repeat(100)}*b`,
  `${"**/".repeat(300)}b`,
  `${"{".repeat(1000)}*b${"}".repeat(1000)}`,
])(
  "a pattern that would make a backtracking matcher hang takes fewer steps than a long string has characters (%#)",
  (pattern) => {
    const glob = new Glob(pattern);
    expect(glob.matches("a".repeat(500_000))).toBe(false);
    expect(glob.steps).toBeLessThan(500_000);
  },
);

test("a pattern with too many sets of states to remember still answers rightly, up to a limit on its work", () => {
  const random = new SeededRandom(1);
  const text = random.list(12_000, () => random.pick(["a", "b"])).join("");
  const glob = new Glob(`*a${"?".repeat(20)}`);
  expect([glob.matches(`${text}a${"b".repeat(20)}`), glob.matches(`${text}b${"a".repeat(20)}`)]).toEqual([true, false]);
  expect(() => new Glob(`*a${"?".repeat(4000)}`).matches(text)).toThrow(/over the limit/);
});
