/** @module-tag slow */

// Two calls that ask for about the same must do about the same work.

import { expect, test, vi } from "vitest";
import { Field } from "../../src/files/query/field.ts";
import { measured, withRecords } from "./sectors-read.ts";

const file = "records";

const index = (store, field) => store.call("index/create", { file: field, source: { file, field } });

/** Also how many rows it tested, in how many blocks. */
async function workOf(store, method, params) {
  const tests = vi.spyOn(Field.prototype, "rowsWhere");
  const work = await measured(store, method, { file, ...params });
  const rows = tests.mock.calls.reduce((sum, [, { length }]) => sum + length, 0);
  const blocks = new Set(tests.mock.calls.map(([block]) => block)).size;
  tests.mockRestore();
  return { ...work, rows, blocks };
}

test.for([
  ["in the order of their times", (n) => n],
  ["in no order", (n) => (n * 7919) % 10_000],
])("an index on the time does not slow the search for the last few errors, in a log %s", ([, timeAt]) =>
  withRecords(
    10_000,
    (n) => ({ time: timeAt(n), level: n % 2000 === 7 ? "error" : "info", text: `request ${n}` }),
    async (store) => {
      const orders = [{ orderBy: { field: "time", descending: true } }, { orderBy: "time", reverse: true }];
      const newest = (level, order) => workOf(store, "vfile/query", { where: { level }, limit: 10, ...order });
      const plain = await newest("error", orders[0]);
      expect(plain.answer).toHaveLength(5);
      await index(store, "time");
      for (const order of orders) {
        const indexed = await newest("error", order);
        expect(indexed.answer).toEqual(plain.answer);
        expect(indexed.rows).toBeLessThan(1.3 * plain.rows);
        expect(indexed.blocks).toBeLessThan(1.7 * plain.blocks);
        expect(indexed.sectors).toBeLessThan(4 * plain.sectors);
        // Where the guess is right, it pays.
        expect((await newest("info", order)).rows).toBeLessThan(plain.rows / 20);
      }
    },
  ),
);

test("grouping distinct names reads an index leaf by leaf, and passes over a common value by rank", () =>
  withRecords(
    10_000,
    (n) => ({ name: `name${(n * 7919) % 10_000}`, kind: n < 9990 ? "common" : "rare" }),
    async (store) => {
      const group = (by, limit) => workOf(store, "vfile/group", { by, limit });
      const plain = await group("name", 10_000);
      for (const field of ["name", "kind"]) await index(store, field);
      const indexed = await group("name", 10_000);
      expect(indexed.answer).toEqual(plain.answer);
      expect(indexed.sectors).toBeLessThan(2 * plain.sectors);
      expect((await group("name", 10)).sectors).toBeLessThan(10);
      const kinds = await group("kind", 10);
      expect(kinds.answer.map(({ count }) => count)).toEqual([9990, 10]);
      expect(kinds.sectors).toBeLessThan(15);
    },
  ));

test("a compound index is skipped through to group by its first field, and serves a range of ids", () =>
  withRecords(
    10_000,
    (n) => ({ kind: n % 3 === 0 ? undefined : `kind${n % 3}`, path: `file${n % 500}`, line: n }),
    async (store) => {
      const calls = [
        ["vfile/group", { by: "kind" }],
        ["vfile/group", { by: "path", limit: 2, reverse: true }],
        ["vfile/count", { where: { path: "file7", $rid: { gt: 1000 } } }],
      ];
      const plain = [];
      for (const call of calls) plain.push(await workOf(store, ...call));
      await store.call("index/create", { file: "kinds", source: { file, fields: ["kind", "line"] } });
      await store.call("index/create", { file: "paths", source: { file, fields: ["path", "$rid"] } });
      for (const [n, call] of calls.entries()) {
        const { answer, sectors, rows } = await workOf(store, ...call);
        expect(answer).toEqual(plain[n].answer);
        expect(sectors).toBeLessThan(Math.min(30, plain[n].sectors));
        expect(rows).toBe(0);
      }
    },
  ));

test("filtering records of 69 KB takes no more than filtering records of 64 KB", async () => {
  const work = [];
  for (const bytes of [64_000, 69_000]) {
    const recordAt = (n) => ({
      lines: Array.from({ length: bytes / 100 }, (_, line) => `${n} ${line}`.padEnd(97)),
      kind: n % 2,
    });
    await withRecords(10, recordAt, async (store) => {
      const parse = vi.spyOn(JSON, "parse");
      const { answer, sectors } = await workOf(store, "vfile/count", { where: { kind: 1 } });
      expect(answer).toBe(5);
      expect(parse.mock.calls.reduce((sum, [text]) => sum + text.length, 0)).toBeLessThan(bytes);
      parse.mockRestore();
      work.push(sectors);
    });
  }
  expect(work[1]).toBeLessThanOrEqual(1.1 * work[0]);
});

test.for([[[]], [["path"]], [["line"]]])(
  "an $or of n pairs tests each record a few times, with indexes on %j",
  ([fields]) => {
    const pairAt = (n) => ({ path: `file${n >> 9}`, line: n % 700 });
    return withRecords(3000, pairAt, async (store) => {
      for (const field of fields) await index(store, field);
      for (const count of [60, 1500]) {
        const { answer, rows } = await workOf(store, "vfile/count", {
          where: { $or: Array.from({ length: count }, (_, n) => pairAt(2 * n)) },
        });
        expect(answer).toBe(count);
        expect(rows).toBeLessThanOrEqual(4 * 3000);
      }
    });
  },
);

test("without an index, a long walk and an include read the file a few times, not once for each step or entry", () =>
  withRecords(
    2000,
    (n) => ({ from: n, to: n + 1 }),
    async (store) => {
      const reached = (depth) => ({
        from: { in: { file, field: "to", where: { from: 0 }, repeat: { on: "from", depth } } },
      });
      for (const [depth, count] of [
        [undefined, 1999],
        [700, 700],
      ]) {
        const { answer, rows } = await workOf(store, "vfile/count", { where: reached(depth) });
        expect(answer).toBe(count);
        expect(rows).toBeLessThan(10 * 2000);
      }
      const { answer, rows } = await workOf(store, "vfile/query", {
        include: { next: { file, field: "from", from: "to" } },
      });
      expect(answer.map(({ included }) => included.next[0].rid)).toEqual(answer.map(({ rid }) => rid + 1));
      expect(rows).toBeLessThanOrEqual(2000);
    },
  ));
