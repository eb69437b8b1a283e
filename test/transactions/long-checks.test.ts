// Checking a large request gives way to other connections, and must not let a later request get ahead of it.

import { expect, onTestFinished, test, vi } from "vitest";
import { contentsOf, insert, openWindow } from "../support/in-process-daemon.ts";
import { openInMemory } from "../support/memory-store.ts";
import { scratchDirectory } from "../support/scratch.ts";
import { ROLES } from "../support/windows.ts";

const LENGTH = 5000;
const COUNT = { method: "key/count", params: { file: "keys" } };
const batchEndingIn = ([method, params]) => [
  "store/batch",
  { calls: [...Array(LENGTH).fill(COUNT), { method, params }] },
];

/** Makes every offer of a pause count. */
function hurryTheClock() {
  let now = performance.now();
  const clock = vi.spyOn(performance, "now").mockImplementation(() => (now += 4));
  onTestFinished(() => clock.mockRestore());
}

test.each([
  ["a batch", batchEndingIn(["key/count", {}])],
  ["an $or", ["vfile/count", { file: "r", where: { $or: [...Array(LENGTH).fill({ a: { eq: 1 } }), 1] } }]],
])("the check of %s gives way, and can be cancelled", async (_, [method, params]) => {
  const connection = await openInMemory();
  onTestFinished(() => connection.closeStore());
  hurryTheClock();
  let outcome: string | undefined;
  connection.call(method, params).catch((error) => {
    outcome = error.name;
  });
  let turns = 0;
  for (; !outcome; turns++) await new Promise(setImmediate);
  expect(outcome).toBe("InvalidParams");
  expect(turns).toBeGreaterThan(3);

  const token = { isCancellationRequested: false };
  const call = connection.call(method, params, token);
  token.isCancellationRequested = true;
  await expect(call).rejects.toMatchObject({ name: "RequestCancelled" });
});

async function openPair(role) {
  const directory = scratchDirectory();
  const windows = [];
  for (const _ of ROLES) windows.push(await openWindow(directory, { busyTimeoutMs: 5 }));
  onTestFinished(async () => {
    for (const window of windows.toReversed()) await window.close();
  });
  hurryTheClock();
  return role === "owner" ? windows : windows.toReversed();
}

test.each(ROLES)("in the %s, requests keep their order and their transaction behind a long check", async (role) => {
  const [subject] = await openPair(role);
  const outcomes = await subject.pipeline(
    batchEndingIn(insert("first")),
    insert("first"),
    batchEndingIn(["key/count", {}]),
    ["transaction/begin"],
    batchEndingIn(insert("undone")),
    batchEndingIn(insert("undone")),
    ["transaction/rollback"],
  );
  const ends = outcomes.map((outcome) => (Array.isArray(outcome) ? outcome.at(-1) : outcome));
  expect(ends).toEqual([true, false, "InvalidParams", null, true, false, null]);
  expect(await contentsOf(subject)).toEqual(["first"]);
});

test.each(ROLES)("in the %s, a write with a long check is refused behind a begin that failed", async (role) => {
  const [subject, other] = await openPair(role);
  await other.call("transaction/begin");
  expect(await subject.pipeline(["transaction/begin"], batchEndingIn(insert("stray")))).toEqual(["Busy", "Busy"]);
  expect(subject.lastError.message).toMatch(/behind a transaction\/begin that failed/);
});
