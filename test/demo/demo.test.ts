/** @module-tag slow */

import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test, vi } from "vitest";
import { open } from "../../clients/node/index.ts";
import { ctags, hasCtags } from "../../examples/demo/ctags.ts";
import { openFiles } from "../../examples/demo/files.ts";
import { findLocations, lexer } from "../../examples/demo/scan.ts";
import { keepSaving } from "../../examples/demo/second-window.ts";
import { listFiles } from "../../examples/demo/source-tree.ts";
import { update } from "../../examples/demo/update.ts";
import { REPOSITORY_ROOT } from "../../scripts/output.ts";
import { openStore } from "../node-client/support.ts";
import { scratchDirectory } from "../support/scratch.ts";

const SOURCES = {
  "a.ts": "export function parse(text) {\n  return parseAll(text); // remark\n}\n",
  "lib/b.py": "def render():\r\n    parse('quoted')  # remark\r\n",
};

function writeTree(files, root = scratchDirectory()) {
  for (const [path, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), contents);
  }
  return root;
}

/** Runs the demo as npm does, for a user who stands in `directory`. */
function runDemo(directory, ...args) {
  return spawnSync(process.execPath, ["--import", "tsx", "examples/demo/main.ts", ...args], {
    cwd: REPOSITORY_ROOT,
    env: { ...process.env, npm_lifecycle_event: "demo", INIT_CWD: directory },
    encoding: "utf8",
  });
}

async function openIndexer() {
  const store = await openStore();
  const files = await openFiles(store);
  return {
    store,
    files,
    index: (root) => update(store, files, { root, paths: listFiles(root, false), scanner: lexer }, () => {}),
  };
}

async function crossReference({ locations }) {
  const found = {};
  for await (const { record } of locations.entries({ orderBy: ["path", "line"] })) {
    found[record.name] = [...(found[record.name] ?? []), `${record.path}:${record.line}`];
  }
  return found;
}

test("the demo indexes a tree, restarts the daemon and shows each kind of search", async () => {
  const directory = writeTree(SOURCES);
  const { status, stdout, stderr } = runDemo(directory, ".");
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  expect(stdout).toMatch(/100%\n2 indexed, 0 unchanged, 0 removed.*\n\nRestarted the daemon/);
  const shown = stdout.replace(/ \([\d.]+ ms\)/g, "").replace(/ +/g, " ");
  for (const section of [
    "The store holds 2 files and 6 locations.",
    "Look-up: render is on 1 line\n def lib/b.py:1\n",
    "Outline: the first definitions in lib/b.py\n 1 def render\n\n",
    "share the most names with lib/b.py\n a.ts 1 line\n\n",
    "Prefix search: rende* in any case\n render lib/b.py:1\n",
    "without an index\n reference 4 lines\n function 1 line\n def 1 line\n",
    "Range: 2 files of 0 to 9 lines, the longest first\n 3 a.ts\n 2 lib/b.py\n",
    "from rende on\n page 1\n render lib/b.py:1\n text a.ts:1\n text a.ts:2\n",
    "names like ren\n [ren]der 1 line\n",
    "paths like bpy\n lib/[b].[py]\n",
    "passages with render\n lib/b.py:1\n def [render]():",
    "lines that match render\\w*\\W\n lib/b.py:1: def [render(]):\n",
  ]) {
    expect(shown).toContain(section);
  }
  expect(shown).toMatch(/The second window saved [1-9]/);
});

