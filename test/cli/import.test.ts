/** @module-tag slow */

import { existsSync, readdirSync } from "node:fs";
import { dirname } from "node:path";
import { expect, test } from "vitest";
import { startDaemon } from "../support/daemon.ts";
import { exported, importText, newStorePath, run, storeWith, succeed, toLines } from "./command.ts";

const PARTS = "name,price\nbolt,0.25\nnut,2\n";
const RECORDS = [
  { name: "bolt", price: 0.25 },
  { name: "nut", price: 2 },
];
/** Reads well, and is refused only by the store, after other records were written. */
const FAILS_LATE = `${'{"name":"washer","price":1}\n'.repeat(5000)}${"[".repeat(300)}${"]".repeat(300)}\n`;
const LONG_NAME = "x".repeat(1025);

test("an existing name needs --append or --replace, and its indexes follow", async () => {
  const store = await storeWith(PARTS, "--index", "name", "--index", "price");
  expect(await importText(store, PARTS)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/--append.*--replace/),
  });

  const appended = await importText(store, "Price,NAME\n1,123\n", "--append", "--json");
  expect(JSON.parse(appended.stdout)).toMatchObject({ imported: 1, recordCount: 3, format: "csv" });
  expect(await exported(store)).toEqual([...RECORDS, { name: "123", price: 1 }]);

  expect(await importText(store, "name,price\npin,free\n", "--replace")).toMatchObject({ status: 0 });
  expect(await exported(store, "t.price")).toEqual([{ lr: 1, value: "free" }]);
});

test.each(["--append", "--replace"])("a failed %s names the line and leaves the old data", async (flag) => {
  const store = await storeWith(PARTS, "--index", "name");
  const names = readdirSync(store);
  expect(await importText(store, FAILS_LATE, flag, "--index", "price")).toEqual({
    status: 1,
    stdout: "",
    stderr: expect.stringMatching(/^sectord: standard input, line 5001: .* Nothing was imported\.\n$/),
  });
  expect(readdirSync(store)).toEqual(names);
  expect(await exported(store)).toEqual(RECORDS);
});

test.each([
  ["while checking", "name,price\nbolt,1,2\n", 2],
  ["while writing", FAILS_LATE, 5001],
])("an import that fails %s leaves no store", async (_, input, line) => {
  const store = newStorePath();
  const { status, stderr } = await importText(store, input, "--index", "name", "--json");
  expect([status, JSON.parse(stderr).error]).toMatchObject([1, { name: "BadInput", line }]);
  expect(existsSync(dirname(store))).toBe(false);
});

test("no value is refused for an index's sake, in a new file or an old one", async () => {
  const flags = ["--index", "name", "--index", "price", "--json"];
  const store = await storeWith(PARTS, ...flags);
  const typesOf = ({ stdout }) => JSON.parse(stdout).indexes.map((index) => index.valueType);
  const odd = toLines([
    { name: LONG_NAME, price: 1 },
    { name: "pin", price: "free" },
  ]);
  const [appended, fresh] = await Promise.all([
    importText(store, odd, "--append", "--json"),
    importText(newStorePath(), odd, ...flags),
  ]);
  expect([typesOf(appended), typesOf(fresh)]).toEqual([
    ["any", "any"],
    ["any", "any"],
  ]);
  expect((await exported(store, "t.name")).map((pair) => pair.value)).toEqual(["bolt", "nut", "pin", LONG_NAME]);
});

