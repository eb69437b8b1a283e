import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readCsvRows } from "../../src/cli/import/table/rows.ts";
import { latin1, readInput } from "./read-input.ts";

const CLEAN = 'name,price,zip\nCafé €,1234.5,00123\n"two\nlines",-2,10115\n';
const RECORDS = [
  { name: "Café €", price: 1234.5, zip: "00123" },
  { name: "two\nlines", price: -2, zip: "10115" },
];
const utf16 = (text) => Buffer.from(text, "utf16le");
const SEMICOLONS = CLEAN.replaceAll(",", ";").replace("1234.5", "1.234,5");

describe("a file as people save it reads like the clean one", () => {
  test.each(
    Object.entries({
      clean: CLEAN,
      "byte-order mark": `\ufeff${CLEAN}`,
      "UTF-16LE": utf16(`\ufeff${CLEAN}`),
      "UTF-16BE": utf16(`\ufeff${CLEAN}`).swap16(),
      "UTF-16 without a mark": utf16(CLEAN),
      "Windows-1252": latin1(CLEAN.replace("€", "\x80")),
      CRLF: CLEAN.replaceAll("\n", "\r\n"),
      CR: CLEAN.replaceAll("\n", "\r"),
      "mixed line ends": CLEAN.replace("00123\n", "00123\r\n"),
      "no last line end": CLEAN.trimEnd(),
      "semicolons and decimal commas": SEMICOLONS,
      "Excel's sep line": `sep=;\n${SEMICOLONS}`,
      tabs: CLEAN.replaceAll(",", "\t"),
      "empty rows": `\n${CLEAN.replace("00123\n", "00123\n\n,,\n")} \n`,
      "a title": `Price list\n${CLEAN}`,
      "a padded title": `Price list,,\n,,\n${CLEAN}`,
      "a title with a comma": `Prices, March 2024\n${CLEAN}`,
      "a title as wide as the table": `Prices, March, 2024\n${CLEAN}`,
      "details as wide as the table": `Report,Prices,March\nBy,Sales,\n,,\n${CLEAN}`,
      "a title above semicolons": `Preise\n\n${SEMICOLONS}`,
      "a Markdown fence": `\`\`\`csv\n${CLEAN}\`\`\`\n`,
      comments: `# made by a tool, today\n# for you\n${CLEAN}`,
      "spaces and case in the header": CLEAN.replace("name,", " NAME , "),
      "a delimiter after each row": CLEAN.replace(/(zip|\d)\n/g, "$1,\n"),
      "a final Ctrl-Z": `${CLEAN}\x1a`,
      "Ctrl-Z as padding": `${CLEAN.trimEnd()}\x1a\x1a\n`,
      "text formulas": CLEAN.replace("00123", '="00123"').replace("10115", '"=""10115"""'),
      "thousands separators": CLEAN.replace("1234.5", '"1,234.5"'),
    }),
  )("%s", async (_, contents) => {
    expect(await readInput("a.csv", contents, { index: ["name"] })).toMatchObject({ records: RECORDS });
  });
});

test.each([
  [["1", "", "-2.5e3"], [1, null, -2500], ""],
  [["TRUE", "false"], [true, false], ""],
  [["00123", "5"], ["00123", "5"], ""],
  [["+4930123", "+15550100"], ["+4930123", "+15550100"], ""],
  [["9007199254740991"], [9007199254740991], ""],
  [["1", "9007199254740993"], ["1", "9007199254740993"], /^3: .*would be rounded/],
  [["1", "1e999"], ["1", "1e999"], /^3: The column stays text/],
  [["1", "n/a"], ["1", "n/a"], /^3: .*--null n\/a/],
  [["-", "?", "7", "-", "-"], ["-", "?", "7", "-", "-"], /^2: .*column "v".*--null - --null '\?'/],
  [["+2", "-11", "4"], ["+2", "-11", "4"], /column "v".*--type v=number/],
  [["+2500000", "-40000"], ["+2500000", "-40000"], /--type v=number/],
  [["3.9", "3.10"], [3.9, 3.1], /^3: "3.10" in column "v".*--type v=text/],
  [["3.90", "3.10", "4"], [3.9, 3.1, 4], ""],
  [["4E2", "17"], [400, 17], /^2: "4E2" in column "v".*--type v=text/],
  [["1e-05", "2.0"], [0.00001, 2], ""],
  [['"41,250"', "12"], [41250, 12], /^2: .*read as 41250.*--decimal comma/],
  [["41.250", "12"], [41.25, 12], /^2: .*read as 41.25. For 41250, pass --decimal comma/],
  [["41.257", "1.125"], [41.257, 1.125], ""],
  [['="12"', "5"], ["12", "5"], /--keep-apostrophes/],
  [['"Jo"@x', "a"], ['"Jo"@x', "a"], ""],
  [["$5", "$6.50"], ["$5", "$6.50"], /--type v=number/],
  [["(5)", "6"], ["(5)", "6"], /--type v=number/],
  [['"1,5"', '"2,25"'], ["1,5", "2,25"], /--decimal comma/],
  [["'=1+1", "'-5", "'tis"], ["=1+1", "-5", "'tis"], /--keep-apostrophes/],
  [['5" pipe', '" a "'], ['5" pipe', " a "], ""],
])("the column %j becomes %j", async (cells, values, note) => {
  const { records, notes } = await readInput("a.csv", `k,v\n${cells.map((cell) => `x,${cell}\n`).join("")}`);
  expect(records.map((record) => record.v)).toEqual(values);
  expect(notes).toEqual(note && expect.stringMatching(note));
});

