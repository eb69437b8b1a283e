/** @module-tag slow */

import { expect, test } from "vitest";
import { exported, importText, newStorePath, run, storeWith, succeed, toLines } from "./command.ts";

const packed = (...numbers) => ({ $float32: Buffer.from(new Float32Array(numbers).buffer).toString("base64") });
const NOTES = [
  { body: "no vector yet", at: { v: null } },
  { body: "walking north", at: { v: packed(0, 1) } },
  { body: "walks east", at: { v: [1, 0] } },
];
const ridsOf = (json) => JSON.parse(json).map((hit) => hit.rid);

test("import makes a vector index, which every command knows", async () => {
  const store = await storeWith(toLines(NOTES), "--vector", "at.v", "--text", "body", "--language", "english");
  const output = (name, ...rest) => succeed([name, store, ...rest]);
  expect(await output("ls")).toMatch(/t.at.v +vector +2 .*2 dimensions from "at.v" in t, by cosine\n.*english words/);
  expect(await output("inspect", "t.at.v")).toMatch(/a vector index/);
  expect(await output("verify")).toMatch(/^ok/);
  expect(await exported(store, "t.at.v")).toEqual([
    { file: "t.at.v", source: { file: "t", field: "at.v" }, dimensions: 2, metric: "cosine" },
  ]);
  expect(await exported(store)).toEqual(NOTES);
  expect(await output("search", "t.at.v", "[0, 1]", "--limit", "1")).toMatch(/\n +2 +1 +walking north .*<2 floats>/);
  expect(ridsOf(await output("search", "t", "walked", "--json")).sort()).toEqual([2, 3]);
  expect(ridsOf(await output("search", "t", "east", "--similar", "[1, 0]", "--json"))).toEqual([3, 2]);
  expect(await run(["query", store, "t.at.v"])).toMatchObject({ status: 2, stderr: expect.stringMatching(/search/) });
});

test("--replace keeps an index's settings, but follows the new vectors' length and a new language", async () => {
  const store = await storeWith(
    toLines(NOTES),
    "--vector",
    "at.v",
    "--metric",
    "l2",
    "--text",
    "body",
    "--language",
    "english",
  );
  const longer = toLines([{ body: "Häuser", at: { v: [1, 2, 3] } }]);
  expect((await importText(store, longer, "--replace")).stderr).toMatch(/had 2 dimensions, and now has the input's 3/);
  expect(await succeed(["ls", store])).toMatch(/3 dimensions .* by l2\n.*english words/);
  await importText(store, longer, "--append", "--text", "body", "--language", "german");
  expect(ridsOf(await succeed(["search", store, "t", "haus", "--json"]))).toEqual([1, 2]);
});

test("a vector of another length is refused with its line", async () => {
  const odd = toLines([{ v: [1, 2] }, { v: packed(1, 2, 3) }]);
  const refusal = { status: 1, stderr: expect.stringMatching(/line 2: .*Nothing was imported/) };
  expect(await importText(newStorePath(), odd, "--vector", "v")).toMatchObject(refusal);
  expect(await importText(await storeWith(toLines([{ v: [0, 1] }]), "--vector", "v"), odd, "--append")).toMatchObject(
    refusal,
  );
});

test("binary values come back from exported CSV", async () => {
  const records = [
    { n: 1, raw: { $bytes: "AP8=" }, v: packed(0.1, -2) },
    { n: 2, raw: null, v: packed(3, 4) },
  ];
  const csv = await succeed(["export", await storeWith(toLines(records)), "t", "--format", "csv"]);
  expect(await exported(await storeWith(csv, "--vector", "v"))).toEqual(records);
});

test("arrays come back from exported CSV for a vector index, and a cell that is no vector is named", async () => {
  const records = [
    { n: 1, v: [0.1, 0.2] },
    { n: 2, v: null },
    { n: 3, v: packed(3, 4) },
  ];
  const csv = await succeed(["export", await storeWith(toLines(records)), "t", "--format", "csv"]);
  const store = await storeWith(csv, "--vector", "v");
  await importText(store, 'n,v\n4,"[1, 0]"\n', "--append");
  expect(await exported(store)).toEqual([...records, { n: 4, v: [1, 0] }]);
  expect((await importText(store, `${csv}4,[1 0]\n`, "--replace")).stderr).toMatch(/line 5: "\[1 0\]".* not a vector/);
});

test("each --vector has its index, through later imports", async () => {
  const input = toLines([{ a: [1, 0], b: [0, 1, 0] }]);
  const store = await storeWith(input, "--vector", "b", "--vector", "a", "--index", "a");
  for (const [flags, count, metric] of [
    [["--append"], 2, "cosine"],
    [["--replace"], 1, "cosine"],
    [["--append", "--vector", "a,b", "--metric", "dot"], 2, "dot"],
  ]) {
    await importText(store, input, ...flags);
    expect(JSON.parse(await succeed(["ls", store, "--json"])).slice(2)).toMatchObject([
      { file: "t.a-2", dimensions: 2, count, metric },
      { file: "t.b", dimensions: 3, count, metric },
    ]);
  }
});
