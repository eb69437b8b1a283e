import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readJson } from "../../src/cli/import/records/json.ts";
import { toLines } from "./command.ts";
import { latin1, readInput } from "./read-input.ts";

describe("JSON", () => {
  const RECORDS = [{ name: 'a "]}\\', at: { line: 1 } }, { name: "é" }];

  test.each([
    ["a.json", JSON.stringify(RECORDS)],
    ["a.json", `\ufeff${JSON.stringify(RECORDS, null, 2).replaceAll("\n", "\r\n")}`],
    ["a.json", toLines(RECORDS)],
    ["a.jsonl", `\n${toLines(RECORDS).replace("\n", "\n\n\ufeff")}`],
    ["a.jsonl", JSON.stringify(RECORDS)],
    ["a.jsonl", JSON.stringify(RECORDS, null, 2)],
    ["piped", JSON.stringify(RECORDS)],
    ["piped", RECORDS.map((record) => JSON.stringify(record, null, 2)).join("\n")],
  ])("%s holding %j", async (name, contents) => {
    const read = await readInput(name, contents, { index: ["Name ", "at.line"] });
    expect(read).toMatchObject({ records: RECORDS, filled: ["name", "at.line"] });
  });

  test("an integer past 2^53 keeps its digits", async () => {
    expect(await readInput("a.jsonl", '{"id":1}\n{"id":9007199254740993,"big":1e300}\n', { index: ["id"] })).toEqual({
      records: [{ id: 1 }, { id: "9007199254740993", big: 1e300 }],
      filled: ["id"],
      notes: expect.stringMatching(/^2: .*became text/),
    });
  });

  test.each([
    ['{"a":1}\n{"a":}\n', /^2: .*not valid JSON/],
    ['{"a":1}\n{"a":2\n{"a":3}\n', /^2: .*not valid JSON/],
    ['[\n{"a":1},\n]', /^3: .*no comma after the last/],
    ['[\n{"a":1}\n', /no closing \]/],
    ['// note\n[{"a":1}]', /^1: JSON has no comments/],
    ['{"a":1}\nnull\n', /^2: A record cannot be null/],
    ['{"data":[{"a":1}]}', /elements of "data"/],
  ])("%j is refused", async (contents, message) => {
    expect((await readInput("a.json", contents, { index: ["a"] })).error).toMatch(message);
  });

  test.each([
    [[false], ["a"]],
    [[["a", 2024]], ["a"]],
    [[null, 1.5], ["a"]],
    [[{ $bytes: "AP8=" }], ["a"]],
    [[null, { b: 1 }], []],
  ])("the values %j give an index something to hold in %j", async (values, filled) => {
    const read = await readInput("a.jsonl", toLines(values.map((a) => ({ a }))), { index: ["a"] });
    expect(read.filled).toEqual(filled);
  });

  test("the header that ctags writes into its JSON is left out", async () => {
    const tag = { _type: "tag", name: "f" };
    const read = await readInput("tags.json", toLines([{ _type: "ptag", name: "TAG_PROGRAM_NAME" }, tag]));
    expect(read.records).toEqual([tag]);
  });

  test("values are read whole wherever a chunk of the file ends", async () => {
    const records = fc.array(fc.dictionary(fc.string(), fc.jsonValue({ stringUnit: "grapheme" })), { minLength: 1 });
    await fc.assert(
      fc.asyncProperty(records, fc.nat(80), async (values, cut) => {
        const json = JSON.stringify(values, (_, value) =>
          Math.abs(typeof value === "number" ? value : 0) > 1e15 ? 0 : value,
        );
        const read = [];
        for await (const rows of readJson([json.slice(0, cut), json.slice(cut)], true, () => {})) read.push(...rows);
        expect(read.map((row) => row.record)).toEqual(JSON.parse(json));
      }),
      { seed: 6, numRuns: 40 },
    );
  });
});

