/** @module-tag slow */

import { once } from "node:events";
import { chmodSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { VERSION } from "../../protocol/version.ts";
import { startDaemon } from "../support/daemon.ts";
import { scratchDirectory } from "../support/scratch.ts";
import { exported, newStorePath, run, start, storeWith, succeed, toLines } from "./command.ts";

const PARTS = "name,price,zip\nnut,2,10115\nbolt,0.25,00123\n\x1b[2J漢,30,90210\n";
const MANY = toLines(Array.from({ length: 5000 }, (_, id) => ({ id, text: String(id).padEnd(200, "x") })));
const oneLine = (pattern) => expect.stringMatching(new RegExp(`^sectord: .*${pattern}.*\\n$`));

test("help has examples, and the version is the package's", async () => {
  const texts = await Promise.all([["--version"], ["--help"], ["serve", "--help"]].map((args) => succeed(args)));
  expect(texts).toEqual([
    `${VERSION}\n`,
    expect.stringMatching(/inspect.*Examples:/s),
    expect.stringMatching(/--cache-mb/),
  ]);
  expect(texts[1].split("\n").filter((line) => line.length > 80)).toEqual([]);
});

test.each([
  [["improt"], "Did you mean import"],
  [["serve", "--durability", "none"], "full or relaxed"],
  [["import", "s", "-", "--into", "../x"], "path separator"],
  [["call", "s", "vfile/fetch", '{"rid": 9007199254740993}'], "would be rounded"],
])("%j is a usage error", async (args, message) => {
  expect(await run(args)).toEqual({ status: 2, stdout: "", stderr: oneLine(message) });
});

test("only commands that make a file make a store", async () => {
  const directory = scratchDirectory();
  const commands = [
    ["ls"],
    ["export", "t"],
    ["query", "t"],
    ["verify"],
    ["compact"],
    ["reindex", "t"],
    ["inspect", "t"],
    ["call", "store/list"],
    ["backup", join(directory, "copy")],
  ];
  const results = await Promise.all(commands.map(([name, ...rest]) => run([name, join(directory, "none"), ...rest])));
  expect(results).toEqual(commands.map(() => ({ status: 1, stdout: "", stderr: oneLine("is not a store") })));
  expect(readdirSync(directory)).toEqual([]);
});

test("query prints an aligned table with control characters escaped", async () => {
  const store = await storeWith(PARTS, "--index", "price");
  expect((await succeed(["query", store, "t", "--where", "price>=2", "--order-by", "Name"])).split("\n")).toEqual([
    "rid  name         price  zip",
    "---  -----------  -----  -----",
    "  3  \\u001b[2J漢     30  90210",
    "  1  nut              2  10115",
    "",
  ]);
  const limited = await succeed(["query", store, "t", "--order-by", "price", "--limit", "1", "--json"]);
  expect(JSON.parse(limited)).toEqual([{ rid: 2, record: { name: "bolt", price: 0.25, zip: "00123" } }]);
  const dearest = await succeed(["query", store, "t", "--order-by", "-price", "--limit", "1", "--json"]);
  expect(JSON.parse(dearest)).toMatchObject([{ record: { price: 30 } }]);
  expect((await run(["query", store, "t", "--where", "name=nu*"])).stderr).toMatch(/no wildcards/);
  expect(await run(["query", store, "t", "--where", '{"cost": {"eq": 2}}'])).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/no field "cost"/),
  });
});

test("call attaches, and ls, export and query cover key files and indexes", async () => {
  const store = newStorePath();
  await succeed(["call", store, "key/create", '{"file": "words", "recsPerKey": "many"}']);
  const input = '{"file": "words", "entries": [["b", 7], ["a", 2], ["b", 3]]}';
  expect(await succeed(["call", store, "key/includeMany", "-"], { input })).toBe("3\n");
  const editor = await startDaemon(store);
  await editor.call("index/create", { file: "wide", valueType: "int64" });
  await editor.call("index/insert", { file: "wide", lr: 4, value: "9007199254740993" });

  expect(await exported(store, "words")).toEqual([
    { key: "a", keyId: 2, rids: [2] },
    { key: "b", keyId: 1, rids: [3, 7] },
  ]);
  expect(await succeed(["export", store, "wide", "--format", "csv"])).toBe("lr,value\n4,9007199254740993\n");
  expect(JSON.parse(await succeed(["query", store, "words", "--where", "key>a", "--json"]))).toMatchObject([
    { key: "b" },
  ]);
  expect(await succeed(["ls", store])).toMatch(/^wide +index +1 .*int64 values\nwords +key +2 /m);
  expect(await run(["export", store, "word"])).toMatchObject({ status: 1, stderr: oneLine('It has "wide", "words"') });
});

