// Calls whose cost could grow faster than their input. Each has a small case here, and a full-size one tagged slow.

import { describe, expect, test, vi } from "vitest";
import { EdgeTable } from "../../src/files/query/edge-table.ts";
import { assertSound, openInMemory, ROOMY } from "../support/memory-store.ts";
import { marked, withIndex } from "../text/support.ts";
import { withRecords } from "./sectors-read.ts";
import { counting, workOf } from "./work-done.ts";

const file = "records";
const SLOW = { tags: ["slow"] };

const listOf = (length, itemAt) => Array.from({ length }, (_, n) => itemAt(n));

function atSizes(title, small, large, work) {
  test(`${title}: ${small}`, () => work(small));
  test(`${title}: ${large}`, SLOW, () => work(large));
}

describe("include", () => {
  atSizes("a tag that all records share costs each a few steps", 800, 50_000, (count) =>
    withRecords(
      count,
      (n) => ({ n, tag: "all", tags: [`own${n}`, "all", `half${n % 2}`] }),
      async (store) => {
        for (const field of ["tag", "tags"]) {
          const last = { file, field, from: field, limit: 1, orderBy: { field: "n", descending: true }, select: [] };
          const { answer, pauses } = await workOf(store, "vfile/query", { file, limit: count, include: { last } });
          expect(answer.map(({ included }) => included.last.map(({ rid }) => rid))).toEqual(
            listOf(count, () => [count]),
          );
          expect(pauses).toBeLessThan(count / 20);
        }
      },
    ),
  );

  test("an answer that cannot fit is refused before its records are read", () =>
    withRecords(
      5000,
      () => ({ tag: "all" }),
      async (store) => {
        const catching = { call: (method, params) => store.call(method, params).catch((error) => error) };
        const all = { file, field: "tag", from: "tag" };
        for (const include of [{ all }, Object.fromEntries(listOf(2000, (n) => [`name${n}`, all]))]) {
          const { answer, pauses } = await workOf(catching, "vfile/query", { file, limit: 5000, include });
          expect(answer).toMatchObject({ details: { limit: "message" } });
          expect(pauses).toBeLessThan(100);
        }
      },
    ));
});

describe("a walk without an index", () => {
  const reached = (depth, where) => ({
    file,
    where: { from: { in: { file, field: "to", where: { from: 0 }, repeat: { on: "from", depth, where } } } },
  });
  const edgeAt = (n) => ({ from: n, to: n + 1 });

  atSizes("costs a few scans, however deep it goes", 5000, 1_000_001, (count) =>
    withRecords(count, edgeAt, async (store) => {
      const shallow = await workOf(store, "vfile/count", reached(4));
      const deep = await workOf(store, "vfile/count", reached(1000));
      expect([shallow.answer, deep.answer]).toEqual([4, 1000]);
      expect(deep.pauses).toBeLessThan(5 * shallow.pauses + 10);
    }),
  );

  test("goes on in the records that its table has no room for", () =>
    withRecords(
      600,
      (n) => edgeAt((n * 7) % 600),
      async (store) => {
        const isFull = vi.spyOn(EdgeTable.prototype, "isFull", "get").mockImplementation(function () {
          return this.lastId > 0;
        });
        expect(await store.call("vfile/count", reached(50))).toBe(50);
        expect(await store.call("vfile/count", reached(undefined, { to: { le: 70 } }))).toBe(70);
        expect(isFull).toHaveReturnedWith(true);
      },
    ));

  test("tells values apart that hash alike, and follows any element of an array", () => {
    const chain = [...listOf(10, (n) => 100 + n), "a", true, "b"];
    const records = [
      ...chain.map((to, at) => ({ from: [chain[at - 1] ?? 0, `other${at}`], to })),
      { from: 1, to: "never" },
      { from: "b" },
      { from: "never" },
    ];
    return withRecords(
      records.length,
      (n) => records[n],
      async (store) => expect(await store.call("vfile/count", reached())).toBe(chain.length),
    );
  });
});

