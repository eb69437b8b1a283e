/** @module-tag slow */

import { expect, test } from "vitest";
import { startDaemon } from "../support/daemon.ts";
import { exported, importText, newStorePath, storeWith, succeed, toLines } from "./command.ts";

const PARTS = "name,price,doc\nbolt,0.25,walking\nnut,2,running\n";
const file = "t";
const json = async (...args) => JSON.parse(await succeed([...args, "--json"]));
const namesIn = async (store) => (await json("ls", store)).map((listed) => listed.file);
const entriesOf = (store) => json("query", store, file);
const refusal = (message) => ({ status: 1, stderr: expect.stringMatching(message) });

async function definedStore(declaration) {
  const store = newStorePath();
  await succeed(["call", store, "vfile/define", JSON.stringify({ file, ...declaration })]);
  return store;
}

test("a program's define takes over an import's indexes, which refuse none of its writes", async () => {
  const store = await storeWith(PARTS, "--index", "price", "--index", "name,price", "--text", "doc");
  const program = await startDaemon(store);
  const declaration = { file, indexes: ["price", { fields: ["name", "price"] }], text: { fields: ["doc"] } };
  expect(await program.call("vfile/define", declaration)).toMatchObject({
    indexes: ["t.price", "t.name_price", "t.text"],
    previousVersion: 0,
  });
  expect(await program.call("vfile/append", { file, records: [{ price: "free" }] })).toEqual([3]);
  expect(await namesIn(store)).toEqual(["t", "t.name_price", "t.price", "t.text"]);
});

test("--replace numbers records from 1 until a program defines the file", async () => {
  const store = await storeWith(PARTS, "--index", "name", "--key", "name", "--trigrams", "doc");
  await importText(store, PARTS, "--replace");
  expect(await entriesOf(store)).toMatchObject([{ rid: 1 }, { rid: 2 }]);
  expect(await namesIn(store)).toEqual(["t", "t-by-name", "t-trigrams-doc", "t.name"]);
  await succeed(["call", store, "vfile/define", JSON.stringify({ file, key: "name", indexes: ["name"] })]);
  await importText(store, PARTS, "--replace");
  expect(await entriesOf(store)).toMatchObject([{ rid: 3 }, { rid: 4 }]);
});

test("--text changes a program's one text index, says so, and leaves the rest of its declaration", async () => {
  const store = await definedStore({
    key: "name",
    version: 2,
    indexes: [{ field: "price", valueType: "float64" }],
    text: { fields: ["name"], weights: [3] },
  });
  const flags = ["--replace", "--text", "doc", "--language", "english", "--index", "name", "--index", "price"];
  expect((await importText(store, PARTS, ...flags)).stderr).toMatch(/"t-text" was built again/);
  expect(await json("ls", store)).toMatchObject([
    { file: "t", key: ["name"], version: 2 },
    { file: "t-by-name", unique: true },
    { file: "t-by-price", valueType: "float64" },
    { file: "t-text", source: { fields: ["name", "doc"] }, weights: [3, 1], language: "english" },
  ]);
  expect(await json("search", store, file, "walked")).toMatchObject([{ rid: 1 }]);
  expect(await importText(store, PARTS, ...flags)).toMatchObject({ status: 0, stderr: "" });
});

test.each([["--append"], ["--replace"], ["--key", "name"]])(
  "a typed index of an earlier import takes any value after %s, and no define drops it",
  async (...flags) => {
    const store = await storeWith(PARTS);
    const program = await startDaemon(store);
    await program.call("index/create", { file: "t.price", source: { file, field: "price" }, valueType: "float64" });
    await program.call("index/create", { file: "mine", source: { file, field: "price" } });
    expect(await importText(store, toLines([{ name: "pin", price: "free" }]), ...flags)).toMatchObject({ status: 0 });
    await program.call("vfile/define", { file });
    expect(await namesIn(store)).toEqual(["mine", "t", "t.price"]);
    expect((await exported(store, "t.price")).at(-1).value).toBe("free");
  },
);

test("an index still gives its column's type, and tells search which field holds text", async () => {
  const store = await storeWith(`n,code\n${"1,\n".repeat(20)}2,007\n`, "--null", "", "--index", "n", "--index", "code");
  await importText(store, "n,code\n3,12\n", "--append");
  expect((await exported(store)).at(-1)).toEqual({ n: 3, code: "12" });
  expect(await json("search", store, file, "07")).toMatchObject([{ rid: 21 }]);
});

