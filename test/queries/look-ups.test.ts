// The short ways through the planner, on files that are large enough to have many leaves.

import { expect, test } from "vitest";
import { SeededRandom } from "../support/seeded-random.ts";
import { measured, withRecords } from "./sectors-read.ts";

const file = "records";
const LETTERS = ["a", "A", "b", "B", "s", "S", "_", "1", "ß", "\u212a", "k"];
const bind = (store, field, settings) =>
  store.call("index/create", { file: `by-${field}`, source: { file, field }, ...settings });
const idsOf = async (store, query) => (await store.call("vfile/query", { file, ...query })).map(({ rid }) => rid);

test("an index that ignores case changes no page in the order of the spellings", () => {
  const random = new SeededRandom(1);
  const word = (length) => random.list(length, () => random.pick(LETTERS)).join("");
  const recordAt = (n) => ({ name: n % 97 === 0 ? n : word(random.between(1, 7)) });
  return withRecords(8000, recordAt, async (store) => {
    const queries = [];
    for (let round = 0; round < 40; round++) {
      const where = round % 4 === 0 ? undefined : { name: { startsWith: word(1), ignoreCase: true } };
      const query = { where, orderBy: "name", reverse: random.chance(0.3), limit: random.pick([1, 10, 100]) };
      const after = (await store.call("vfile/query", { file, ...query })).at(-1);
      queries.push(query, { ...query, after });
    }
    const pages = () => Promise.all(queries.map((query) => idsOf(store, query)));
    const unindexed = await pages();
    await bind(store, "name", { ignoreCase: true });
    expect((await store.call("vfile/explain", { file, ...queries[2] })).indexes).toEqual(["by-name"]);
    expect(await pages()).toEqual(unindexed);
  });
});

test("once capitals fill the page, the rest of a prefix is not read", () => {
  const recordAt = (n) => ({ name: n < 50 ? `SA_${n}` : `sz_${"x".repeat(100)}${n}` });
  return withRecords(10_000, recordAt, async (store) => {
    await bind(store, "name", { ignoreCase: true });
    const where = { name: { startsWith: "s", ignoreCase: true } };
    const query = (reverse) => measured(store, "vfile/query", { file, where, orderBy: "name", limit: 10, reverse });
    expect((await query(false)).sectors).toBeLessThan((await query(true)).sectors / 5);
  });
});

test("one value of one index gives its records by line, whatever the lines are and however many", () => {
  const random = new SeededRandom(2);
  const odd = [undefined, 1.5, 2 ** 40, "7", [3, 1]];
  const pathAt = (n) => (n % 4 === 0 ? "common" : `${"deep/".repeat(20)}${n % 301}`);
  const recordAt = (n) => ({ path: pathAt(n), line: n % 500 === 1 ? random.pick(odd) : random.between(-5, 20) });
  return withRecords(6000, recordAt, async (store) => {
    const orders = [undefined, "line", [{ field: "line", descending: true }]];
    const queries = random.list(120, (n) => ({
      where: { path: n % 20 === 0 ? "common" : pathAt(random.below(6000)) },
      orderBy: random.pick(orders),
      reverse: random.chance(0.3),
      offset: random.pick([0, 0, 3]),
      limit: random.pick([5, 10_000, 10_000]),
    }));
    const pages = () => Promise.all(queries.map((query) => idsOf(store, query)));
    const unindexed = await pages();
    await bind(store, "path");
    expect(await pages()).toEqual(unindexed);
  });
});

test("counting one value of one index reads no more than the descent to it", () =>
  withRecords(
    6000,
    (n) => ({ path: `p${n % 2000}` }),
    async (store) => {
      await bind(store, "path");
      expect(await measured(store, "vfile/count", { file, where: { path: "p7" } })).toEqual({ answer: 3, sectors: 2 });
    },
  ));

test.each([2 ** 17 - 1, 2 ** 17, 2 ** 31 - 1])("numbers up to %d from zero are sorted, with ties by id", (farthest) => {
  const lines = [farthest, 0, -farthest, 1, farthest, -1, farthest - 1, -farthest];
  return withRecords(
    lines.length,
    (n) => ({ line: lines[n] }),
    async (store) => {
      expect(await idsOf(store, { orderBy: "line" })).toEqual([3, 8, 6, 2, 4, 7, 1, 5]);
      expect(await idsOf(store, { orderBy: "line", reverse: true })).toEqual([5, 1, 7, 4, 2, 6, 8, 3]);
    },
  );
});

test("early records that change to a common value take their places among its ids", () =>
  withRecords(
    1000,
    (n) => ({ kind: n % 100 === 0 ? "rare" : "common" }),
    async (store) => {
      await bind(store, "kind");
      await store.call("vfile/updateWhere", { file, where: { kind: "rare" }, set: { kind: "common" } });
      expect(await idsOf(store, { where: { kind: "common" } })).toEqual(Array.from({ length: 1000 }, (_, n) => n + 1));
    },
  ));
