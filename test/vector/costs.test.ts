import { expect, test, vi } from "vitest";
import { BlockReader } from "../../src/files/record-file/block-reader.ts";
import { RecordFile } from "../../src/files/record-file/record-file.ts";
import { Nearest } from "../../src/files/vector/nearest.ts";
import { VectorField } from "../../src/files/vector/vector-value.ts";
import { MessageBudget } from "../../src/server/wire/message-budget.ts";
import { runAtOnce } from "../../src/storage/task.ts";
import { SeededRandom } from "../support/seeded-random.ts";
import { meanings, notes, packed, randomVector, withIndex } from "./support.ts";

const dimensions = 1000;
const COUNT = 1000;
const VECTORS_IN_A_LEAF = 7;

const random = new SeededRandom(1);
const queries = random.list(2, () => Float32Array.from(randomVector(random, dimensions)));
const records = random.list(COUNT, () => ({ embedding: packed(randomVector(random, dimensions)) }));

function searchTask(store, query, among) {
  const { files } = store.host.store;
  const reader = new BlockReader(new RecordFile(files.get("notes")));
  return new Nearest(files.get("meanings"), reader, query, { among }, new MessageBudget()).best(10);
}

test("a search reads few records, skips leaves that a filter rules out, and shares its time", () =>
  withIndex(records, { dimensions }, async (search, store) => {
    const reads = vi.spyOn(VectorField.prototype, "read");
    const alone = queries.map((query) => runAtOnce(searchTask(store, query)));
    expect(reads.mock.calls.length / queries.length).toBeLessThan(30);

    const leafReads = vi.spyOn(store.host.store.files.get("meanings").sectors, "readOnce");
    expect(runAtOnce(searchTask(store, queries[0], [5, 500, 501, 2000]))).toHaveLength(3);
    expect(leafReads.mock.calls.length).toBeLessThanOrEqual(4);

    // Two searches that take turns at every pause use one workspace.
    const tasks = queries.map((query) => searchTask(store, query));
    const answers = [];
    while (!answers[0] || !answers[1]) {
      for (const [number, task] of tasks.entries()) {
        leafReads.mockClear();
        answers[number] ??= task.next().value;
        expect(leafReads.mock.calls.length).toBeLessThan(0.8 * (COUNT / VECTORS_IN_A_LEAF));
      }
    }
    expect(answers).toEqual(alone);

    const token = { isCancellationRequested: false };
    const now = performance.now();
    vi.spyOn(performance, "now").mockImplementation(() => {
      token.isCancellationRequested = leafReads.mock.calls.length > 0;
      return now + leafReads.mock.calls.length;
    });
    leafReads.mockClear();
    reads.mockClear();
    const cancelled = store.call("vector/search", { ...meanings, vector: packed(queries[0]) }, token);
    await expect(cancelled).rejects.toMatchObject({ name: "RequestCancelled" });
    expect(reads).not.toHaveBeenCalled();
    vi.restoreAllMocks();
    expect(await search(packed(queries[0]))).toMatchObject(alone[0]);
  }));

test("its size levels off under edits", { tags: ["slow"] }, () =>
  withIndex(records, { dimensions }, async (_search, store) => {
    const ids = random.list(COUNT, (n) => n + 1);
    const sizes = [];
    for (let round = 0; round < 40; round++) {
      const calls = random.list(200, (n) => {
        const [at, record] = [random.below(COUNT), random.pick(records)];
        if (n % 2) return [{ method: "vfile/restore", params: { ...notes, rid: ids[at], record } }];
        const gone = { method: "vfile/delete", params: { ...notes, rid: ids[at] } };
        ids[at] = COUNT + 1 + 200 * round + n;
        return [gone, { method: "vfile/insert", params: { ...notes, rid: ids[at], record } }];
      });
      await store.call("store/batch", { calls: calls.flat() });
      await store.call("store/checkpoint");
      sizes.push((await store.call("store/inspect", meanings)).sizeBytes);
    }
    expect(Math.max(...sizes.slice(25))).toBeLessThan(1.1 * Math.max(...sizes.slice(0, 25)));
    expect(Math.max(...sizes)).toBeLessThan(4 * COUNT * dimensions);
  }),
);
