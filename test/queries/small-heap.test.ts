// Under a small heap, a call that would need more ends in an answer or a refusal. The daemon lives on.

import { expect, test } from "vitest";
import { unpackEntries } from "../../clients/node/packed-entries.ts";
import { startDaemon } from "../support/daemon.ts";
import { load } from "./sectors-read.ts";

const file = "records";
const SLOW = { tags: ["slow"] };

async function daemonWith(heapMegabytes, count, recordAt) {
  const daemon = await startDaemon(undefined, {
    // Incremental marking counts all that is made meanwhile as alive. On a busy machine that alone can fill so small a heap.
    nodeArgs: [`--max-old-space-size=${heapMegabytes}`, "--no-incremental-marking"],
    args: ["--durability", "relaxed"],
  });
  await daemon.call("vfile/create", { file, encoding: "json" });
  await load(daemon, "vfile/append", file, "records", count, recordAt);
  return daemon;
}

const missing = { file, field: "n", from: "missing" };

async function includeOften(heapMegabytes, times) {
  const daemon = await daemonWith(heapMegabytes, 1000, (n) => ({ n }));
  const names = Array.from({ length: times }, (_, n) => `i${n}`);
  const entries = await daemon.call("vfile/query", {
    file,
    include: Object.fromEntries(names.map((name) => [name, missing])),
  });
  expect(entries).toHaveLength(1000);
  expect(entries[999].included).toEqual(Object.fromEntries(names.map((name) => [name, []])));
  expect(await daemon.close()).toBe(0);
}

test("1,000 entries get 400 includes whose `from` is missing", () => includeOften(24, 400));
test("1,000 entries get 5,000 includes whose `from` is missing", SLOW, () => includeOften(256, 5000));

test("a capped page that cannot fill is refused before its hits fill the heap", SLOW, async () => {
  const daemon = await daemonWith(64, 200_000, (n) => ({ text: "pear", at: [n], kind: n % 3 }));
  const declared = { text: { fields: ["text"] }, vector: { field: "at", dimensions: 1, metric: "l2" } };
  const { textIndex, vectorIndex } = await daemon.call("vfile/define", { file, ...declared });
  const similar = { file: vectorIndex, vector: [0], weight: 0.3 };
  const boost = [{ where: { kind: 1 }, by: 1.5 }];
  const search = { file: textIndex, query: "pear", similar, boost, per: { field: "kind", limit: 2 } };
  await expect(daemon.call("text/search", search)).rejects.toMatchObject({ name: "LimitExceeded" });
  expect(await daemon.call("text/search", { ...search, boost: [], limit: 6 })).toHaveLength(6);
  expect(await daemon.close()).toBe(0);
});

test("one entry includes records that would fill the heap if they stayed parsed", async () => {
  const record = { t: 1, objects: Array(5000).fill({}) };
  const daemon = await daemonWith(32, 0);
  for (let count = 0; count < 150; count += 10)
    await daemon.call("vfile/append", { file, records: Array(10).fill(record) });
  const include = { all: { file, field: "t", from: "t" } };
  const [{ included }] = await daemon.call("vfile/query", { file, limit: 1, select: [], include });
  expect(JSON.stringify(included.all)).toBe(
    JSON.stringify(Array.from({ length: 150 }, (_, n) => ({ rid: n + 1, record }))),
  );
});

test("a million entries get an include, each by a value of its own", SLOW, async () => {
  const daemon = await daemonWith(256, 1_000_000, (n) => ({ n, m: n % 100_000 === 0 ? n + 1 : undefined }));
  const query = (s) => daemon.call("vfile/query", { file, limit: 1_000_000, select: [], include: { s } });
  expect(await query(missing)).toHaveLength(1_000_000);
  const joined = await query({ file, field: "m", from: "n", select: [] });
  expect(joined.flatMap(({ rid, included }) => included.s.map((other) => [rid, other.rid]))).toEqual(
    Array.from({ length: 10 }, (_, n) => [100_000 * n + 2, 100_000 * n + 1]),
  );
  await expect(query({ file, field: "n", from: "n" })).rejects.toMatchObject({ data: { limit: "message" } });
  expect(await daemon.close()).toBe(0);
});

test("a million hits of each search get an include, or are refused", SLOW, async () => {
  const daemon = await daemonWith(256, 1_000_000, () => ({ t: "a", v: [1] }));
  await daemon.call("text/create", { file: "words", source: { file, fields: ["t"] } });
  await daemon.call("vector/create", { file: "vectors", source: { file, field: "v" }, dimensions: 1 });
  for (const [method, params] of [
    ["text/search", { file: "words", query: "a" }],
    ["vector/search", { file: "vectors", vector: [1] }],
    ["vfile/fuzzy", { file, field: "t", query: "a" }],
  ]) {
    const search = (limit) => daemon.call(method, { ...params, limit, select: [], include: { s: missing } });
    expect(await search(400_000)).toHaveLength(400_000);
    const outcome = await search(1_000_000).catch((error) => error);
    expect([1_000_000, "LimitExceeded"]).toContain(outcome.name ?? outcome.length);
  }
  expect(await daemon.close()).toBe(0);
});

