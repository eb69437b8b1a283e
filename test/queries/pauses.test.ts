/** @module-tag slow */

// How much a call does between two chances to pause. The measures are taken from outside the engine's own count of cost.

import { afterEach, expect, test, vi } from "vitest";
import { EVERYTHING } from "../../src/files/pairs/ranges.ts";
import { Groups } from "../../src/files/query/groups.ts";
import { join } from "../../src/files/query/include.ts";
import { Matches } from "../../src/files/query/matches.ts";
import { Order } from "../../src/files/query/order.ts";
import { WorkingMemory } from "../../src/files/query/working-memory.ts";
import { BlockReader } from "../../src/files/record-file/block-reader.ts";
import { RecordFile } from "../../src/files/record-file/record-file.ts";
import { Projection } from "../../src/files/values/projection.ts";
import { foldText } from "../../src/files/values/unicode.ts";
import { RecordWriter } from "../../src/files/writing/record-writer.ts";
import { runTask } from "../../src/storage/task.ts";
import { createFile } from "../../src/store/definitions.ts";
import { ROOMY, withMemoryStore } from "../support/memory-store.ts";
import { load } from "./sectors-read.ts";
import { counting, workOf } from "./work-done.ts";

const file = "records";
/** Each of these takes a few milliseconds at most. */
const MOST_SECTORS = 4000;
const MOST_COMPARISONS = 25_000;

const restorers = [];
afterEach(() => {
  for (const restore of restorers.splice(0)) restore();
});

/** A mock would keep every call's arguments. */
function countCalls(holder, name) {
  const original = holder[name];
  let calls = 0;
  holder[name] = function (first, second) {
    calls++;
    return original.call(this, first, second);
  };
  restorers.push(() => Object.assign(holder, { [name]: original }));
  return () => calls;
}

function countCollations() {
  const original = Object.getOwnPropertyDescriptor(Intl.Collator.prototype, "compare");
  const counted = { get: original.get };
  const calls = countCalls(counted, "get");
  Object.defineProperty(Intl.Collator.prototype, "compare", counted);
  restorers.push(() => Object.defineProperty(Intl.Collator.prototype, "compare", original));
  return calls;
}

const sectorsOf =
  ({ cache }) =>
  () =>
    cache.hits + cache.misses;

/** Runs the task, and notes in `work` how much the measure rose in all, and at most between two pauses. */
function* watched(task, measure, work) {
  for (;;) {
    const before = measure();
    const step = task.next();
    work.most = Math.max(work.most ?? 0, measure() - before);
    work.total = (work.total ?? 0) + measure() - before;
    if (step.done) return step.value;
    yield step.value;
  }
}

const readerOf = (store) => new BlockReader(new RecordFile(store.files.get(file)));

function* idsOf(store, { where, orderBy }, page = EVERYTHING) {
  const matches = yield* Matches.of(store.files, readerOf(store), where);
  return yield* matches.page({ order: new Order(orderBy) }, page);
}

const withRecords = (count, recordAt, work) =>
  withMemoryStore(async (connection) => {
    await connection.call("vfile/create", { file, encoding: "json" });
    await load(connection, "vfile/append", file, "records", count, recordAt);
    await work(connection.host.store, connection);
  }, ROOMY);

const wordsOf = (n) => ({ words: Array.from({ length: 12_000 }, (_, word) => `w${word}-${n}`) });

test("writing, deleting and indexing records of many values pause inside a record", () =>
  withRecords(0, wordsOf, async (store, connection) => {
    const source = { file, field: "words" };
    await connection.call("index/create", { file: "words", source });
    const settings = { kind: "index", valueType: "any", maxLength: null, source, layout: "runs" };
    for (const change of [
      (transaction) => new RecordWriter(transaction, file).append([wordsOf(1), wordsOf(2)]),
      (transaction) => new RecordWriter(transaction, file).delete([1]),
      (transaction) => createFile(transaction, "again", settings, false, () => {}),
    ]) {
      const work = {};
      await runTask(store.write((transaction) => watched(change(transaction), sectorsOf(store), work)));
      expect(work.total).toBeGreaterThan(5 * MOST_SECTORS);
      expect(work.most).toBeLessThan(MOST_SECTORS);
    }
  }));