test("--key updates the records that it finds, which keep their ids and other fields, and adds the rest", async () => {
  const store = await storeWith("shop,code,n,note\na,007,1,old\nb,007,2,old\n", "--key", "shop,code");
  const { stdout } = await importText(store, "Shop,code,n\nb,12,4\nb,007,3\n", "--key", "shop,code");
  expect(stdout).toContain('Imported 2 records (1 updated, 1 added) into "t", which now has 3.');
  const again = await importText(store, "shop,code,n\nb,12,5\n", "--key", "shop,code", "--json");
  expect(JSON.parse(again.stdout)).toMatchObject({ imported: 1, updated: 1, recordCount: 3 });
  expect(await entriesOf(store)).toEqual([
    { rid: 1, record: { shop: "a", code: "007", n: 1, note: "old" } },
    { rid: 2, record: { shop: "b", code: "007", n: 3, note: "old" } },
    { rid: 3, record: { shop: "b", code: "12", n: 5 } },
  ]);
});

test("a key that is missing, repeated or another stops the import", async () => {
  const store = await storeWith(PARTS, "--key", "name");
  const before = await entriesOf(store);
  const many = Array.from({ length: 9000 }, (_, n) => `part ${n},1\n`).join("");
  for (const [rows, flags, message] of [
    ["pin,1\n,2\n", ["--key", "name"], /line 3: The key "name"/],
    ["pin,1\n,2\n", ["--key", "name", "--replace"], /line 3: The key "name"/],
    ["nut,1\nnut,2\n", ["--key", "name"], /line 3: An earlier row has the same key/],
    [`pin,1\n${many}pin,2\n`, ["--key", "name"], /line 9003: An earlier row has the same key/],
    ["pin,1\nnut,1\npin,2\n", ["--key", "name", "--replace"], /line 4: An earlier row has the same key/],
    ["pin,1\nnut,1\n", ["--append"], /line 3: .*unique/],
    ["pin,1\nnut,1\n", ["--append", "--key", "name"], /line 3: .*unique/],
    ["pin,1\n", ["--key", "price"], /key of "t" is "name", and not "price".*--replace/],
  ]) {
    expect(await importText(store, `name,price\n${rows}`, ...flags)).toMatchObject(refusal(message));
  }
  expect(await entriesOf(store)).toEqual(before);

  await importText(store, "name,price\npin,1\npin,2\n", "--key", "price", "--replace");
  expect(await json("ls", store)).toMatchObject([{ key: ["price"], count: 2 }, { file: "t-by-price" }]);
});

test("--key gives a key to an imported file if its records allow that, and never changes a program's", async () => {
  const store = await storeWith("name,n\na,1\nb,1\n", "--index", "n");
  expect(await importText(store, "name,n\nb,2\n", "--key", "n")).toMatchObject(
    refusal(/stored records 1 and 2 are alike in "n"/),
  );
  await importText(store, "name,n\nb,2\n", "--key", "name");
  expect(await exported(store, "t.n")).toEqual([
    { lr: 1, value: 1 },
    { lr: 2, value: 2 },
  ]);
  for (const key of ["price", undefined]) {
    const result = await importText(await definedStore({ key }), PARTS, "--key", "name", "--replace");
    expect(result).toMatchObject(refusal(/A program defined the file/));
  }
});

test("a query of an index of text finds a value that looks like a number", async () => {
  const store = await storeWith("zip,n\n00123,1\n10115,2\n", "--index", "zip");
  expect(await json("query", store, "t.zip", "--where", "value=10115")).toEqual([{ lr: 2, value: "10115" }]);
});

test("a program's define drops no index that an import was asked for, nor one made by hand", async () => {
  const store = await storeWith(PARTS, "--index", "price", "--text", "doc");
  const program = await startDaemon(store);
  await program.call("index/create", { file: "t.name", source: { file, field: "name" }, unique: true });
  await importText(store, PARTS, "--replace");
  await program.call("vfile/define", { file });
  await importText(store, PARTS, "--replace", "--index", "doc");
  await program.call("vfile/define", { file });
  expect(await namesIn(store)).toEqual(["t", "t.doc", "t.name", "t.price", "t.text"]);
  await expect(program.call("vfile/append", { file, records: [{ name: "bolt" }] })).rejects.toThrow("unique");
});

