import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { classOf, DIGIT, EMOJI, LOWER, MARK, SEPARATOR, UNSPACED, UPPER } from "../../src/files/analysis/characters.ts";
import { fold, spellingOf } from "../../src/files/analysis/folding.ts";
import { foldCase } from "../../src/files/unicode/case.ts";
import { normalize } from "../../src/files/unicode/normalization.ts";
import { foldText } from "../../src/files/values/unicode.ts";
import { collisionKey, hyphenated } from "../../src/store/file-names.ts";
import { notes, withIndex } from "./support.ts";

test.each([
  ["a star, which Unicode 17 no longer counts as a pictograph", 0x2605, EMOJI],
  ["the copyright sign", 0xa9, SEPARATOR],
  ["an arrow", 0x2192, SEPARATOR],
  ["a capital of Unicode 16", 0xa7cb, UPPER],
  ["a digit of Unicode 16", 0x10d40, DIGIT],
  ["a mark of Unicode 17", 0x1acf, MARK],
  ["a currency sign of Unicode 17", 0x20c1, SEPARATOR],
  ["an ideograph of Unicode 17", 0x323b0, UNSPACED],
  ["an unassigned code point", 0x50000, LOWER],
  ["the last code point of private use", 0x10fffd, SEPARATOR],
])("the class of %s", (_, codePoint, expected) => {
  expect(classOf(codePoint)).toBe(expected);
});

test.each([
  ["\ua7cbx", "\u0264x"],
  ["\u0264X", "\u0264x"],
  ["Straße ẞ ﬃ", "strasse ss ffi"],
  ["ΟΔΟΣ οδος", "οδοσ οδοσ"],
  ["Iıİ", "iıi\u0307"],
  ["\u{10d50}\u{16ea0}😀", "\u{10d70}\u{16ebb}😀"],
  ["\udc00É\ud800", "\udc00é\ud800"],
])("the case of %j folds to %j", (text, folded) => {
  expect(foldCase(text)).toBe(folded);
});

test("a long text folds as its parts do, wherever it is cut into pieces", () => {
  for (let shift = 0; shift < 8; shift++) {
    expect(foldCase("A".repeat(shift) + "ﬃ𐐀😀É".repeat(2000))).toBe("a".repeat(shift) + "ffi𐐨😀é".repeat(2000));
  }
});

test("characters after Unicode 15.1 are not normalized, and those around them are", () => {
  expect(normalize("é\u{105c9}é", "NFD")).toBe("e\u0301\u{105c9}e\u0301");
  expect(normalize("e\u0301\u{105d2}\u0307", "NFC")).toBe("é\u{105d2}\u0307");
  expect(normalize("ﬁ\ua7f1ﬁ", "NFKC")).toBe("fi\ua7f1fi");
  expect(normalize("1\u0301\u0323\u1acf\u0323", "NFD")).toBe("1\u0323\u0301\u1acf\u0323");
});

test("a Latin letter loses its marks of any version", () => {
  expect(foldText("É\u1acf\u0323\ua7cb\u0301", { ignoreAccents: true })).toBe("E\ua7cb");
  expect(fold("É\u1acf\u0323\ua7cb\u0301")).toBe("e\u0264");
});

test("file names collide, and are made, by the same tables", () => {
  expect(collisionKey("\ua7cbıÉ")).toBe("\u0264ie\u0301");
  expect(hyphenated("by-a.b_2 ★ \u{10d50}é\u{50000}")).toBe("by-a-b_2-\u{10d50}é-");
});

test("symbols and new letters are found", () =>
  withIndex(["☐ buy milk", "★ ♪", { text: "\ua7cbx", name: "\ua7cbx" }], {}, async (search, connection) => {
    const found = async (query) => (await search(query)).map(({ rid }) => rid);
    expect([await found("☐"), await found("☐ milk"), await found("♪"), await found("☐ ★")]).toEqual([
      [1],
      [1],
      [2],
      [],
    ]);
    expect(await found("\u0264x")).toEqual([3]);
    await connection.call("index/create", { file: "names", source: { ...notes, field: "name" }, ignoreCase: true });
    expect(await connection.call("index/getValues", { file: "names", cond: "EQ", value: "\u0264X" })).toEqual([3]);
  }));

test("every code point has the class and foldings of this file format; another digest needs a new format", {
  tags: ["slow"],
}, () => {
  const hash = createHash("sha256");
  for (let first = 0; first < 0x110000; first += 256) {
    const codePoints = Array.from({ length: 256 }, (_, at) => first + at);
    const points = codePoints.map((codePoint) => String.fromCodePoint(codePoint));
    const text = points.map((point) => `${point} E${point}\u0323 й\u0345${point}\u0323 `).join("");
    const foldings = [{ ignoreCase: true }, { ignoreAccents: true }, { ignoreCase: true, ignoreAccents: true }];
    const folded = foldings.map((folding) => foldText(text, folding));
    hash.update(JSON.stringify([codePoints.map(classOf), folded, fold(text), spellingOf(text), hyphenated(text)]));
  }
  expect(hash.digest("hex")).toBe("5896c76a1e58d68142936d6b583b12f2770b1a2239852581f1824ae97f625c31");
});
