import { expect, test } from "vitest";
import { methods } from "../../protocol/methods.ts";
import { startDaemon } from "../support/daemon.ts";
import { withMemoryStore } from "../support/memory-store.ts";
import { scratchDirectory } from "../support/scratch.ts";
import { insertKey, keysOf, outcomeOf, ROLES, startPair } from "../support/windows.ts";

const FILES = { key: "keys", vfile: "records", index: "names", text: "words", vector: "places", store: "names" };
const VALUES = { key: "b", keyId: 2, n: 1, rid: 1, rids: [1, 2], lr: 1, value: "b", position: 1, cond: "GE" };
const SEARCH = { query: "b", pattern: "b", field: "name", by: "name", vector: [1, 0] };
const RANGE = { low: "a", lowCond: "GE", high: "z", highCond: "LE" };
const SPECIAL = {
  "index/getValues": { value: "b" },
  "index/getSubstring": { cond: "ST" },
  "vfile/explain": { where: { name: { eq: "b" } } },
};

/** One call of every method that the protocol marks as reading. */
const READS = Object.entries(methods)
  .filter(([, { effect }]) => effect === "read")
  .map(([method, { params }]) => {
    const known = { file: FILES[method.split("/")[0]], ...VALUES, ...RANGE, ...SEARCH };
    const required = (params.required ?? []).map((name) => [name, known[name]]);
    return { method, params: { ...Object.fromEntries(required), ...SPECIAL[method] } };
  });

/** Sizes on disk belong to the present. */
const withoutSizes = (value) =>
  JSON.parse(JSON.stringify(value, (key, member) => (["sizeBytes", "freeSectors"].includes(key) ? undefined : member)));

async function readAll(window, snapshot) {
  const results = READS.map(({ method, params }) => outcomeOf(window.call(method, { ...params, snapshot })));
  return withoutSizes(await Promise.all(results));
}

async function fill(window) {
  await window.call("key/includeMany", { file: "keys", entries: ["a", "b", "c"].map((key) => [key, 7]) });
  await window.call("vfile/define", { file: "records", key: "name" });
  await window.call("vfile/append", { file: "records", records: ["b", "c"].map((name, n) => ({ name, at: [1, n] })) });
  await window.call("index/create", { file: "names", valueType: "string", source: { file: "records", field: "name" } });
  await window.call("text/create", { file: "words", source: { file: "records", fields: ["name"] } });
  await window.call("vector/create", { file: "places", source: { file: "records", field: "at" }, dimensions: 2 });
}

test.each(ROLES)("in the %s, every reading method sees the snapshot's moment, whatever comes after", async (role) => {
  const [reader, writer] = await startPair(role);
  await fill(reader);
  const before = await readAll(reader);
  expect(before.filter((result) => /^[A-Z]/.test(result))).toEqual([]);
  const snapshot = await reader.call("snapshot/open");
  const cursor = await reader.call("cursor/open", { file: "names", snapshot });
  expect(await reader.call("cursor/first", { cursor })).toEqual({ lr: 1, value: "b" });

  await writer.call("vfile/attach", { file: "records" });
  await writer.call("vfile/delete", { file: "records", rid: 2 });
  await writer.call("store/compact");
  for (const file of ["records", "keys"]) await writer.call("store/deleteFile", { file, withIndexes: true });
  expect(await readAll(reader)).toEqual(READS.map(({ method }) => (method === "store/list" ? [] : "FileNotFound")));
  await writer.call("index/create", { file: "names", valueType: "int8" });

  expect(await readAll(reader, snapshot)).toEqual(before);
  expect(withoutSizes(await reader.call("store/batch", { calls: READS, snapshot }))).toEqual(before);
  expect(await reader.call("cursor/next", { cursor })).toEqual({ lr: 2, value: "c" });
  expect(await readAll(writer, snapshot)).toEqual(READS.map(() => "UnknownHandle"));

  await reader.call("snapshot/close", { snapshot });
  expect(await readAll(reader, snapshot)).toEqual(READS.map(() => "UnknownHandle"));
  expect(await outcomeOf(reader.call("cursor/current", { cursor }))).toBe("UnknownHandle");
  expect((await writer.call("store/stats")).heldBytes).toBe(0);
});

test("a snapshot opened in a transaction shows the last commit, and outlasts the transaction", async () => {
  const [window] = await startPair("follower");
  await insertKey(window, "committed");
  await window.call("transaction/begin");
  await insertKey(window, "pending");
  const snapshot = await window.call("snapshot/open");
  expect(await keysOf(window, snapshot)).toEqual(["committed"]);
  await window.call("transaction/commit");
  expect([await keysOf(window, snapshot), await keysOf(window)]).toEqual([["committed"], ["committed", "pending"]]);
});

test("a snapshot's space comes back when it expires, or when its window goes", async () => {
  const writer = await startDaemon(scratchDirectory(), { args: ["--snapshot-mb", "1"] });
  const reader = await startDaemon(writer.directory);
  const heldBytes = async () => (await writer.call("store/stats")).heldBytes;
  const restore = (rid) => writer.call("vfile/restore", { file: "text", rid, record: String(rid).repeat(400_000) });
  await writer.call("vfile/create", { file: "text", encoding: "text" });
  await writer.call("vfile/append", { file: "text", records: Array(4).fill("x".repeat(400_000)) });
  await writer.call("index/create", { file: "index", valueType: "int8" });
  await reader.call("vfile/attach", { file: "text" });
  const snapshot = await reader.call("snapshot/open");
  const cursor = await reader.call("cursor/open", { file: "index", snapshot });

  // It holds only what it can see, however often that is replaced.
  for (let round = 0; round < 5; round++) await restore(1);
  expect((await reader.call("vfile/fetch", { file: "text", rid: 1, snapshot }))[0]).toBe("x");
  for (const rid of [2, 3, 4]) await restore(rid);
  await expect(reader.call("store/list", { snapshot })).rejects.toMatchObject({ code: 1015, message: /1 MiB/ });
  expect(await outcomeOf(reader.call("cursor/first", { cursor }))).toBe("Expired");
  expect(await heldBytes()).toBe(0);
  expect(await reader.call("snapshot/close", { snapshot })).toBe(null);

  await reader.call("snapshot/open");
  await writer.call("vfile/delete", { file: "text", rid: 1 });
  expect(await heldBytes()).toBeGreaterThan(400_000);
  await reader.kill();
  await expect.poll(heldBytes, { timeout: 30_000 }).toBe(0);
});

test("among many files, each snapshot keeps its own commit of each", () =>
  withMemoryStore(async (store) => {
    const files = Array.from({ length: 40 }, (_, n) => `keys-${n + 10}`);
    await store.call("transaction/begin");
    for (const file of files) await store.call("key/create", { file, recsPerKey: "one" });
    await store.call("transaction/commit");
    const snapshots = [];
    for (const file of files) {
      snapshots.push(await store.call("snapshot/open"));
      await store.call("key/insert", { file, key: "a" });
    }
    await store.call("store/deleteFile", { file: files.at(-1) });
    for (const [written, snapshot] of snapshots.entries()) {
      const counts = (await store.call("store/list", { snapshot })).map(({ count }) => count);
      expect(counts).toEqual(files.map((_, n) => (n < written ? 1 : 0)));
    }
    expect((await store.call("store/list")).map(({ count }) => count)).toEqual(Array(39).fill(1));
  }));