test.each([
  ["missing", "There is no directory at"],
  ["empty", "There are no source files under"],
  ["", "usage: npm run demo"],
])("the DIR %j is refused before the store is touched", (name, message) => {
  const directory = writeTree({ "empty/.hidden": "name", "empty/binary": "\0" });
  expect(runDemo(directory, name)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
  expect(existsSync(join(directory, ".sectord-demo"))).toBe(false);
});

test("a second run indexes only changed files, and drops those that are gone", async () => {
  const { store, files, index } = await openIndexer();
  const root = writeTree({ ...SOURCES, "kept.c": "parse" });
  await index(root);
  const kept = () => files.locations.query({ where: { path: { eq: "kept.c" } } });
  const before = await kept();
  expect(await index(root)).toEqual({ indexed: 0, unchanged: 3, removed: 0, skipped: 0 });

  writeTree({ "a.ts": "\nparse(other)" }, root);
  rmSync(join(root, "lib/b.py"));
  expect(await index(root)).toEqual({ indexed: 1, unchanged: 1, removed: 1, skipped: 0 });
  expect(await crossReference(files)).toEqual({ other: ["a.ts:2"], parse: ["a.ts:2", "kept.c:1"] });
  expect(await kept()).toEqual(before);
  expect((await files.paths.scan()).map(({ key }) => key)).toEqual(["a.ts", "kept.c"]);
  expect(await Promise.all(["render", "other"].map((word) => files.passages.search(word)))).toMatchObject([[], [{}]]);

  expect(await index(writeTree({ "a.ts": "elsewhere" }))).toMatchObject({ indexed: 1, removed: 1 });
  expect(await crossReference(files)).toEqual({ elsewhere: ["a.ts:1"] });
  expect((await store.verify()).problems).toEqual([]);
});

test("a changed file's locations and passages keep their ids, and look-ups still come in the order of lines", async () => {
  const directory = writeTree({ "a.c": `first\n\nAbortSignal${"\n".repeat(30)}last` });
  const read = async () => {
    const store = await open(join(directory, ".sectord-demo"));
    const { locations, passages } = await openFiles(store);
    const idsOf = async (file) => Object.fromEntries((await file.query()).map(({ rid, record }) => [record.line, rid]));
    return Promise.all([locations, passages].map(idsOf)).finally(() => store.close());
  };
  runDemo(directory, ".");
  const [locations, passages] = await read();

  writeTree({ "a.c": `first\nAbortSignal\nAbortSignal${"\n".repeat(31)}last` }, directory);
  expect(runDemo(directory, ".").stdout).toMatch(/AbortSignal is on 2 lines.*\n.* a\.c:2\n.* a\.c:3\n/);
  expect(await read()).toEqual([{ 1: locations[1], 2: 4, 3: locations[3], 34: locations[33] }, passages]);
});

test("the second window commits, and leaves every location as it was", async () => {
  const { store, files, index } = await openIndexer();
  await index(writeTree(SOURCES));
  const before = await files.locations.query();
  const listener = vi.fn();
  await store.watch(["locations"], listener);
  const stopSaving = await keepSaving(store.directory, "a.ts");
  await vi.waitFor(() => expect(listener).toHaveBeenCalled(), 10_000);
  expect(await files.locations.query()).toEqual(before);
  expect(await stopSaving()).toBeGreaterThan(0);
  expect(await files.locations.query()).toEqual(before);
});

test("binary files, endless names, old encodings and link loops do no harm", async () => {
  const { files, index } = await openIndexer();
  const root = writeTree({
    binary: Buffer.from("\x7fELF\0hidden"),
    "long.js": `${"x".repeat(100_000)} ${"𝒳".repeat(300)} after`,
    "latin.c": Buffer.from("café", "latin1"),
    "wide.cs": Buffer.from("\ufeffwide", "utf16le"),
    "empty.h": "",
    "node_modules/package/index.js": "skipped",
  });
  symlinkSync(root, join(root, "loop"));
  symlinkSync("self", join(root, "self"));
  expect(await index(root)).toEqual({ indexed: 4, unchanged: 0, removed: 0, skipped: 1 });
  const inLongFile = ["x".repeat(100_000), "𝒳".repeat(300), "after"].map((name) => [name, ["long.js:1"]]);
  expect(await crossReference(files)).toEqual({
    ...Object.fromEntries(inLongFile),
    café: ["latin.c:1"],
    wide: ["wide.cs:1"],
  });
});

test("the store that the demo of 0.1.0 left is made again", async () => {
  const store = await openStore();
  await (await store.createRecordFile("locations", { encoding: "json" })).append([{ name: "old" }]);
  await store.createIndex("locations-by-name", { valueType: "string", source: { file: "locations", field: "name" } });
  const { locations, locationsByName } = await openFiles(store);
  expect([await locations.count(), (await locationsByName.info()).valueType]).toEqual([0, "any"]);
});

test("the store that the demo of 0.2.0 left keeps its records and indexes", async () => {
  const store = await openStore();
  const bind = (file, field, settings) =>
    store.createIndex(`${file}-by-${field}`, { source: { file, field }, ...settings });
  for (const file of ["locations", "passages", "sources"]) {
    const records = await store.createRecordFile(file, { encoding: "json" });
    await records.append([{ path: "a.c", name: "old", text: "old" }]);
    await bind(file, "path");
  }
  await bind("locations", "name", { ignoreCase: true });
  await store.createTextIndex("words", { source: { file: "passages", fields: ["text"] }, tokenizer: "code" });
  const { locations, passages, sources } = await openFiles(store);
  expect([locations.indexes, passages.indexes]).toEqual([
    ["locations-by-name", "locations-by-path"],
    ["passages-by-path", "words"],
  ]);
  expect(await passages.search("old")).toMatchObject([{ rid: 1 }]);
  expect(await sources.get("a.c")).toMatchObject({ name: "old" });
});

test.skipIf(!hasCtags())("ctags gives each file its own definitions", async () => {
  const sources = { "-a.c": "struct point {\n  int x;\n};\n", "plain.txt": "words", "b.c": "#define B\n" };
  const found = await ctags(writeTree(sources)).scan(Object.entries(sources).map(([path, text]) => ({ path, text })));
  expect(found).toEqual([
    [
      { name: "point", path: "-a.c", line: 1, kind: "struct" },
      { name: "x", path: "-a.c", line: 2, kind: "member", scope: "point" },
    ],
    [],
    [{ name: "B", path: "b.c", line: 1, kind: "macro" }],
  ]);
});

test("the lexer counts lines through comments, and passes over strings, numbers and keywords", () => {
  expect(findLocations("a.c", '/* one\n two */ int a = a + 0x1f;\n"//" struct $b /* open')).toEqual([
    { name: "a", path: "a.c", line: 2, kind: "reference" },
    { name: "$b", path: "a.c", line: 3, kind: "struct" },
  ]);
});
