import { expect, test } from "vitest";
import { succeed } from "../cli/command.ts";
import { startDaemon } from "../support/daemon.ts";
import { scratchDirectory } from "../support/scratch.ts";
import { call, contract, invalid, range } from "./contract.ts";

const MEBIBYTE = 2 ** 20;
const file = "notes";

async function pagesOf(daemon, method, params) {
  const pages = [];
  for (let next = {}; next; next = pages.at(-1).next) pages.push(await daemon.call(method, { ...params, ...next }));
  return pages.map(({ items }) => items);
}

async function fill(daemon) {
  const records = range(1, 60).map((n) => ({ n, at: [{ "a.b": n % 7 }], text: `one ${n}\nnone\ntwo ${n}` }));
  await daemon.call("vfile/create", { file, encoding: "json" });
  await daemon.call("vfile/append", { file, records: [...records, "bare", { at: null }] });
  await daemon.call("index/create", { file: "by-n", source: { file, field: "n" } });
  await daemon.call("vfile/create", { file: "lines", encoding: "text" });
  await daemon.call("vfile/append", { file: "lines", records: range(1, 30).map(String) });
  await daemon.call("key/create", { file: "keys", recsPerKey: "many" });
  for (const n of range(1, 30)) await daemon.call("key/insert", { file: "keys", key: `key ${n}` });
}

const LISTS = [
  ["vfile/query", { file }],
  ["vfile/query", { file, orderBy: "at.a.b", select: ["n"], reverse: true }],
  ["vfile/query", { file, where: { n: { gt: 9 } }, orderBy: "text", after: { rid: 20, record: { text: "one 20" } } }],
  ["vfile/query", { file: "lines" }],
  ["vfile/group", { file, by: "n", orderBy: "count" }],
  ["index/scan", { file: "by-n", match: { ge: 5 }, reverse: true }],
  ["key/scan", { file: "keys" }],
].flatMap(([method, params]) =>
  [{}, { offset: 3 }, { offset: 2, limit: 11 }, { limit: 10 }, { limit: 0 }].map((span) => [
    method,
    { ...params, ...span },
  ]),
);

const NEWER_LISTS = [
  ["vfile/query", { file, per: { field: "at.a.b", limit: 3 }, offset: 1 }],
  ["vfile/grep", { file, field: "text", pattern: "one ", limit: 25 }],
  ["vfile/grep", { file, field: "text", pattern: "o", orderBy: { field: "at.a.b", descending: true }, select: [] }],
];

async function expectPagesToJoin(daemon, lists) {
  for (const [method, params] of lists) {
    const pages = await pagesOf(daemon, method, { ...params, pageLimit: 2 });
    expect(pages.flat(), JSON.stringify(params)).toEqual(await daemon.call(method, params));
    expect(pages[0].length).toBeLessThanOrEqual(2);
  }
  const cursor = await daemon.call("cursor/open", { file: "by-n" });
  await daemon.call("cursor/seek", { cursor, value: 10 });
  const pages = await pagesOf(daemon, "cursor/fetchColumns", { cursor, count: 20, pageLimit: 2 });
  expect(pages.flatMap(({ values }) => values)).toEqual(range(10, 29));
  expect(await daemon.call("cursor/current", { cursor })).toEqual({ lr: 30, value: 30 });
}

test("the pages of a list join up to what one call answers", async () => {
  const daemon = await startDaemon();
  await fill(daemon);
  await expectPagesToJoin(daemon, [...LISTS, ...NEWER_LISTS]);
});

test.runIf(process.env.SECTORD_0_3_0).each(["SECTORD_0_2_0", "SECTORD_0_3_0"])(
  "they also do for a reader and a command beside the owner %s",
  async (release) => {
    const owner = await startDaemon(scratchDirectory(), { script: process.env[release] });
    await fill(owner);
    const reader = await startDaemon(owner.directory, { args: ["--read-only"] });
    for (const name of [file, "lines"]) await reader.call("vfile/attach", { file: name });
    await reader.call("key/attach", { file: "keys" });
    await expectPagesToJoin(
      reader,
      LISTS.filter(([method]) => method !== "vfile/group"),
    );
    expect((await reader.call("store/stats")).ownerProcessId).toBe(owner.process.pid);
    expect(await succeed(["query", owner.directory, file, "--where", "rid>58", "--count"])).toBe("4\n");
  },
);

