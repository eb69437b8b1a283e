import fc from "fast-check";
import { expect, test } from "vitest";
import { collect, openStore } from "./support.ts";

async function indexOf(store, values, file = "index") {
  const index = await store.createIndex(file, { valueType: "int32" });
  await index.insertMany(values.map((value, position) => [position + 1, value]));
  return index;
}

async function lrsOf(entries) {
  const lrs = [];
  for await (const { lr } of entries) lrs.push(lr);
  return lrs;
}

const upTo = (count) => Array.from({ length: count }, (_, position) => position + 1);

test("for await walks a whole index in a few pages, and leaves no cursor open", async () => {
  const store = await openStore();
  const index = await indexOf(store, upTo(6000));
  expect(await lrsOf(index)).toEqual(upTo(6000));
  const cursor = await index.openCursor();
  expect((await collect(cursor.pages())).map(({ lrs }) => lrs.length)).toEqual([64, 256, 1024, 4096, 560]);
  await cursor.close();
  for await (const _ of index) break;
  await expect(lrsOf(index.entries({ pageSize: 0 }))).rejects.toMatchObject({ data: { field: "pageSize" } });
  expect((await store.stats()).cursors).toBe(0);
});

test("a walk starts from any value, in either direction", async () => {
  const index = await indexOf(await openStore(), [10, 20, 20, 30]);
  const walks = (reverse) => Promise.all([5, 20, 25, 30, 35].map((from) => lrsOf(index.entries({ from, reverse }))));
  expect(await walks(false)).toEqual([[1, 2, 3, 4], [2, 3, 4], [4], [4], []]);
  expect(await walks(true)).toEqual([[], [3, 2, 1], [3, 2, 1], [4, 3, 2, 1], [4, 3, 2, 1]]);
});

test("a new cursor walks from the start, and one whose seek missed walks nothing", async () => {
  const index = await indexOf(await openStore(), [10, 20]);
  expect(await lrsOf(await index.openCursor())).toEqual([1, 2]);
  const cursor = await index.openCursor();
  await cursor.seek(15);
  expect(await lrsOf(cursor)).toEqual([]);
  await cursor[Symbol.asyncDispose]();
  await cursor.close();
  await expect(cursor.first()).rejects.toMatchObject({ name: "UnknownHandle" });
});

test("deleting each pair while walking visits them all", async () => {
  const index = await indexOf(await openStore({ durability: "relaxed" }), upTo(200));
  let deleted = 0;
  for await (const { lr, value } of index) deleted += await index.delete(lr, value);
  expect([deleted, await index.count()]).toEqual([200, 0]);
});

test("after a break and any deletions, the next loop gives exactly the pairs that are left", async () => {
  const store = await openStore({ durability: "relaxed" });
  const index = await indexOf(store, []);
  const scenario = fc.record({
    pairs: fc.array(fc.record({ value: fc.nat(3), isDeleted: fc.boolean() }), { minLength: 1, maxLength: 12 }),
    taken: fc.integer({ min: 1, max: 8 }),
    pageSize: fc.integer({ min: 1, max: 14 }),
    reverse: fc.boolean(),
  });
  const property = fc.asyncProperty(scenario, async ({ pairs, taken, pageSize, reverse }) => {
    const numbered = pairs.map((pair, position) => ({ ...pair, lr: position + 1 }));
    const ordered = numbered.toSorted((left, right) => left.value - right.value);
    if (reverse) ordered.reverse();
    await store.batch(() => {
      for (const value of [0, 1, 2, 3]) index.delete(0, value);
      for (const { lr, value } of numbered) index.insert(lr, value);
    });
    const cursor = await index.openCursor();
    let given = 0;
    for await (const _ of cursor.entries({ pageSize, reverse })) {
      if (++given < taken) continue;
      await store.batch(() => ordered.filter((pair) => pair.isDeleted).map(({ lr, value }) => index.delete(lr, value)));
      break;
    }
    const left = ordered.slice(taken).filter((pair) => !pair.isDeleted);
    expect(await lrsOf(cursor.entries({ reverse }))).toEqual(left.map(({ lr }) => lr));
  });
  await fc.assert(property, { seed: 1, numRuns: 100 });
});

test("an abort ends a walk in the middle of a page", async () => {
  const store = await openStore();
  const index = await indexOf(store, upTo(50));
  const cursor = await index.openCursor();
  for (const walker of [index, cursor]) {
    const controller = new AbortController();
    const seen = [];
    const walk = async () => {
      for await (const { lr } of walker.entries({ signal: controller.signal })) {
        if (seen.push(lr) === 2) controller.abort();
      }
    };
    await expect(walk()).rejects.toMatchObject({ name: "AbortError" });
    expect(seen).toEqual([1, 2]);
  }
  expect(await cursor.current()).toEqual({ lr: 3, value: 3 });
  expect((await store.stats()).cursors).toBe(1);
});