test("compact, backup and inspect work on a file, and verify finds damage in it", async () => {
  const store = await storeWith(MANY);
  await succeed(["call", store, "vfile/deleteWhere", '{"file": "t", "where": {"id": {"ge": 500}}}']);
  const { bytesBefore, bytesAfter } = JSON.parse(await succeed(["compact", store, "--json"]));
  expect(bytesAfter).toBeLessThan(bytesBefore / 5);
  expect(await succeed(["inspect", store, "t"])).toMatch(
    /Free space: .*500 entries in 2 levels.*root .*leaves .*█.*\d+%/s,
  );

  const copy = newStorePath();
  await succeed(["backup", store, copy]);
  expect(await run(["backup", store, copy])).toMatchObject({
    status: 1,
    stderr: oneLine("missing or empty directory"),
  });
  expect(await succeed(["verify", copy])).toMatch(/^ok/);
  const bytes = readFileSync(join(copy, "t"));
  bytes[bytes.length >> 1] ^= 1;
  writeFileSync(join(copy, "t"), bytes);
  expect(await run(["verify", copy])).toMatchObject({ status: 1, stdout: expect.stringMatching(/"t".*sector \d+/) });
  expect(await run(["export", copy, "t"])).toMatchObject({ status: 1, stderr: oneLine("sector") });
});

test("reindex mends the index that verify sends it to", async () => {
  const store = await storeWith(PARTS);
  await succeed(["call", store, "vfile/define", '{"file": "t", "indexes": ["name"]}']);
  writeFileSync(join(store, "t-by-name"), "");
  const advice = expect.stringMatching(/^"t-by-name".*sectord reindex/);
  expect(await run(["verify", store])).toMatchObject({ status: 1, stdout: advice });
  expect(await succeed(["reindex", store, "t"])).toBe("Built t-by-name again.\n");
  expect(await succeed(["verify", store])).toMatch(/^ok/);
});

test("call lists the methods, and the files when one is mistyped", async () => {
  const store = await storeWith(PARTS);
  const [help, mistyped] = await Promise.all([
    succeed(["call", store, "help", "vfile/f"]),
    run(["call", store, "index/info", '{"file": "tt"}']),
  ]);
  expect(help).toMatch(/^vfile\/fetch \{file, rid, snapshot\?\}\n {4}The record/);
  expect(mistyped).toMatchObject({ status: 1, stderr: oneLine('no file "tt". It has "t"') });
});

test.skipIf(process.platform === "win32")("an export that does not fit on the disk fails", async () => {
  const store = await storeWith(toLines([{ text: "x".repeat(3_000_000) }]));
  // The limit is above the store's own files, and cuts the one write short.
  const launcher = ["sh", "-c", 'ulimit -f 2048; trap "" XFSZ; exec "$@" > "$0"', join(scratchDirectory(), "out")];
  expect(await run(["export", store, "t"], { launcher })).toMatchObject({
    status: 1,
    stderr: oneLine("output.*incomplete"),
  });
});

test.skipIf(process.platform === "win32")("a store that cannot be written is read", async () => {
  const store = await storeWith(PARTS, "--index", "name");
  chmodSync(store, 0o500);
  onTestFinished(() => chmodSync(store, 0o700));
  // Root may write anywhere, unless it gives that up.
  const launcher = process.getuid() === 0 ? ["setpriv", "--bounding-set=-dac_override"] : [];
  const commands = [
    ["query", "t"],
    ["search", "t", "nt"],
    ["call", "vfile/fetch", '{"file": "t", "rid": 1}'],
  ];
  const outputs = await Promise.all(commands.map(([name, ...rest]) => succeed([name, store, ...rest], { launcher })));
  expect(outputs).toEqual(commands.map(() => expect.stringMatching(/nut/)));
  expect(await run(["compact", store], { launcher })).toMatchObject({
    status: 1,
    stderr: oneLine("cannot be written"),
  });
});

test("a reader that stops early, as head does, gets no complaint", async () => {
  const { child, finished } = start(["export", await storeWith(MANY), "t"]);
  await once(child.stdout, "data");
  child.stdout.destroy();
  expect(await finished).toMatchObject({ status: 0, stderr: "" });
});

test.skipIf(process.platform === "win32")("progress shows on a terminal only", async () => {
  const input = join(scratchDirectory(), "many.jsonl");
  writeFileSync(input, MANY);
  const args = ["import", newStorePath(), input, "--into", "t", "--replace"];
  const onTerminal = "import os, pty, sys; os.environ['TERM'] = 'xterm'; pty.spawn(sys.argv[1:])";
  expect(await succeed(args, { launcher: ["python3", "-c", onTerminal] })).toMatch(/Importing █.*Imported 5,000/s);
  expect(await run(args)).toEqual({ status: 0, stdout: 'Imported 5,000 records into "t".\n', stderr: "" });
});