test("another program's indexes keep their settings, and what they refuse is traced to its line", async () => {
  const editor = await startDaemon(await storeWith(PARTS));
  const source = { file: "t", field: "name" };
  await editor.call("index/create", { file: "strict", source, valueType: "string", maxLength: 8, unique: true });
  await editor.call("text/create", {
    file: "words",
    source: { file: "t", fields: ["name"] },
    weights: [2],
    tokenizer: "code",
  });
  const before = await editor.call("text/info", { file: "words" });
  for (const [rows, flag, message] of [
    ["pin\nthumbscrew", "--append", /line 3: .*"strict"/],
    ["thumbscrew", "--replace", /line 2: .*"strict"/],
    ["pin\n\nnail\npin", "--replace", /line 5: .*unique/],
  ]) {
    const refusal = { status: 1, stderr: expect.stringMatching(message) };
    expect(await importText(editor.directory, `name\n${rows}\n`, flag)).toMatchObject(refusal);
  }

  expect(await importText(editor.directory, "name\nwingNut\npin\n", "--replace")).toMatchObject({
    status: 0,
    stderr: "",
  });
  expect(await editor.call("text/info", { file: "words" })).toEqual(before);
  expect(await editor.call("index/info", { file: "strict" })).toMatchObject({ maxLength: 8, unique: true });
  expect(await editor.call("text/search", { file: "words", query: "nut" })).toMatchObject([{ rid: 1 }]);
});

test.each([
  [["--index", "name"], "--replace", /no values for the indexed field "name".*"Moved"/],
  [[], "--append", /shares no column with the stored records, which have "name", "price"/],
])("the wrong file over one with %j gets a note with %s", async (indexes, flag, note) => {
  const store = await storeWith(PARTS, ...indexes);
  expect((await importText(store, "Moved\nSee the new address\n", flag)).stderr).toMatch(note);
});

test.each([
  ["<!DOCTYPE html>\n<p>Gone</p>\n", /HTML/],
  ["404: Not Found", /no rows.*--allow-empty/],
])("the failed download %j replaces nothing", async (page, message) => {
  const store = await storeWith(PARTS);
  const refusal = { status: 1, stderr: expect.stringMatching(message) };
  expect(await importText(store, page, "--replace", "--format", "csv")).toMatchObject(refusal);
  expect(await exported(store)).toEqual(RECORDS);
});

test("--replace keeps what a program declared", async () => {
  const store = newStorePath();
  const define = async () =>
    JSON.parse(await succeed(["call", store, "vfile/define", '{"file":"t","key":"name","version":3}']));
  await define();
  await importText(store, "name\npin\n", "--append");
  expect(await importText(store, PARTS, "--replace")).toMatchObject({ status: 0 });
  expect(await define()).toMatchObject({ previousVersion: 3, recordCount: 2 });
  expect(await exported(store)).toEqual(RECORDS);
});

test("an input larger than the heap goes in, and comes out the same", { tags: ["slow"] }, async () => {
  const store = newStorePath();
  const nodeArgs = ["--max-old-space-size=32"];
  const input = toLines(Array.from({ length: 10_000 }, (_, id) => ({ id, text: "x".repeat(4000) })));
  await succeed(["import", store, "-", "--into", "t"], { input, nodeArgs });
  expect((await succeed(["export", store, "t"], { nodeArgs })) === input).toBe(true);
});

test("JSON Lines round-trip whatever a record holds", async () => {
  const input = '{"__proto__":{"a":[1,null]},"big":1e20,"text":"\\u001b\\u2028\\r\\n😀"}\n"bare"\n[1,2]\n0\n';
  const first = await succeed(["export", await storeWith(input), "t"]);
  expect(first).toBe(input.replace("1e20", "1e+20"));
  expect(await succeed(["export", await storeWith(first), "t"])).toBe(first);
});

test("CSV guards formulas, has a column for every field, and round-trips", async () => {
  const records = [
    { "=head": "=1+1", n: -5, zip: "00123" },
    { "=head": "-5", n: 1.5, zip: "a;@b", late: true },
  ];
  const store = await storeWith(toLines(records));
  const csv = await succeed(["export", store, "t", "--format", "csv"]);
  expect(csv).toBe(`'=head,n,zip,late\n'=1+1,-5,00123,\n'-5,1.5,"a;@b",true\n`);
  expect(await exported(await storeWith(csv))).toEqual([{ ...records[0], late: null }, records[1]]);
});

test("a file that is missing is named, and no store is made", async () => {
  const store = newStorePath();
  const { status, stderr } = await run(["import", store, `${store}.csv`, "--into", "t"]);
  expect([status, stderr]).toEqual([1, `sectord: Cannot read "${store}.csv": there is no such file.\n`]);
  expect(existsSync(store)).toBe(false);
});