test("a character may lie across two chunks of the file", async () => {
  const text = `a${"😀é".repeat(50_000)}`;
  expect((await readInput("a.csv", `v\n${text}\n`)).records[0].v === text).toBe(true);
});

test("a column's type waits for its last row", async () => {
  const { records } = await readInput("a.csv", `k,v\n${"x,1\n".repeat(9000)}x,007\n`);
  expect([records[0].v, records.at(-1).v]).toEqual(["1", "007"]);
});

test.each([
  ["k;v\nx;1,234\n", /^2: .*--decimal/, { decimal: "comma" }, [{ k: "x", v: 1.234 }]],
  ["k;v\nx;1.234\n", /^2: .*--decimal/, { decimal: "comma" }, [{ k: "x", v: 1234 }]],
  ["a,b;c\nx,y;z\n", /^1: .*--delimiter/, { delimiter: ";" }, [{ "a,b": "x,y", c: "z" }]],
  ["1,2\n", /^1: .*--columns/, { columns: ["a", "b"] }, [{ a: 1, b: 2 }]],
  ["Prices,March\n\nk,v\nx,1\n", /^1: .*line 3.*--header-line/, { headerLine: 3 }, [{ k: "x", v: 1 }]],
  ["a,a\n1,2\n", /^1: Two columns/, { columns: ["a", "b"], headerLine: 1 }, [{ a: 1, b: 2 }]],
  ['a,b\n"x\ny",1\nz,2,3\n', /^4: .*--skip-line 4/, { skipLine: [4] }, [{ a: "x\ny", b: 1 }]],
  ['a\tb\n"Hi there\t1\n', /^2: .*--no-quotes/, { quotes: false }, [{ a: '"Hi there', b: 1 }]],
  ["a,b\nx,1\ny", /^3: .*cut short.*--skip-line 3/, { skipLine: [3] }, [{ a: "x", b: 1 }]],
  [
    "a,b\nx,y,z\n",
    /^2: The row has 3 fields.*--header-line/,
    { headerLine: 1, columns: ["a", "b", "c"] },
    [{ a: "x", b: "y", c: "z" }],
  ],
  ["a,b,\nx,y,z\n", /^1: .*line 2.*--header-line/, { headerLine: 1 }, [{ a: "x", b: "y", column3: "z" }]],
  ["<html>\nx\n", /HTML.*--header-line 1/, { headerLine: 1 }, [{ "<html>": "x" }]],
  [latin1("a\n\xcc\xee\xf1\xea\xe2\xe0\n"), /^2: .*--encoding/, { encoding: "windows-1251" }, [{ a: "Москва" }]],
  [latin1("a\n\xc3\xa9 \xe9\n"), /^2: .*--encoding mixed/, { encoding: "mixed" }, [{ a: "é é" }]],
  ['a,b\n"a \\"b\\", c\\\\",1\n', /^2: .*--backslash-quotes/, { backslashQuotes: true }, [{ a: 'a "b", c\\', b: 1 }]],
  ['a,b\n1,"2\\""\n', /^2: .*--backslash-quotes/, { backslashQuotes: true }, [{ a: 1, b: '2"' }]],
  ['a,b\n1,"x \\\\"y\\\\" z"\n', /^2: .*--backslash-quotes/, { backslashQuotes: true }, [{ a: 1, b: 'x \\"y\\" z' }]],
  ['k,v,w\nx,"1,234","2,5"\n', /^2: .*two ways/, { decimal: "comma" }, [{ k: "x", v: 1.234, w: 2.5 }]],
  ["", /--allow-empty/, { allowEmpty: true }, []],
])("ambiguous file %# is refused with a flag that settles it", async (contents, message, flags, records) => {
  expect((await readInput("a.csv", contents)).error).toMatch(message);
  expect((await readInput("a.csv", contents, flags)).records).toEqual(records);
});

