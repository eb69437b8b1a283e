/** @module-tag slow */

import { expect, test } from "vitest";
import { startDaemon } from "../support/daemon.ts";
import { ENDLESS_READ, prepareEndlessRead, untilReading } from "../support/long-calls.ts";
import { eventually } from "../support/waiting.ts";
import { insertKey, keysOf, outcomeOf, ROLES, startPair } from "../support/windows.ts";

const progressOf = (daemon, token) =>
  daemon.notifications.filter(({ params }) => params.token === token).map(({ params }) => params.value);

test("scans, verify and compact can be cancelled once they run, and report progress", async () => {
  const daemon = await startDaemon();
  const file = "records";
  await daemon.call("vfile/create", { file, encoding: "json" });
  await daemon.call("vfile/append", { file, records: Array.from({ length: 60_000 }, (_, n) => ({ n })) });

  // Each record is put to every branch, so the scan outlasts many time slices on any machine.
  const scan = { file, where: { $or: Array.from({ length: 500 }, (_, n) => ({ n: { lt: -n } })) } };
  // The call may finish before a starved test gets to cancel it, so each is tried until the cancellation lands.
  for (const [method, params] of [
    ["vfile/count", scan],
    ["vfile/query", scan],
    ["vfile/deleteWhere", scan],
    ["vfile/replaceWhere", { ...scan, records: [] }],
  ]) {
    await eventually(async () => {
      daemon.process.stdin.cork();
      const [before, outcome] = [daemon.call("store/list"), outcomeOf(daemon.call(method, params))];
      daemon.process.stdin.uncork();
      await before;
      daemon.cancel();
      expect(await outcome).toBe("RequestCancelled");
    });
  }
  for (const method of ["store/verify", "store/compact"]) {
    await eventually(async () => {
      const workDoneToken = daemon.lastId;
      const outcome = outcomeOf(daemon.call(method, { workDoneToken }));
      while (progressOf(daemon, workDoneToken).length < 2) await new Promise((resolve) => setImmediate(resolve));
      daemon.cancel();
      expect(await outcome).toBe("RequestCancelled");
      expect(progressOf(daemon, workDoneToken).at(-1)).toEqual({ kind: "end" });
    });
  }

  expect(await daemon.call("store/verify", { workDoneToken: "whole" })).toEqual({ ok: true, problems: [] });
  const progress = progressOf(daemon, "whole");
  expect(progress.map(({ kind }) => kind).join(" ")).toMatch(/^begin( report)+ end$/);
  const percentages = progress.slice(0, -1).map(({ percentage }) => percentage);
  expect(percentages).toEqual([...new Set(percentages)].sort((a, b) => a - b));
  expect(await daemon.call("vfile/count", { file })).toBe(60_000);
});

test.each(ROLES)("the %s's client cancels a long call, and a waiting one, with 3,500 requests behind", async (role) => {
  const [window, other] = await startPair(role);
  await prepareEndlessRead(window);
  const long = outcomeOf(window.call(...ENDLESS_READ));
  const longId = window.lastId;
  await untilReading(other);
  const keys = Array.from({ length: 3500 }, (_, n) => `k${n}`);
  const inserts = keys.map((key) => outcomeOf(insertKey(window, key)));
  expect(await insertKey(other, "meanwhile")).toBe(true);

  const dropped = [5, 3000];
  for (const n of dropped) window.cancel(longId + 1 + n);
  window.cancel(longId);
  expect(await long).toBe("RequestCancelled");
  expect(await Promise.all(inserts)).toEqual(keys.map((_, n) => (dropped.includes(n) ? "RequestCancelled" : true)));
  expect(await keysOf(other)).toEqual([...keys.filter((_, n) => !dropped.includes(n)), "meanwhile"].sort());
});

test("a cancelled write changes nothing, and a late cancellation does not hit a reused id", async () => {
  const [window, other] = await startPair("owner");
  await prepareEndlessRead(window);
  const [method, { calls }] = ENDLESS_READ;
  const insert = { method: "key/insert", params: { file: "keys", key: "undone" } };
  const outcome = outcomeOf(window.call(method, { calls: [insert, ...calls] }));
  await untilReading(other);
  window.cancel();
  expect(await outcome).toBe("RequestCancelled");

  window.cancel();
  window.lastId--;
  expect(await insertKey(window, "kept")).toBe(true);
  expect(await keysOf(other)).toEqual(["kept"]);
});
