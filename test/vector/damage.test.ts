// Cells with a right checksum and wrong contents. test/damage has the injuries that a disk can do.

import fc from "fast-check";
import { expect, test } from "vitest";
import { Cell } from "../../src/btree/cell.ts";
import { TRAILER_BYTES, VECTORS, vectorKey } from "../../src/files/vector/vector-cells.ts";
import { runTask } from "../../src/storage/task.ts";
import { openInMemory } from "../support/memory-store.ts";
import { checkProperty, listOf } from "../support/properties.ts";
import { SeededRandom } from "../support/seeded-random.ts";
import { fill, notes, packed, randomVector } from "./support.ts";

/** Puts what `forge` makes of the first cell of record 2 in its place, and answers how each call fares. */
async function afterForging(forge, { dimensions = 5, metric = "cosine" } = {}) {
  const random = new SeededRandom(1);
  const store = await openInMemory();
  const records = random.list(3, (n) => ({ n, embedding: packed(randomVector(random, dimensions)) }));
  const search = await fill(store, records, { dimensions, metric });
  await runTask(
    store.host.store.write((transaction) => {
      const index = transaction.edit("meanings");
      const key = vectorKey(new Cell(), 2, 0);
      const { bytes, start, end } = index.trees[VECTORS].find(key);
      const forged = forge(Buffer.from(bytes.subarray(start, end)));
      index.remove(VECTORS, key);
      for (const cell of forged) index.insert(VECTORS, new Cell().append(cell, 0, cell.length));
    }),
  );
  const outcomeOf = (call) =>
    call.then(
      () => "answered",
      (error) => error.name,
    );
  const outcomes = {
    problems: (await store.call("store/verify")).problems,
    search: await outcomeOf(search(records[0].embedding)),
    filtered: await outcomeOf(search(records[0].embedding, { where: { n: { gt: 0 } } })),
    write: await outcomeOf(store.call("vfile/restore", { ...notes, rid: 2, record: records[0] })),
  };
  await store.closeStore();
  return outcomes;
}

test.each([
  ["a missing vector", () => [], /record 2 is missing or wrong/, "answered"],
  ["a wrong code", (cell) => [cell.with(4, cell[4] ^ 1)], /record 2 is missing or wrong/, "answered"],
  ["a vector of no record", (cell) => [cell, cell.with(1, 9)], /no record has/, "Corrupt"],
  ["a short cell", (cell) => [cell.subarray(0, -1)], /record 2/, "Corrupt"],
  ["a long cell", (cell) => [Buffer.concat([cell, cell])], /record 2/, "Corrupt"],
  ["a part too many", (cell) => [cell, cell.with(2, 1)], /no record has/, "Corrupt"],
  ["a trailer of NaN", (cell) => [cell.fill(0xff, cell.length - TRAILER_BYTES)], /record 2/, "Corrupt"],
])("verify finds %s", async (_what, forge, message, search) => {
  const problems = [{ file: "meanings", message: expect.stringMatching(message) }];
  expect(await afterForging(forge)).toMatchObject({ problems, search });
});

const byte = fc.oneof(fc.constantFrom(0, 1, 0x7f, 0x80, 0xff), fc.nat(255));
const patches = listOf(fc.tuple(fc.integer({ min: -TRAILER_BYTES, max: 4 }), byte), 4, 1);
const settings = fc.record({
  dimensions: fc.constantFrom(5, 5, 40, 4100),
  metric: fc.constantFrom("cosine", "dot", "l2"),
});

function checkMangledCells(runs) {
  return checkProperty(
    runs,
    patches,
    fc.option(fc.integer({ min: 2, max: 30 }), { freq: 2 }),
    settings,
    async (patches, length, settings) => {
      let isChanged = false;
      const { problems, ...calls } = await afterForging((cell) => {
        const forged = patches
          .reduce((bytes, [at, value]) => bytes.with(at, value), cell)
          .subarray(0, length ?? undefined);
        isChanged = !cell.equals(forged);
        return [forged];
      }, settings);
      expect(problems.length > 0).toBe(isChanged);
      for (const outcome of Object.values(calls)) expect(["answered", "Corrupt"]).toContain(outcome);
    },
  );
}

test("a mangled cell crashes nothing, and verify finds it", () => checkMangledCells(25));

test("nor do many more", { tags: ["slow"] }, () => checkMangledCells(300));
