// Writes every code point to a store under one runtime, and finds, changes, deletes and verifies it under another.
//   node unicode-check.mjs DAEMON WRITING-NODE READING-NODE NEW-DIRECTORY

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";

const [daemon, writingNode, readingNode, directory] = process.argv.slice(2);

const CODE_POINTS_PER_RECORD = 64;
const RECORDS_PER_CALL = 512;
/** The rest are ideographs, private use or unassigned. To save minutes, a record of those is one long word. */
const isVaried = (codePoint) => codePoint < 0x20000 || codePoint >> 12 === 0xe0;
/** Verifying compares the terms of every record, so searches need only sample them. */
const RECORDS_PER_SEARCH = 8;
const FORMS = [(point) => `x${point}y`, (point) => point, (point) => `\u0439\u0345${point}\u0323`];
const FOLDINGS = {
  case: { ignoreCase: true },
  accents: { ignoreAccents: true },
  both: { ignoreCase: true, ignoreAccents: true },
};
const TEXT_INDEXES = {
  words: { fields: ["text", "word"], tokenizer: "words" },
  code: { fields: ["text"], tokenizer: "code" },
  english: { fields: ["text"], language: "english" },
};
const file = "records";

function recordOf(rid) {
  const first = (rid - 1) * CODE_POINTS_PER_RECORD;
  const points = Array.from({ length: CODE_POINTS_PER_RECORD }, (_, at) => String.fromCodePoint(first + at));
  const lines = isVaried(first) ? FORMS.map((form) => points.map(form).join(" ")) : [`X${points.join("")}\u0323`];
  // The id keeps apart the names that would fold alike. An index of strings refuses lone surrogates.
  const names = lines.map((line, at) => `${rid}.${at} ${line.toWellFormed()}`);
  const searched = isVaried(first) ? { text: `${rid} ${lines.join(" ")}`, alone: lines[1] } : { word: lines[0] };
  return { rid, isOdd: rid % 2 === 1, names, ...searched };
}

const records = Array.from({ length: 0x110000 / CODE_POINTS_PER_RECORD }, (_, at) => recordOf(at + 1));
const pages = Array.from({ length: records.length / RECORDS_PER_CALL }, (_, at) =>
  records.slice(at * RECORDS_PER_CALL, (at + 1) * RECORDS_PER_CALL),
);
const entriesOf = (page) => page.flatMap(({ rid, names }) => names.map((name) => [rid, name]));

async function withDaemon(node, work) {
  const child = spawn(node, [daemon, "serve", directory], { stdio: ["pipe", "pipe", "inherit"] });
  const closed = once(child, "close");
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const call = async (method, params) => {
    child.stdin.write(`${JSON.stringify({ jsonrpc: "2.0", id: 1, method, params })}\n`);
    const { value, done } = await lines.next();
    assert(!done, `The daemon ended during ${method}.`);
    const { result, error } = JSON.parse(value);
    assert(!error, `${method}: ${error?.message}`);
    return result;
  };
  try {
    await call("initialize");
    await work(call);
  } finally {
    child.stdin.end();
    await closed;
  }
}

async function write(call) {
  await call("vfile/create", { file, encoding: "json" });
  for (const [name, folding] of Object.entries(FOLDINGS)) {
    await call("index/create", { file: `bound-${name}`, source: { file, field: "names" }, ...folding });
    await call("index/create", { file: `free-${name}`, valueType: "string", ...folding });
    for (const page of pages) await call("index/insertMany", { file: `free-${name}`, entries: entriesOf(page) });
  }
  for (const [name, { fields, ...settings }] of Object.entries(TEXT_INDEXES)) {
    await call("text/create", { file: name, source: { file, fields }, ...settings });
  }
  for (const page of pages) await call("vfile/append", { file, records: page });
}

async function attach(call) {
  await call("vfile/attach", { file });
}

async function find(call) {
  for (const page of pages) {
    const names = page.flatMap((record) => record.names);
    for (const index of Object.keys(FOLDINGS).flatMap((name) => [`bound-${name}`, `free-${name}`])) {
      const count = await call("index/count", { file: index, match: { in: names } });
      assert.equal(
        count,
        names.length,
        `${index} has ${count} of the ${names.length} names from id ${page[0].rid} on.`,
      );
    }
  }
  for (const { rid, alone } of records.filter((record, at) => record.alone && at % RECORDS_PER_SEARCH === 0)) {
    for (const index of Object.keys(TEXT_INDEXES)) {
      const count = await call("text/count", { file: index, query: `${rid} ${alone}`, where: { rid } });
      assert.equal(count, 1, `${index} does not find record ${rid}.`);
    }
  }
}

async function changeAndDelete(call) {
  const half = records.length / 2;
  const set = { names: ["\ua7cbx"], text: "\u2610 buy milk", word: null };
  assert.equal(await call("vfile/updateWhere", { file, where: { isOdd: true }, set }), half);
  assert.equal(await call("vfile/deleteWhere", { file, where: { isOdd: false } }), half);
  for (const name of Object.keys(FOLDINGS)) {
    for (const page of pages) {
      const calls = entriesOf(page).map(([lr, value]) => ({
        method: "index/delete",
        params: { file: `free-${name}`, lr, value },
      }));
      await call("store/batch", { calls });
    }
  }
}

async function findChanged(call) {
  const half = records.length / 2;
  for (const name of Object.keys(FOLDINGS)) {
    assert.equal(await call("index/count", { file: `bound-${name}` }), half);
    assert.equal(await call("index/count", { file: `free-${name}` }), 0);
  }
  assert.equal(await call("vfile/count", { file, where: { names: { eq: "\u0264X", ignoreCase: true } } }), half);
  for (const index of Object.keys(TEXT_INDEXES)) {
    assert.equal(await call("text/count", { file: index, query: "\u2610" }), half);
  }
}

async function verify(call) {
  assert.deepEqual(await call("store/verify", {}), { ok: true, problems: [] });
}

for (const [node, steps] of [
  [writingNode, [write]],
  [readingNode, [attach, find, verify, changeAndDelete, verify]],
  [writingNode, [attach, findChanged, verify]],
]) {
  await withDaemon(node, async (call) => {
    for (const step of steps) await step(call);
  });
}