test.runIf(process.env.SECTORD_0_3_0)(
  "beside an older owner that writes, a reader gets through large records and a command keeps its snapshot",
  { timeout: 60_000 },
  async () => {
    const owner = await startDaemon(scratchDirectory(), { script: process.env.SECTORD_0_3_0 });
    for (const name of [file, "busy"]) await owner.call("vfile/create", { file: name, encoding: "json" });
    const texts = range(1, 9).map((n) => String(n).repeat(8 * MEBIBYTE));
    for (const text of texts) await owner.call("vfile/append", { file, records: [{ text }] });
    const reader = await startDaemon(owner.directory, { args: ["--read-only"] });
    await reader.call("vfile/attach", { file });
    const entries = (await pagesOf(reader, "vfile/query", { file, pageLimit: 256 })).flat();
    expect(entries.map(({ record }) => texts.indexOf(record.text))).toEqual(range(0, 8));

    let isExporting = true;
    const exporting = succeed(["export", owner.directory, file]).finally(() => {
      isExporting = false;
    });
    while (isExporting) await owner.call("vfile/append", { file: "busy", records: [{ text: "x".repeat(100_000) }] });
    expect((await exporting).split("\n")).toHaveLength(texts.length + 1);
  },
);

test("pageBytes alone ends pages, too", async () => {
  const daemon = await startDaemon();
  await fill(daemon);
  const pages = await pagesOf(daemon, "vfile/query", { file, pageBytes: 500 });
  expect(pages.flat()).toEqual(await daemon.call("vfile/query", { file }));
  expect(Math.max(...pages.map((page) => JSON.stringify(page).length))).toBeLessThanOrEqual(500);
  expect(pages.length).toBeLessThan(30);
});

test("a page ends before it is too large, and a larger item comes alone", { timeout: 60_000 }, async () => {
  const daemon = await startDaemon();
  await daemon.call("vfile/create", { file, encoding: "json" });
  // JSON spells this character in six bytes, so a value's length is far from its size in an answer.
  const sizes = [0, 0, 1.5, 1.5, 1.5, 0, 0];
  const texts = sizes.map((size, n) => `${n}${"\x01".repeat(size * MEBIBYTE)}`);
  for (const text of texts) await daemon.call("vfile/append", { file, records: [{ text, group: text.length }] });
  await daemon.call("index/create", { file: "by-text", source: { file, field: "text" } });
  const cursor = await daemon.call("cursor/open", { file: "by-text" });
  await daemon.call("cursor/first", { cursor });

  const entries = await pagesOf(daemon, "vfile/query", { file, pageLimit: 100 });
  const columns = await pagesOf(daemon, "cursor/fetchColumns", { cursor, count: 100, pageLimit: 100 });
  expect(entries.flat().map(({ record }) => texts.indexOf(record.text))).toEqual(range(0, 6));
  expect(columns.flatMap(({ values }) => values.map((value) => texts.indexOf(value)))).toEqual(range(0, 6));
  for (const page of [...entries, ...columns]) expect(JSON.stringify(page).length).toBeLessThan(16 * MEBIBYTE);

  const include = { alike: { file, field: "group", from: "group" } };
  const joined = await pagesOf(daemon, "vfile/query", { file, where: { $rid: { le: 3 } }, include, pageLimit: 100 });
  expect(joined.flat().map(({ included }) => included.alike.length)).toEqual([4, 4, 3]);
});

contract("pageLimit is checked, and works in a batch", [
  ["vfile/create", { file, encoding: "json" }],
  ["vfile/query", { file, pageLimit: 0 }, invalid("pageLimit")],
  ["vfile/explain", { file, pageLimit: 5 }, invalid("pageLimit")],
  [
    "store/batch",
    {
      calls: [
        call("vfile/append", { file, records: [{ a: 2, body: "x" }, { a: 1, body: "y" }, { a: 3 }] }),
        call("vfile/query", { file, orderBy: "a", pageLimit: 1 }),
      ],
    },
    [
      [1, 2, 3],
      {
        items: [{ rid: 2, record: { a: 1, body: "y" } }],
        next: { pageLimit: 4, after: { rid: 2, record: { a: 1 } } },
      },
    ],
  ],
]);