test("a walk answers over more edges than the heap could hold", SLOW, async () => {
  const daemon = await daemonWith(64, 900_000, (n) => ({ from: n, to: n + 1 }));
  const walk = { file, field: "to", where: { from: 0 }, repeat: { on: "from", depth: 1000 } };
  expect(await daemon.call("vfile/count", { file, where: { from: { in: walk } } })).toBe(1000);
});

const ALL = { $rid: { gt: 0 } };
const PAIRINGS = [{}, { key: "n" }, { key: "n", merge: true }];

const objects = Array(5000).fill({});
const records = Array.from({ length: 150 }, (_, n) => ({ n, seen: true }));

test.for([
  ["vfile/replaceWhere", { where: ALL, records }, { n: 149, seen: true }],
  ["vfile/replaceWhere", { where: ALL, records, key: "n" }, { n: 149, seen: true }],
  ["vfile/replaceWhere", { where: ALL, records, key: "n", merge: true }, { n: 149, objects, seen: true }],
  ["vfile/put", { records, key: "n", merge: true }, { n: 149, objects, seen: true }],
  ["vfile/updateWhere", { where: ALL, set: { seen: true } }, { n: 149, objects, seen: true }],
])("%s (%#) changes records that would fill the heap if they stayed parsed", SLOW, async ([method, params, last]) => {
  const daemon = await daemonWith(24, 0);
  for (const { n } of records) await daemon.call("vfile/append", { file, records: [{ n, objects }] });
  await daemon.call(method, { file, ...params });
  expect(await daemon.call("vfile/count", { file, where: { seen: true } })).toBe(150);
  expect(await daemon.call("vfile/fetch", { file, rid: 150 })).toEqual(last);
  expect(await daemon.close()).toBe(0);
});

test.for(PAIRINGS)("replaceWhere with %j removes as many records as deleteWhere can", SLOW, async (options) => {
  const count = 1_000_000;
  const daemon = await daemonWith(64, count, (n) => ({ n }));
  await daemon.call("transaction/begin");
  expect(await daemon.call("vfile/deleteWhere", { file, where: ALL })).toBe(count);
  await daemon.call("transaction/rollback");
  const answer = await daemon.call("vfile/replaceWhere", { file, where: ALL, records: [{ n: count - 1 }], ...options });
  expect(answer).toEqual({ rids: [count], added: 0, changed: 0, removed: count - 1 });
  expect(await daemon.close()).toBe(0);
});

test.for(PAIRINGS)("replaceWhere with %j takes ever more records, until it refuses them", SLOW, async (options) => {
  const daemon = await daemonWith(64, 0);
  let stored = 0;
  for (let count = 56_000; ; count = Math.round(1.5 * count)) {
    const records = Array.from({ length: count }, (_, n) => ({ n, count }));
    const outcome = await daemon
      .call("vfile/replaceWhere", { file, where: ALL, records, ...options })
      .catch((error) => error);
    if (outcome instanceof Error) {
      expect(outcome.name, `${count} records: ${outcome.message}`).toBe("LimitExceeded");
      break;
    }
    stored = count;
  }
  expect(stored).toBeGreaterThan(0);
  expect(await daemon.call("vfile/count", { file })).toBe(stored);
  expect(await daemon.close()).toBe(0);
});

test("a put takes 150,000 small records in 64 MB, as in 0.3.0", SLOW, async () => {
  const daemon = await daemonWith(64, 0);
  await daemon.call("vfile/define", { file, key: "n" });
  const records = Array.from({ length: 150_000 }, (_, n) => ({ n }));
  expect(await daemon.call("vfile/put", { file, records })).toHaveLength(records.length);
  expect(await daemon.close()).toBe(0);
});

test.for([
  ["neighbours", 1000, 1, 50],
  ["huge records that lie apart", 40, 200, 2000],
])("a packed page of %s does not keep all the names of their members", SLOW, async ([, count, distance, length]) => {
  const daemon = await daemonWith(64, 0);
  for (let n = 1; n <= count; n++) {
    const members = Array.from({ length: 900 }, (_, at) => [`${n}/${at}/`.padEnd(length, "w"), at]);
    // A large value makes a block keep the members in columns.
    const record = { n, body: "x".repeat(600), ...Object.fromEntries(members) };
    await daemon.call("vfile/insert", { file, rid: n * distance, record });
  }
  const entries = unpackEntries(await daemon.call("vfile/queryPacked", { file, select: ["n"] }));
  expect(entries).toEqual(
    Array.from({ length: count }, (_, at) => ({ rid: (at + 1) * distance, record: { n: at + 1 } })),
  );
  expect(await daemon.close()).toBe(0);
});