describe("tags", () => {
  test.each([
    ["f\ta.c\t12", { line: 12 }],
    [
      'f\ta.c\t/^\tint f(a\\/b);"$/;"\tf\tline:3\tfile:',
      { pattern: '/^\tint f(a\\/b);"$/', kind: "f", line: 3, fileScope: true },
    ],
    ['f\ta.c\t7;?^f$?;"\tkind:member\tclass:A::B  ', { pattern: "?^f$?", line: 7, kind: "member", class: "A::B" }],
    ['f\ta.c\t1;"\tsignature:(a\\tb\\\\)', { line: 1, signature: "(a\tb\\)" }],
    ['f\ta.c\t1;"\ttyperef:typename:T * const ', { line: 1, typeref: "typename:T * const " }],
    ['f\ta.c\t/^x = a / b;$/;"\tv\tscope:p/q/', { pattern: "/^x = a / b;$/", kind: "v", scope: "p/q/" }],
    ["f\ta.c\t/^// f$/", { pattern: "/^// f$/" }],
  ])("%j", async (line, fields) => {
    const { records } = await readInput("piped", `!_TAG_FILE_FORMAT\t2\t//\n${line}\n`);
    expect(records).toEqual([{ name: "f", file: "a.c", ...fields }]);
  });

  const RAW = { name: "a\\\\b", file: "x\\\\y.php", scope: "p\\\\q\\blue" };
  const UNESCAPED = { name: "a\\b", file: "x\\y.php", scope: "p\\q\blue" };
  test.each([
    ["", UNESCAPED],
    ["!_TAG_OUTPUT_MODE\tu-ctags\t//\n!_TAG_PROGRAM_NAME\tUniversal Ctags\t//\n", UNESCAPED],
    ["!_TAG_OUTPUT_MODE\te-ctags\t//\n!_TAG_PROGRAM_NAME\tUniversal Ctags\t//\n", RAW],
    ["!_TAG_PROGRAM_NAME\tExuberant Ctags\t//\n", { ...RAW, scope: "p\\q\\blue" }],
  ])("backslashes below the header %j", async (header, expected) => {
    const { records } = await readInput("piped", `${header}${RAW.name}\t${RAW.file}\t1;"\tscope:${RAW.scope}\n`);
    expect(records).toEqual([{ ...expected, line: 1 }]);
  });

  test.each([
    ['A\ta.php\t/^\tclass A$/;"\tnamespace:My\\tasks\\run', { namespace: "My\\tasks\\run" }],
    ['A\ta.php\t1;"\tnamespace:My\\Tasks\\n', { namespace: "My\\Tasks\\n" }],
    ['My\\tasks\ta.php\t/^namespace My\\\\tasks;$/;"\tn', { name: "My\\tasks" }],
    ['My\\\\tasks\ta.php\t/^namespace My\\\\tasks;$/;"\tn', { name: "My\\tasks" }],
    ['one\\ttwo\ta.md\t/^# one\ttwo$/;"\tc', { name: "one\ttwo" }],
    ['\\x21x\ta.md\t1;"\tc', { name: "!x" }],
  ])("without a header, %j has %j", async (line, fields) => {
    expect((await readInput("piped", `${line}\n`)).records).toMatchObject([fields]);
  });

  test("a Windows path shows that a file without a header has no escapes", async () => {
    expect((await readInput("tags", 'f\tsrc\\new\\a.c\t1;"\tf\n')).records).toMatchObject([{ file: "src\\new\\a.c" }]);
  });

  test("Vim's help tags are read, with their backslashes", async () => {
    expect((await readInput("piped", "/\\t\tregex.txt\t/*\\/\\\\t*\n:go\tmove.txt\t/*:go*\n")).records).toEqual([
      { name: "/\\t", file: "regex.txt", pattern: "/*\\/\\\\t*" },
      { name: ":go", file: "move.txt", pattern: "/*:go*" },
    ]);
  });

  test("an Emacs TAGS file is called by its name", async () => {
    expect((await readInput("TAGS", "\f\na.c,20\nint f(\x7ff\x011,0\n")).error).toMatch(/Emacs TAGS.*without -e/);
  });

  test("sources in UTF-8 and in Latin-1 may meet in one file", async () => {
    const { records, notes } = await readInput("tags", latin1("a\ta.c\t/^\xe9$/\nb\tb.c\t/^\xc3\xa9$/\n"));
    expect(records.map((tag) => tag.pattern)).toEqual(["/^é$/", "/^é$/"]);
    expect(notes).toMatch(/Windows-1252/);
  });

  test("a line that is cut short is refused", async () => {
    expect((await readInput("tags", "a\ta.c\t1\nb\tb.c\t/^int")).error).toMatch(/^2: .* is not a tag/);
  });
});