const ALL = { $rid: { gt: 0 } };
const PAIRINGS = [{}, { key: "name" }, { key: "name", merge: true }];
const symbols = (count, shift) => Array.from({ length: count }, (_, n) => ({ name: `n${n}`, line: n + shift }));

test.for(PAIRINGS)("a large replacement with %j pauses while it reads, pairs and writes", (options) =>
  withRecords(0, wordsOf, async (_store, connection) => {
    const count = 20_000;
    await connection.call("vfile/define", { file, indexes: ["name"] });
    await connection.call("vfile/append", { file, records: symbols(count, 0) });
    for (const [round, [holder, method]] of [
      [BlockReader.prototype, "record"],
      [Map.prototype, "get"],
      [RecordFile.prototype, "encode"],
    ].entries()) {
      const params = { file, where: ALL, records: symbols(count, round + 1), ...options };
      const { answer, total, most } = await counting(
        holder,
        method,
        () => 1,
        (measure) => workOf(connection, "vfile/replaceWhere", params, measure),
      );
      expect(answer.changed).toBe(count);
      expect(total, method).toBeGreaterThanOrEqual(count);
      expect(most, method).toBeLessThan(count / 4);
    }
  }),
);

test.for(PAIRINGS)("a replacement with %j pauses while it compares one huge record", (options) => {
  const record = () => ({ name: "a", items: Array.from({ length: 100_000 }, (_, n) => ({ n })) });
  return withRecords(1, record, async (_store, connection) => {
    const params = { file, where: ALL, records: [record()], ...options };
    // In this process the parameters are checked in one step, so the count begins with the search.
    const searches = vi.spyOn(Matches, "of");
    const amountOf = () => Math.sign(searches.mock.calls.length);
    const { answer, total, most } = await counting(Array, "isArray", amountOf, (measure) =>
      workOf(connection, "vfile/replaceWhere", params, measure),
    );
    expect(answer).toEqual({ rids: [1], added: 0, changed: 0, removed: 0 });
    expect(total).toBeGreaterThanOrEqual(100_000);
    expect(most).toBeLessThan(total / 5);
  });
});

test.for(PAIRINGS)("a replacement with %j that is cancelled at any stage changes nothing", (options) =>
  withRecords(0, wordsOf, async (_store, connection) => {
    await connection.call("vfile/define", { file, indexes: ["name", "line"], text: { fields: ["name"] } });
    await connection.call("vfile/append", { file, records: symbols(4000, 0) });
    const contents = () => connection.call("vfile/query", { file, limit: 10_000 });
    const before = await contents();
    const params = { file, where: ALL, records: symbols(5000, 1).slice(500), ...options };
    const cancelAt = (pause) => {
      const token = { isCancellationRequested: false };
      let pauses = 0;
      const giveWay = async () => Object.assign(token, { isCancellationRequested: ++pauses > pause });
      connection.session.slice = { isOver: true, giveWay };
      return connection.call("vfile/replaceWhere", params, token);
    };
    await connection.call("transaction/begin");
    const { pauses } = await workOf(connection, "vfile/replaceWhere", params);
    await connection.call("transaction/rollback");
    expect(pauses).toBeGreaterThan(20);

    const { slice } = connection.session;
    for (const share of [0.1, 0.3, 0.5, 0.7, 0.9]) {
      await expect(cancelAt(share * pauses)).rejects.toMatchObject({ name: "RequestCancelled" });
      connection.session.slice = slice;
      expect(await contents()).toEqual(before);
    }
  }),
);

test("the last page under an unindexed order pauses inside the sort", () =>
  withRecords(
    20_000,
    (n) => ({ rank: String((n * 7919) % 20_000) }),
    async (store) => {
      const work = {};
      const page = { offset: 19_999, limit: 1, reverse: false };
      const task = watched(idsOf(store, { orderBy: { field: "rank", numeric: true } }, page), countCollations(), work);
      expect((await runTask(task)).map((rid) => ((rid - 1) * 7919) % 20_000)).toEqual([19_999]);
      expect(work.total).toBeGreaterThan(5 * MOST_COMPARISONS);
      expect(work.most).toBeLessThan(MOST_COMPARISONS);
    },
  ));

