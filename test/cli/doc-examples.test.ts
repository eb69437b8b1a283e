/** @module-tag slow */

import { spawnSync } from "node:child_process";
import { symlinkSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { DAEMON_PATH } from "../support/daemon.ts";
import { codeBlocks } from "../support/doc-examples.ts";
import { scratchDirectory } from "../support/scratch.ts";
import { toLines } from "./command.ts";

const TAGS = [
  'Buffer\tsrc/buffer.h\t/^struct Buffer {$/;"\tstruct\tline:3',
  'length\tsrc/buffer.h\t/^  int length;$/;"\tmember\tline:4\tstruct:Buffer',
  'readFile\tsrc/io.c\t/^int readFile(void) {$/;"\tfunction\tline:7',
  'strip\tsrc/io.c\t/^int strip(void) {$/;"\tfunction\tline:12',
  'trim\tsrc/io.c\t/^int trim(void) {$/;"\tfunction\tline:20',
];
const FILES = {
  ctags: `#!/bin/sh\ncat <<'END'\n${TAGS.join("\n")}\nEND\n`,
  "parts.csv": "name,price,shop,kind,weight\nhex bolt,12,North,bolt,3\nnut,2,North,nut,1\n",
  "prices.csv": "name,price\nnut,5\n",
  "notes.jsonl": toLines([
    { folder: "a", date: "2031-01-01", title: "Budget", body: "The sector cache evicts pages." },
    { folder: "a", date: "2031-01-02", title: "Budget", body: "A draft." },
  ]),
  "chunks.jsonl": toLines([{ embedding: [0.1, 0.7] }]),
  "files.jsonl": toLines([{ path: "net/dial.go", text: "func NewReader() {\n  MAX_RETRIES = 3\n}\n" }]),
};
/** What a line that has the first text prints. */
const OUTPUTS = [
  ["price>=10", /hex bolt +12/],
  ["hexblt", /hex bolt/],
  ["--key name", /1 updated, 0 added/],
  ["kind in class,struct", /Buffer +src\/buffer.h +3\n$/],
  ["$or", /^name,file,.*\nBuffer,.*\nlength,.*\nreadFile,/],
  ["struct is null", /^4\n$/],
  ["value^=str", /strip/],
  ["--group-by file", /src\/io.c +3\nsrc\/buffer.h +2\n$/],
  ["--sum price", /North +bolt +1 +12 +3\nNorth +nut +1 +5 +1\n$/],
  ["readfile", /readFile/],
  ["sector cache", /evicts/],
  ["-draft", /^(?!.*A draft).*Budget/s],
  ["Reader", /^net\/dial.go:1:func NewReader/],
  ["max_retries", /^net\/dial.go:2:/],
];

/** A folder with these files, and a function that runs a shell line there. Its programs come first on the path. */
function shellWith(files) {
  const cwd = scratchDirectory();
  symlinkSync(DAEMON_PATH, join(cwd, "sectord"));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text, { mode: 0o755 });
  const env = { ...process.env, PATH: [cwd, process.env.PATH].join(delimiter) };
  return (line) => spawnSync("sh", ["-c", line], { cwd, env, encoding: "utf8" });
}

test("the examples of docs/command-line.md run, and find what they ask for", () => {
  const run = shellWith(FILES);
  const printed = new Map();
  for (const line of codeBlocks("docs/command-line.md", "sh").join("").trimEnd().split("\n")) {
    const { status, stdout, stderr } = run(line);
    expect(status, `${line}\n${stderr}`).toBe(0);
    // An update need not have all the columns, and is told which it lacks.
    if (!line.includes("--key")) expect(stderr, line).toBe("");
    printed.set(line, stdout);
  }
  for (const [part, output] of OUTPUTS) {
    expect([...printed].find(([line]) => line.includes(part))?.[1], part).toMatch(output);
  }
});

const SQLITE_SHELL = `#!/usr/bin/env python3
import json, sqlite3, sys
flag, path, query = sys.argv[1:]
database = sqlite3.connect(path)
database.row_factory = sqlite3.Row
print(json.dumps([dict(row) for row in database.execute(query)]))
`;
const MAKE_DATABASE = `import sqlite3
sqlite3.connect("my shop.db").executescript("""
  CREATE TABLE "old parts"(id INTEGER PRIMARY KEY AUTOINCREMENT, name);
  CREATE TABLE [Shops](city);
  INSERT INTO "old parts" VALUES (7, 'bolt');
  INSERT INTO shops VALUES ('Oslo');
""")`;

test.each([
  ["shops", '{"city":"Oslo"}\n'],
  ["stock", '{"id":7,"name":"bolt"}\n'],
])("an SQLite database is refused with a line that imports a table into %s", (name, records) => {
  const run = shellWith({ sqlite3: SQLITE_SHELL, "make.py": MAKE_DATABASE });
  const { status, stderr } = run(`python3 make.py && sectord import store 'my shop.db' --into ${name} --format csv`);
  expect([status, stderr]).toEqual([1, expect.stringContaining("It is an SQLite database")]);
  run(/`(.*)`/.exec(stderr)[1]);
  expect(run(`sectord export store ${name}`).stdout).toBe(records);
});