test.each([
  ["a,b\n1,2\n3,4,5\n", /^3: The row has 3 fields/],
  ["foo,bar,baz\n1,2,3,4\n", /^2: The row has 4 fields, but line 1 names 3 columns.*title, pass --header-line 2/],
  ["foo;bar\n1;2;x\n4;5;y\n", /^2: The row has 3 fields, but line 1 names 2 columns/],
  ['a,b\n1,2\n"open,1\ny,2\n"z",3\n', /^3: A field starts with a quote/],
  ['a,b\r\n1,2\r\n3,"cut', /^3: A field starts with a quote/],
  ["\n<!doctype html>\n<title>502, Bad Gateway</title>\n", /HTML/],
  ['<?xml version="1.0"?>\n<Error/>\n', /XML/],
  ["PK\x03\x04", /spreadsheet/],
  ["\0\x01\x02,\x03\0\n", /not text/],
])("%j is refused", async (contents, message) => {
  expect((await readInput("a.csv", contents)).error).toMatch(message);
});

test.each([
  ["a,b\nx,y\na,b\n", /^3: This repeats the header/],
  ["a,b\nx,1\n# of nuts,1\n", /^3: This starts like a comment/],
  ["a,b\nx,1\nTotal,1\n", /^3: .*row of totals/],
  ["a,b\nx,1\n\ny,\n", /^4: This looks like a footer.*--skip-line 4/],
  ["a,b,c\nx,1,2\n\ny,3\n", /^4: This looks like a footer.*--skip-line 4/],
])("the doubtful row of %j is kept, with a note", async (contents, note) => {
  expect(await readInput("a.csv", contents)).toMatchObject({
    records: { length: 2 },
    notes: expect.stringMatching(note),
  });
});

test.each([
  [
    'a\tb\nx\t"\ny\t"\n',
    /^2: .*--no-quotes/,
    { quotes: false },
    [
      { a: "x", b: '"' },
      { a: "y", b: '"' },
    ],
  ],
  [
    'a,b\n",x\n",y\n',
    /^2: .*--no-quotes/,
    { quotes: false },
    [
      { a: '"', b: "x" },
      { a: '"', b: "y" },
    ],
  ],
  ['a\tb\tc\n"\t"\tx\n', /--no-quotes/, { quotes: false }, [{ a: '"', b: '"', c: "x" }]],
  ["a\tb\nx\t3.400\n", /^2: .*--decimal comma/, { decimal: "comma" }, [{ a: "x", b: 3400 }]],
  ["Stock,March\nitem,n\nx,1\n", /^2: .*--header-line 2/, { headerLine: 2 }, [{ item: "x", n: 1 }]],
  ["Staff,March\n\nname,city\nAnn,Oslo\n", /^1: .*--header-line 3/, { headerLine: 3 }, [{ name: "Ann", city: "Oslo" }]],
  ["city,\nOslo,7\n", /^2: .*--header-line 1/m, { headerLine: 1 }, [{ city: "Oslo", column2: 7 }]],
  ["sizes\ns|m\n", /^2: .*--header-line 1/, { headerLine: 1 }, [{ sizes: "s|m" }]],
  ["a b\nx y\n", /one column.*--delimiter ' '/, { delimiter: " " }, [{ a: "x", b: "y" }]],
  ["Full name\nLee, Ann\n", /^2: .*--header-line 1/, { headerLine: 1 }, [{ "Full name": "Lee, Ann" }]],
])("the guess about %j comes with a note, whose flag changes it", async (contents, note, flags, records) => {
  expect((await readInput("a.csv", contents)).notes).toMatch(note);
  expect((await readInput("a.csv", contents, flags)).records).toEqual(records);
});