test("a huge $or pauses inside a record", () =>
  withRecords(1, wordsOf, async (store) => {
    const work = {};
    const where = { $or: Array.from({ length: 30 }, (_, n) => ({ words: { endsWith: n === 29 ? "9-0" : `x${n}` } })) };
    expect(await runTask(watched(idsOf(store, { where }), countCalls(String.prototype, "endsWith"), work))).toEqual([
      1,
    ]);
    expect(work.total).toBeGreaterThan(5 * MOST_COMPARISONS);
    expect(work.most).toBeLessThan(MOST_COMPARISONS);
  }));

test("select and a sort key pause inside a record", () =>
  withRecords(
    1,
    () => ({ items: Array.from({ length: 40_000 }, (_, n) => ({ n: `N${n}` })) }),
    async (store) => {
      const [selecting, sorting] = [{}, {}];
      await runTask(
        watched(readerOf(store).record(1, new Projection(["items.n"])), countCalls(Set.prototype, "has"), selecting),
      );
      const orderBy = [{ field: "items.n", ignoreCase: true }];
      await runTask(watched(idsOf(store, { orderBy }), countCalls(String.prototype, "toLowerCase"), sorting));
      for (const { total, most } of [selecting, sorting]) {
        expect(total).toBeGreaterThanOrEqual(40_000);
        expect(most).toBeLessThan(5000);
      }
    },
  ));

test("a long run of marks is broken up before it is normalized, which takes quadratic time", () => {
  const marks = "\u0301\u0323".repeat(100);
  expect(foldText(`a${marks}b`, { ignoreAccents: true })).toBe("ab");
  expect(foldText(`1${marks}`, { ignoreAccents: true })).not.toMatch(/[\u0301\u0323]{31}/);
});

test("16,000 branches with a condition beside them cost each record a few look-ups, and pause while hashed", () =>
  withRecords(
    20_000,
    (n) => ({ number: n, name: `n${n % 2}` }),
    async (store, connection) => {
      await connection.call("index/create", { file: "numbers", source: { file, field: "number" } });
      const branches = Array.from({ length: 16_000 }, (_, n) => ({ number: { eq: n } }));
      // Without a branch on another field, they would be one `in`.
      const where = { name: { eq: "n1" }, $or: [...branches, { name: { eq: "none" } }] };
      const work = {};
      expect(await runTask(watched(idsOf(store, { where }), countCalls(Map.prototype, "get"), work))).toHaveLength(
        8000,
      );
      expect(work.total).toBeGreaterThan(16_000);
      expect(work.total).toBeLessThan(10 * 16_000);
      expect(work.most).toBeLessThan(5000);
    },
  ));

test("a walk, an include and a group pause inside a record", { tags: ["slow"] }, () =>
  withRecords(
    2,
    () => ({ id: 1, words: Array.from({ length: 40_000 }, (_, n) => n) }),
    async (store) => {
      const memory = new WorkingMemory();
      const budget = { spendOnEntries() {} };
      const matches = await runTask(Matches.of(store.files, readerOf(store)));
      const where = { id: { in: { file, field: "words", repeat: { on: "words" } } } };
      const entries = { reader: readerOf(store), ids: [1, 2], expect() {} };
      for (const [task, holder, method] of [
        [idsOf(store, { where }), Set.prototype, "has"],
        [join(store.files, entries, "same", { file, field: "words", from: "words" }, memory), Map.prototype, "get"],
        [new Groups(matches, { by: "words", orderBy: "count" }, EVERYTHING, memory).find(budget), Map.prototype, "get"],
      ]) {
        const work = {};
        await runTask(watched(task, countCalls(holder, method), work));
        expect(work.total).toBeGreaterThanOrEqual(80_000);
        expect(work.most).toBeLessThan(MOST_COMPARISONS);
      }
    },
  ),
);
