/** @module-tag slow */

import { expect, test } from "vitest";
import { measured } from "../queries/sectors-read.ts";
import { ROOMY, withMemoryStore } from "../support/memory-store.ts";
import { SeededRandom } from "../support/seeded-random.ts";

const file = "records";
const numbers = (count) => Array.from({ length: count }, (_, n) => n);
const inStore = (encoding, work) =>
  withMemoryStore(async (store) => {
    await store.call("vfile/create", { file, encoding });
    await work(store);
  }, ROOMY);

async function leavesOf(store, name, tree = 0) {
  return (await store.call("store/inspect", { file: name })).trees[tree].levels.at(-1);
}

async function bytesOnDisk(store) {
  await store.call("store/checkpoint");
  return store.disk.contentsOf(`/store/${file}`).length;
}

test.each([
  ["json", (n, length) => ({ n, body: String(n).padEnd(length, "x") })],
  ["text", (n, length) => String(n).padEnd(length, "x")],
])("%s records just too large for a cell take little more than their size", async (encoding, recordOf) => {
  for (const length of [4200, 8300]) {
    await inStore(encoding, async (store) => {
      await store.call("vfile/append", { file, records: numbers(300).map((n) => recordOf(n, length)) });
      expect(await bytesOnDisk(store)).toBeLessThan(1.2 * 300 * length);
    });
  }
});

test.each([
  ["as a member", (value) => ({ value })],
  ["in an array", (value) => ({ parts: [{ value }] })],
])("a binary value %s takes about its raw size", (_where, recordOf) =>
  inStore("json", async (store) => {
    const random = new SeededRandom(1);
    const base64 = () => Buffer.from(random.bytes(1024)).toString("base64");
    const records = numbers(1000).map((n) => recordOf(n % 2 ? { $bytes: base64() } : { $float32: base64() }));
    await store.call("vfile/append", { file, records });
    expect(await bytesOnDisk(store)).toBeLessThan(1.2 * 1000 * 1024);
  }),
);

test("a small field of large records is read, and changed, without their large values", () =>
  inStore("json", async (store) => {
    const records = numbers(20).map((n) => ({ meta: { n, body: "x".repeat(60_000) }, list: numbers(3000) }));
    await store.call("vfile/append", { file, records });
    const { answer, sectors } = await measured(store, "vfile/query", {
      file,
      where: { "meta.n": { ge: 18 } },
      select: ["meta.n"],
    });
    expect(answer.map(({ record }) => record)).toEqual([{ meta: { n: 18 } }, { meta: { n: 19 } }]);
    expect(sectors).toBeLessThan(10);

    await store.call("store/checkpoint");
    await store.call("vfile/updateWhere", { file, where: { "meta.n": 3 }, add: { "meta.n": 100 } });
    expect(store.host.store.redo.length).toBeLessThan(300);
  }));

test.each([
  ["ascending", (n) => n + 1],
  ["descending", (n) => 2000 - n],
  ["scattered", (n) => 1 + ((n * 7919) % 2000) * 2],
])("records inserted one by one under %s ids end up in full blocks", (_order, idOf) =>
  inStore("json", async (store) => {
    const calls = numbers(2000).map((n) => ({
      method: "vfile/insert",
      params: { file, rid: idOf(n), record: { kind: "k", n } },
    }));
    await store.call("store/batch", { calls });
    expect((await leavesOf(store, file)).cells).toBeLessThan(60);
  }),
);

test("deleting most records leaves few blocks", () =>
  inStore("json", async (store) => {
    await store.call("vfile/append", { file, records: numbers(5000).map((n) => ({ n, rest: n % 50 })) });
    await store.call("vfile/deleteWhere", { file, where: { rest: { gt: 0 } } });
    expect((await leavesOf(store, file)).cells).toBeLessThanOrEqual(3);
  }));

test.each([
  ["oldest", (n) => n + 1],
  ["newest", (n) => 4000 - n],
])("changing an indexed field of 4,000 records, %s first, leaves full runs", (_order, idOf) =>
  inStore("json", async (store) => {
    await store.call("index/create", { file: "by-state", source: { file, field: "state" } });
    await store.call("vfile/append", { file, records: numbers(4000).map(() => ({ state: "open" })) });
    const calls = numbers(4000).map((n) => ({
      method: "vfile/restore",
      params: { file, rid: idOf(n), record: { state: "done" } },
    }));
    await store.call("store/batch", { calls });
    expect((await leavesOf(store, "by-state")).cells).toBe(32);
  }),
);

test("objects that are maps, with names of their own, take no more room than their JSON", () =>
  inStore("json", async (store) => {
    const records = numbers(2000).map((n) => ({
      n,
      counts: Object.fromEntries(numbers(20).map((k) => [`w${n}_${k}`, k])),
    }));
    await store.call("vfile/append", { file, records });
    expect(await bytesOnDisk(store)).toBeLessThan(1.2 * JSON.stringify(records).length);
  }));
