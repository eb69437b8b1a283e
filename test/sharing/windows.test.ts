/** @module-tag slow */

import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { startDaemon } from "../support/daemon.ts";
import { ENDLESS_READ, prepareEndlessRead, untilReading } from "../support/long-calls.ts";
import { request, startRawDaemon } from "../support/raw-daemon.ts";
import { scratchDirectory } from "../support/scratch.ts";
import { eventually } from "../support/waiting.ts";
import { insertKey, keysOf, outcomeOf, ownerOf, startWindows } from "../support/windows.ts";

test("each window has its own attachments and handles, which go with it", async () => {
  const [owner, first, second] = await startWindows(3);
  await first.call("key/detach", { file: "keys" });
  await expect(keysOf(first)).rejects.toMatchObject({ code: 1003, data: { name: "NotAttached", file: "keys" } });
  expect([await keysOf(owner), await keysOf(second)]).toEqual([[], []]);

  await prepareEndlessRead(owner);
  const cursor = await first.call("cursor/open", { file: "names" });
  await first.call("cursor/last", { cursor });
  expect(await outcomeOf(second.call("cursor/current", { cursor }))).toBe("UnknownHandle");
  expect(await second.call("cursor/open", { file: "names" })).toBe(cursor);
  expect(await second.call("cursor/first", { cursor })).toEqual({ lr: 1, value: "name0" });
  expect(await first.call("cursor/current", { cursor })).toEqual({ lr: 10_000, value: "name9999" });
  expect(await owner.call("store/stats")).toMatchObject({ connections: 3, cursors: 2 });

  await first.close();
  await second.kill();
  await eventually(async () => expect(await owner.call("store/stats")).toMatchObject({ connections: 1, cursors: 0 }));
});

test("others go on beside a window that is in an endless call or paused, and its call ends with it", async () => {
  const [owner, busy, paused] = await startWindows(3);
  await prepareEndlessRead(owner);
  await paused.call("store/watch");
  paused.process.kill("SIGSTOP");
  const long = outcomeOf(busy.call(...ENDLESS_READ));
  await untilReading(owner);
  for (let n = 0; n < 10; n++) expect(await insertKey(owner, `k${n}`)).toBe(true);
  await busy.kill();
  expect(await long).toBe("DaemonEnded");
  await eventually(async () => expect((await owner.call("store/stats")).connections).toBe(2));

  expect(await owner.close()).toBe(0);
  paused.process.kill("SIGCONT");
  expect(await keysOf(paused)).toHaveLength(10);
  expect(await ownerOf(paused)).toBe(paused.process.pid);
});

test("a follower's relative paths are its own, and its progress reaches it", async () => {
  const owner = await startDaemon();
  const cwd = scratchDirectory();
  const follower = await startRawDaemon({ args: [owner.directory], cwd });
  follower.send(request(1, "store/backup", { directory: "copy", workDoneToken: "t" }));
  const { messages } = await follower.finish();
  expect(messages.pop()).toMatchObject({ id: 1, result: null });
  expect([messages[0], messages.at(-1)].map(({ params }) => params.value.kind)).toEqual(["begin", "end"]);
  expect([existsSync(join(cwd, "copy")), owner.notifications]).toEqual([true, []]);
});

test("a batch that moves a cursor very often sends the follower one change, not each", async () => {
  const owner = await startDaemon();
  const follower = await startDaemon(owner.directory);
  await owner.call("index/create", { file: "index", valueType: "string" });
  await owner.call("index/insert", { file: "index", lr: 1, value: "\0".repeat(1024) });
  const cursor = await follower.call("cursor/open", { file: "index" });
  const move = (method) => ({ method, params: { cursor } });
  const calls = [...Array(70_000).fill(move("cursor/invalidate")), move("cursor/first")];
  expect(await follower.call("store/batch", { calls })).toHaveLength(70_001);
  await owner.kill();
  expect((await follower.call("cursor/current", { cursor })).lr).toBe(1);
});