test.each([
  [
    "a,b,c\nx\ny,2,z\n",
    [
      { a: "x", b: null, c: "" },
      { a: "y", b: 2, c: "z" },
    ],
    /^2: .*taken as empty/,
  ],
  ["tags\nred; big\nblue; old\n", [{ tags: "red; big" }, { tags: "blue; old" }], /one column/],
  ["tags\na|b\nc\nd|e\n", [{ tags: "a|b" }, { tags: "c" }, { tags: "d|e" }], /^$|one column/],
  ["tags\na;b\nc;d;e\n", [{ tags: "a;b" }, { tags: "c;d;e" }], /one column/],
  ["a,b\nx\ny", [{ a: "x" }, { a: "y" }], /^2: .*taken as empty/],
  ["a,b\nx,1\n\ny\nz,2\n", [{ a: "x" }, { a: "y" }, { a: "z" }], /^4: .*taken as empty/],
  ["a,b\nx,\n\ny,\n", [{ a: "x" }, { a: "y" }], /^$/],
  ["a,b\n#f00,red\n", [{ a: "#f00", b: "red" }], /^$/],
  ['a\tb\n"Big" bolt\t1\n', [{ a: '"Big" bolt', b: 1 }], /^$/],
  ['a,b\nx,"1 Elm St, Flat 2\nOslo"\n', [{ a: "x", b: "1 Elm St, Flat 2\nOslo" }], /^$/],
  ["2031,2030,sum\n1,2,3\n", [{ 2031: 1, 2030: 2, sum: 3 }], /exported last/],
])("%j keeps all its rows", async (contents, records, note) => {
  expect(await readInput("a.csv", contents)).toMatchObject({ records, notes: expect.stringMatching(note) });
});

test.each([
  ['part,"Cost, EUR",box\nrivet,,tin\nhook,2,bag\n', 1, ["part", "Cost, EUR", "box"]],
  ["part, box, n\nrivet,tin,\nhook,bag,4\n", 1, ["part", "box", "n"]],
  ['#,"Part, long",box\nA,rivet,tin\nB,hook,bag\n', 1, ["#", "Part, long", "box"]],
  ["# of parts,box\n1,tin\n2,bag\n", 1, ["# of parts", "box"]],
  ["# x, y\n1.5,2\n3,4\n", 1, ["# x", "y"]],
  ["# part, box\nrivet, tin\nhook, bag\n", 1, ["# part", "box"]],
  ["# made today, by hand\npart, n\nrivet, 1\nhook, 2\n", 2, ["part", "n"]],
  ["part,n\nrivet,none,\nhook,2,\n", 1, ["part", "n"]],
  [",part,box\n\na,rivet,tin\nb,hook,bag\n", 1, ["column1", "part", "box"]],
  ["part,box,\nrivet,tin,1\nhook,bag,2\n", 1, ["part", "box", "column3"]],
  ["<PART>,<BOX>\nrivet,tin\nhook,bag\n", 1, ["<PART>", "<BOX>"]],
  ["Stock;;\npart;since;code\nrivet;2011-01-09;007\nhook;2012-03-04;008\n", 2, ["part", "since", "code"]],
  ["在庫です,\n部品,箱\n鋲,缶\n鉤,袋\n", 2, ["部品", "箱"]],
  ["Stock;;\npart;5;8\nrivet;1;2\nhook;3;4\n", 2, ["5", "8", "part"]],
  ["Stock\npart;box\nrivet;tin\nhook;bag\n", 2, ["part", "box"]],
  ["# made today, by hand\npart,box\nrivet,tin\nhook,bag\n", 2, ["part", "box"]],
  ["Staff, March\n\nname,city\nAnn,Oslo\nBo,Rome\n", 3, ["name", "city"]],
  ["Staff, March\n\nname,age\nAnn,31\nBo,45\n", 3, ["name", "age"]],
  ["name, city\n\nAnn, Oslo\nBo, Rome\n", 1, ["name", "city"]],
  ["name, age\n\nAnn,31\nBo,45\n", 1, ["name", "age"]],
  ["Shop,7,\n,,\npart,box,n\nrivet,tin,1\nhook,bag,2\n", 3, ["part", "box", "n"]],
])("the header of %j is line %i, with or without --index", async (contents, line, fields) => {
  for (const index of [[], [fields[1]]]) {
    const { records, notes } = await readInput("a.csv", contents, { index });
    expect(records.map(Object.keys)).toEqual([fields, fields]);
    expect(notes.includes(`${line}: This was taken for the header`)).toBe(line > 1);
  }
});