test("an index of an earlier import keeps the type that a program has declared", async () => {
  const store = await storeWith(PARTS);
  const program = await startDaemon(store);
  await program.call("index/create", { file: "t.price", source: { file, field: "price" }, valueType: "float64" });
  await program.call("vfile/define", { file, indexes: [{ field: "price", valueType: "float64" }] });
  for (const flag of ["--append", "--replace"]) await importText(store, PARTS, flag);
  expect(await json("ls", store)).toMatchObject([{ count: 2 }, { file: "t.price", valueType: "float64" }]);
});

test("flags change import's own indexes, also once a program's declaration has left them out", async () => {
  const lines = toLines([{ doc: "walking", e: [3, 4] }]);
  const store = await storeWith(lines, "--text", "doc", "--vector", "e");
  await succeed(["call", store, "vfile/define", JSON.stringify({ file })]);
  await importText(
    store,
    lines,
    "--replace",
    "--text",
    "doc",
    "--language",
    "english",
    "--vector",
    "e",
    "--metric",
    "l2",
  );
  expect(await namesIn(store)).toEqual(["t", "t.e", "t.text"]);
  expect(await json("search", store, file, "walked")).toHaveLength(1);
  expect(await json("search", store, "t.e", "[0,0]")).toMatchObject([{ score: -5 }]);
});

test("indexes whose names are cut to the same length are all built, and found again", async () => {
  const fields = ["a", "b", "c"].map((last) => "f".repeat(260) + last);
  const lines = toLines([Object.fromEntries(fields.map((field) => [field, [1, 2]]))]);
  const flags = fields.flatMap((field) => ["--vector", field]);
  const store = await storeWith(lines, ...flags);
  const metrics = async () => (await json("ls", store)).flatMap((listed) => listed.metric ?? []);
  expect(await metrics()).toEqual(["cosine", "cosine", "cosine"]);
  await importText(store, lines, ...flags, "--replace", "--metric", "dot");
  expect(await metrics()).toEqual(["dot", "dot", "dot"]);
});

test("keys of both types are updated from JSON, and refused from a table, which cannot tell them apart", async () => {
  const lines = toLines([...Array.from({ length: 20 }, (_, n) => ({ id: `k${n}` })), { id: 7 }]);
  const store = await storeWith(lines, "--key", "id");
  expect((await importText(store, lines, "--key", "id")).stdout).toContain("(21 updated, 0 added)");
  expect(await importText(store, "id,v\nk1,a\n7,b\n", "--key", "id")).toMatchObject(refusal(/line 3: .*may be either/));
});

test("an update from exported CSV keeps an array that only a late record has, and refuses a field that is text too", async () => {
  const records = Array.from({ length: 40 }, (_, id) => ({ id, tags: id === 39 ? ["x"] : null }));
  const store = await storeWith(toLines(records), "--key", "id");
  const update = async () =>
    importText(store, await succeed(["export", store, file, "--format", "csv"]), "--key", "id");
  expect(await update()).toMatchObject({ status: 0 });
  expect(await exported(store)).toEqual(records);
  await importText(store, toLines([{ id: 0, tags: "x" }]), "--key", "id");
  expect(await update()).toMatchObject(refusal(/line 2: "x".*JSON array.*import JSON/));
});

test.each([[], ["--index", "tags"]])("an update from exported CSV keeps arrays and objects (%#)", async (...flags) => {
  const records = [{ id: "a", tags: ["x", "y"], at: { line: 1 }, n: 1 }];
  const store = await storeWith(toLines(records), "--key", "id", ...flags);
  const csv = await succeed(["export", store, file, "--format", "csv"]);
  await importText(store, csv.replace(/,1(\s*)$/, ",2$1"), "--key", "id");
  expect(await exported(store)).toEqual([{ ...records[0], n: 2 }]);
  expect(await importText(store, "id,tags\na,x\n", "--key", "id")).toMatchObject(refusal(/line 2: "x".*JSON array/));
});

test.each([
  ["id,v\n1.1,a\n", "id,v\n1.10,b\n", [], /line 2: "1.10".* the key 1.1\. .*--type id=text/],
  ["id,v\n7,a\n", "id,v\nA7,b\n7,c\n", ["--type", "id=text"], /line 3: The key "7" has the type text/],
  ['{"id":"12"}\n', '{"id":12}\n', [], /line 1: The key 12 has the type number.*--type id=text/],
])("in %j, the key of %j is refused rather than misread", async (first, second, flags, message) => {
  const store = await storeWith(first, "--key", "id");
  expect(await importText(store, second, "--key", "id", ...flags)).toMatchObject(refusal(message));
});