atSizes("a merging put of one key adds each member once", 1500, 100_000, (count) =>
  withRecords(
    1,
    () => ({ k: 1, first: 0 }),
    async (store) => {
      const records = listOf(count, (n) => ({ k: 1, [`m${n}`]: n }));
      const put = { file, key: "k", merge: true, records };
      const { total, pauses } = await counting(
        Object,
        "hasOwn",
        (_, __, name) => (name === "m0" ? 1 : 0),
        (visits) => workOf(store, "vfile/put", put, visits),
      );
      expect(JSON.stringify(await store.call("vfile/fetch", { file, rid: 1 }))).toBe(
        JSON.stringify({ k: 1, first: 0, ...Object.fromEntries(records.flatMap(Object.entries)) }),
      );
      // A copy by spreading would be seen by neither measure, so the member must have been visited at all.
      expect(total).toBeGreaterThan(0);
      expect(total).toBeLessThan(20);
      expect(pauses).toBeLessThan(count / 30);
    },
  ),
);

describe.each([
  ["the record itself", (wide, rest) => Object.assign(wide, rest), ""],
  ["a member", (wide, rest) => ({ wide, ...rest }), "wide."],
])("an object of many members that is %s", (_, recordOf, inside) => {
  atSizes("is changed and read without being listed or written out in one step", 11_000, 700_000, async (count) => {
    const wide = (changes) => Object.assign(Object.fromEntries(listOf(count, (n) => [`m${n}`, n % 10])), changes);
    const store = await openInMemory(ROOMY);
    await store.call("vfile/define", { file, key: "k", indexes: [`${inside}m7`] });
    await store.call("vfile/append", { file, records: [recordOf(wide(), { k: 1, n: 0 })] });
    const where = { k: 1 };
    const expectSteps = (method, params) =>
      counting(
        Object,
        "keys",
        (names) => names.length,
        (listed) =>
          counting(
            JSON,
            "stringify",
            (json = "") => json.length / 10,
            async (written) => {
              const { most } = await workOf(store, method, { file, ...params }, () => listed() + written());
              expect(most, method).toBeLessThan(10_000);
            },
          ),
      );
    const set = { [`${inside}12`]: 1, [`${inside}3`]: 2, [`${inside}m7`]: "seven" };
    await expectSteps("vfile/updateWhere", { where, add: { n: 1 }, set, unset: [`${inside}m0`] });
    await expectSteps("vfile/put", { merge: true, records: [{ k: 1, z: 1 }] });
    const { m0: _removed, ...changed } = wide({ 12: 1, 3: 2, m7: "seven" });
    const expected = recordOf(changed, { k: 1, n: 1, z: 1 });
    expect(JSON.stringify(await store.call("vfile/fetch", { file, rid: 1 })) === JSON.stringify(expected)).toBe(true);

    const commits = vi.spyOn(store.host.store, "onCommit");
    await store.call("vfile/restore", { file, rid: 1, record: expected });
    expect(commits).not.toHaveBeenCalled();
    await expectSteps("vfile/restore", { rid: 1, record: where });
    await assertSound(store);
    await store.closeStore();
  });
});

test("a huge value is not parsed to change the fields beside it, and is kept wherever it then lies", () => {
  const huge = { list: listOf(3000, (n) => ({ é: n, raw: { $bytes: "AAEC" } })) };
  return withRecords(
    1,
    () => ({ k: 1, n: 0, huge }),
    async (store) => {
      const many = Object.fromEntries(listOf(1100, (n) => [`m${n}`, n]));
      for (const [method, params, expected] of [
        ["vfile/updateWhere", { where: { k: 1 }, add: { n: 1, "huge.n": 2 } }, {}],
        ["vfile/put", { key: "k", merge: true, records: [{ k: 1, ...many }] }, many],
      ]) {
        const { total } = await counting(
          JSON,
          "parse",
          (_, text) => text.length,
          (parsed) => workOf(store, method, { file, ...params }, parsed),
        );
        expect(total).toBeLessThan(1000);
        expect(await store.call("vfile/fetch", { file, rid: 1 })).toEqual({
          k: 1,
          n: 1,
          huge: { ...huge, n: 2 },
          ...expected,
        });
      }
    },
  );
});

atSizes("a long phrase of one word costs little more in a text of that word than a short one", 4000, 20_000, (count) =>
  withIndex([`${"a ".repeat(count)}b`], {}, async (_, store) => {
    const search = (words) =>
      workOf(store, "text/search", {
        file: "words",
        query: `"${"a ".repeat(words)}b"`,
        operators: true,
        snippet: true,
      });
    const [short, long] = [await search(2), await search(499)];
    expect(marked(short.answer[0].snippet)).toEqual(["a a b"]);
    expect(marked(long.answer[0].snippet)).toEqual([`${"a ".repeat(499)}b`]);
    expect(long.pauses).toBeLessThan(count / 100);
  }),
);
