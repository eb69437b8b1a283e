import { expect, test } from "vitest";
import { EVERYTHING } from "../../src/files/pairs/ranges.ts";
import { Groups } from "../../src/files/query/groups.ts";
import { Matches } from "../../src/files/query/matches.ts";
import { MAX_HELD_VALUES, WorkingMemory } from "../../src/files/query/working-memory.ts";
import { runAtOnce } from "../../src/storage/task.ts";
import { startDaemon } from "../support/daemon.ts";
import { withMemoryStore } from "../support/memory-store.ts";

const file = "records";

test("a subquery and a group stop at the limit on values, but a page of groups in value order holds few", () =>
  withMemoryStore(async (store) => {
    await store.call("vfile/create", { file, encoding: "json" });
    await store.call("vfile/append", { file, records: Array.from({ length: 1000 }, (_, n) => ({ n: -n })) });
    const withRoomFor = (count) => Object.assign(new WorkingMemory(), { values: MAX_HELD_VALUES - count });
    const matches = (where, memory) => runAtOnce(Matches.inFile(store.host.store.files, file, where, { memory }));
    const group = (orderBy) =>
      runAtOnce(
        new Groups(matches(), { by: "n", orderBy }, { ...EVERYTHING, limit: 1 }, withRoomFor(300)).find({
          spendOnEntries() {},
        }),
      );
    const where = { n: { in: { file, field: "n" } } };
    expect(runAtOnce(matches(where, withRoomFor(1000)).count())).toBe(1000);
    expect(() => matches(where, withRoomFor(999))).toThrow(/subquery.*limit of 4000000 values/);
    expect(group("value")).toEqual([{ value: -999, count: 1 }]);
    expect(() => group("count")).toThrow(/Grouping.*limit of 4000000 values/);
  }));

test("subqueries, groups, totals and includes are refused before they exhaust the heap", {
  tags: ["slow"],
}, async () => {
  const daemon = await startDaemon(undefined, {
    nodeArgs: ["--max-old-space-size=64"],
    args: ["--durability", "relaxed"],
  });
  await daemon.call("vfile/create", { file, encoding: "json" });
  for (let n = 0; n < 90; n++)
    await daemon.call("vfile/append", { file, records: [{ n, same: 1, text: `${n}`.padEnd(1_000_000, "x") }] });
  const all = { file, field: "same", from: "same" };
  for (const [method, params] of [
    ["vfile/count", { where: { n: { in: { file, field: "text" } } } }],
    ["vfile/group", { by: "text", orderBy: "count", limit: 1 }],
    ["vfile/group", { by: "n", totals: { last: { max: "text" } } }],
    ["vfile/query", { limit: 1, include: { all: { ...all, orderBy: "text" } } }],
  ]) {
    await expect(daemon.call(method, { file, ...params }), JSON.stringify(params)).rejects.toMatchObject({
      data: { limit: "heap" },
    });
  }
  // Included records go straight into the answer, so these run into the size of a message first.
  const same = { file, field: "text", from: "text" };
  for (const params of [
    { limit: 1, include: { all } },
    { select: [], include: { same } },
  ]) {
    await expect(daemon.call("vfile/query", { file, ...params })).rejects.toMatchObject({ data: { limit: "message" } });
  }
  expect(await daemon.call("vfile/count", { file })).toBe(90);
});
