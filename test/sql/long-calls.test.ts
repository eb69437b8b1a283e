import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { startDaemon } from "../support/daemon.ts";
import { assertSound, openInMemory, ROOMY } from "../support/memory-store.ts";

const file = "chain";
const COUNT = 10_000;
const links = (shift) => Array.from({ length: COUNT }, (_, n) => ({ from: n + shift, to: n + 1, weight: shift }));
const walk = { file, field: "to", where: { from: 0 }, repeat: { on: "from" } };
const reached = { to: { in: walk } };

let store;
beforeAll(async () => {
  store = await openInMemory(ROOMY);
  await store.call("vfile/define", { file, key: "from", indexes: ["weight"] });
  await store.call("vfile/put", { file, records: links(0) });
});
afterAll(() => store.closeStore());

const MANY_PAUSES = 3;

/** The runner looks at the token when a call starts, and at each pause. This one is cancelled only after some pauses. */
function cancelledLater() {
  // Every time slice is over at once, so the number of pauses does not depend on the machine.
  let now = performance.now();
  const clock = vi.spyOn(performance, "now").mockImplementation(() => (now += 5));
  onTestFinished(() => clock.mockRestore());
  let looks = 0;
  return {
    get isCancellationRequested() {
      return ++looks > MANY_PAUSES;
    },
  };
}

test.each([
  ["a put", "put", { records: links(COUNT / 2) }],
  ["a put without an index", "put", { records: links(COUNT / 2), key: "to", merge: true }],
  ["an update", "updateWhere", { where: { weight: 0 }, add: { weight: 1, from: 1 } }],
  ["a define", "define", { key: "to", indexes: [{ fields: ["from", "to"] }], version: 2 }],
  ["a delete by a walk", "deleteWhere", { where: reached }],
  ["a walk", "count", { where: reached }],
  ["an include", "query", { limit: COUNT, include: { next: { file, field: "from", from: "to" } } }],
  ["a group", "group", { by: ["from", "to"], totals: { total: { sum: "to" } }, orderBy: "total" }],
])("%s pauses, and changes nothing if it is cancelled then", async (_name, method, params) => {
  const state = () =>
    Promise.all([
      store.call("vfile/info", { file }),
      store.call("index/count", { file: "chain-by-weight", match: { eq: 0 } }),
    ]);
  const before = await state();
  const call = store.call(`vfile/${method}`, { file, ...params }, cancelledLater());
  await expect(call).rejects.toMatchObject({ name: "RequestCancelled" });
  expect(await state()).toEqual(before);
});

test("the store is sound after those, and a walk without a depth ends", async () => {
  await assertSound(store);
  const where = { to: { in: { ...walk, where: { from: COUNT - 300 } } } };
  expect(await store.call("vfile/count", { file, where })).toBe(300);
});

test("values that would fill the heap meet a limit, and a write of as many does not", { tags: ["slow"] }, async () => {
  const daemon = await startDaemon(undefined, { nodeArgs: ["--max-old-space-size=96"], args: ["--cache-mb", "8"] });
  await daemon.call("vfile/define", { file, key: "from" });
  for (let start = 0; start < 4000; start += 100) {
    const records = Array.from({ length: 100 }, (_, n) => ({
      from: start + n,
      to: String(start + n).padEnd(50_000, "x"),
      kind: 1,
    }));
    await daemon.call("vfile/put", { file, records });
  }
  for (const [method, params] of [
    ["count", { where: { to: { in: { file, field: "to" } } } }],
    ["deleteWhere", { where: { to: { in: { ...walk, where: { kind: 1 } } } } }],
    ["group", { by: ["to", "kind"], orderBy: "count", limit: 1 }],
    ["group", { by: "from", totals: { last: { max: "to" } }, orderBy: "last", limit: 1 }],
    ["query", { select: ["from"], include: { all: { file, field: "kind", from: "kind" } } }],
  ]) {
    const refusal = { name: "LimitExceeded", data: { limit: expect.any(String) } };
    await expect(daemon.call(`vfile/${method}`, { file, ...params }), JSON.stringify(params)).rejects.toMatchObject(
      refusal,
    );
  }
  expect(await daemon.call("vfile/updateWhere", { file, where: { kind: 1 }, add: { from: 1 } })).toBe(4000);
  const records = Array.from({ length: 4000 }, (_, n) => ({ from: n + 1, kind: 2 }));
  expect(await daemon.call("vfile/put", { file, records, merge: true })).toHaveLength(4000);
});