test.each([
  ["a,b\nx,1\ny,2\n\nSource: us\nAll rights reserved", /^5: .*footer/],
  ["a,b\nx,1\ny,2\n,\nSource: us\n", /^5: .*footer/],
  ["a,b\nx,1\n#checked\n# so far, so good, I think\ny,2\n# end", /^3: .*comment/],
])("what is no record in %j is left out, with a note", async (contents, note) => {
  const { records, notes } = await readInput("a.csv", contents);
  expect(records).toEqual([
    { a: "x", b: 1 },
    { a: "y", b: 2 },
  ]);
  expect(notes).toMatch(note);
});

test("a wrong --delimiter is pointed out, and a line break in an address is not", async () => {
  expect((await readInput("a.csv", "a\tb\n1\t2\n", { delimiter: "," })).notes).toMatch(/one column.*--delimiter tab/);
  expect((await readInput("a.csv", 'a,b,c\n1,"Elm St, 5\nOslo",x\n')).notes).toBe("");
});

test("rows are cut as csv-parse cuts them, wherever a piece of the text ends", async () => {
  const text = (characters) => fc.string({ unit: fc.constantFrom(...characters), maxLength: 5 });
  const quotedCell = fc
    .tuple(text(" "), text('a", \n\\'), text(" "))
    .map(([before, inner, after]) => `${before}"${inner.replaceAll('"', '""')}"${after}`);
  const cell = fc.oneof(
    quotedCell,
    text("aé \t\\"),
    text('a" ').map((rest) => `x${rest}`),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(fc.array(cell, { minLength: 2 })), fc.nat(60), async (table, cut) => {
      const csv = table.map((cells) => `${cells.join(",")},end\n`).join("");
      const rows = [];
      for await (const batch of readCsvRows([csv.slice(0, cut), csv.slice(cut)], { delimiter: ",", quotes: true }, 1)) {
        rows.push(...batch.map((row) => row.cells));
      }
      expect(rows).toEqual(parse(csv, { trim: true, relax_quotes: true, relax_column_count: true }));
    }),
    { seed: 6, numRuns: 100 },
  );
});

test("one column whose values hold commas is not a title above two", async () => {
  const contents = "name\nLee, Ann\nBo, Li\n";
  const records = [{ name: "Lee, Ann" }, { name: "Bo, Li" }];
  expect((await readInput("a.tsv", contents)).records).toEqual(records);
  expect((await readInput("a.csv", contents, { index: ["name"] })).records).toEqual(records);
});

test("a column of binary values is read as export wrote it, unless it is declared text", async () => {
  const cell = '"{""$float32"":""AACAPw==""}"';
  const valuesOf = async (last, flags) =>
    (await readInput("a.csv", `k,v\n${`x,${cell}\n`.repeat(1100)}x,${last}\n`, flags)).records.slice(-2);
  expect(await valuesOf("")).toMatchObject([{ v: { $float32: "AACAPw==" } }, { v: null }]);
  expect(await valuesOf("5")).toMatchObject([{ v: '{"$float32":"AACAPw=="}' }, { v: "5" }]);
  expect(await valuesOf("", { type: { v: "text" } })).toMatchObject([{ v: '{"$float32":"AACAPw=="}' }, { v: "" }]);
});

test("--type number reads the spellings of accounts", async () => {
  const contents = "v\n007\n$1.50\n(5)\n7-\n-$2\n１２\n3 €\nn/a\n";
  const { records } = await readInput("a.csv", contents, { type: { v: "number" }, null: ["n/a"] });
  expect(records.map((record) => record.v)).toEqual([7, 1.5, -5, -7, -2, 12, 3, null]);
});

test("appended rows take the stored types, but lose no leading zero to them", async () => {
  expect((await readInput("a.csv", "ZIP\n10115\n", { stored: { zip: "text" } })).records).toEqual([{ zip: "10115" }]);
  expect((await readInput("a.csv", "zip\n00123\n", { stored: { zip: "number" } })).error).toMatch(/^2: .*stored/);
});
