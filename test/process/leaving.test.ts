/** @module-tag slow */

import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { startDaemon, TestDaemon } from "../support/daemon.ts";
import { ENDLESS_READ, prepareEndlessRead, untilReading } from "../support/long-calls.ts";
import { brief, RawDaemon, request, startRawDaemon } from "../support/raw-daemon.ts";
import { scratchDirectory } from "../support/scratch.ts";
import { eventually, isRunning, LEAVE_MS, millisecondsFor, preload } from "../support/waiting.ts";
import { insertKey, keysOf, outcomeOf, ROLES, startPair, startWindows } from "../support/windows.ts";

const lockNames = (directory) => readdirSync(directory).filter((name) => name.startsWith(".sectord-lock"));

function startIdleProcess() {
  const child = spawn(process.execPath, ["-e", "process.stdin.resume()"]);
  onTestFinished(() => child.kill("SIGKILL"));
  return child;
}

test.each(["SIGTERM", "SIGINT"])("%s ends a long call, closes the store and exits 0", async (signal) => {
  const [daemon, observer] = await startWindows(2);
  await prepareEndlessRead(daemon);
  await insertKey(daemon, "kept");
  const long = outcomeOf(daemon.call(...ENDLESS_READ));
  await untilReading(observer);
  await observer.close();
  daemon.process.kill(signal);
  expect(await millisecondsFor(daemon.exited)).toBeLessThan(LEAVE_MS);
  expect([await daemon.exited, await long, daemon.stderr]).toEqual([0, "RequestCancelled", ""]);
  expect(lockNames(daemon.directory)).toEqual([]);

  const next = await startDaemon(daemon.directory);
  expect(await next.call("key/attach", { file: "keys" })).toMatchObject({ activeKeys: 1 });
});

test.each([
  ["initialize", (processId) => [[], { processId }]],
  ["--clientProcessId", (processId) => [[`--clientProcessId=${processId}`], {}]],
])("it leaves when the process named by %s dies", async (_, name) => {
  const client = startIdleProcess();
  const [args, params] = name(client.pid);
  const daemon = new TestDaemon(scratchDirectory(), { args });
  await daemon.call("initialize", params);
  expect(await daemon.call("store/list")).toEqual([]);
  client.kill("SIGKILL");
  expect(await millisecondsFor(daemon.exited)).toBeLessThan(LEAVE_MS);
  expect(await daemon.exited).toBe(0);
});

test("it leaves when its parent dies, though another process keeps its input open", async () => {
  const parent = `require("child_process").spawn(process.argv[1], process.argv.slice(2), { stdio: "inherit" })`;
  const daemon = await startDaemon(scratchDirectory(), { launcher: [process.execPath, "-e", parent] });
  const { ownerProcessId } = await daemon.call("store/stats");
  const holder = spawn(process.execPath, ["-e", "process.stdin.resume()"], {
    stdio: ["pipe", daemon.process.stdin, "ignore"],
  });
  onTestFinished(() => holder.kill("SIGKILL"));
  await once(holder, "spawn");

  daemon.process.kill("SIGKILL");
  const gone = eventually(() => expect(isRunning(ownerProcessId)).toBe(false));
  expect(await millisecondsFor(gone)).toBeLessThan(LEAVE_MS);
  expect(lockNames(daemon.directory)).toEqual([]);
});

test("it leaves when nobody can read its output", async () => {
  const daemon = await startRawDaemon();
  daemon.process.stdout.destroy();
  daemon.send(request(1, "store/list"));
  expect(await daemon.exited).toBe(0);
  expect(daemon.stderr).toBe("");
});

test.runIf(existsSync("/dev/full"))("answers lost to a full disk are reported, with status 1", async () => {
  const daemon = new TestDaemon(scratchDirectory(), { launcher: ["sh", "-c", 'exec "$@" > /dev/full', "sh"] });
  daemon.send({ id: 1, method: "initialize" });
  expect(await daemon.exited).toBe(1);
  expect(daemon.stderr).toContain("ENOSPC");
});

test.each(ROLES)("a program that hangs up on the %s loses a long read, but not the write behind it", async (role) => {
  const directory = scratchDirectory();
  const first = role === "owner" ? await startRawDaemon({ args: [directory] }) : undefined;
  const other = await startDaemon(directory);
  const daemon = first ?? (await startRawDaemon({ args: [directory] }));
  await prepareEndlessRead(other);
  daemon.send(request(1, ...ENDLESS_READ), request(2, "index/insert", { file: "names", lr: 1, value: "last" }));
  await untilReading(other);
  const finished = daemon.finish();
  expect(await millisecondsFor(finished)).toBeLessThan(LEAVE_MS);
  expect((await finished).messages.map(brief)).toEqual([
    [1, "RequestCancelled"],
    [2, true],
  ]);
  expect(await other.call("index/count", { file: "names", match: { eq: "last" } })).toBe(1);
});

test.each(ROLES)("the %s does not sit out another's transaction once its input has ended", async (role) => {
  const [leaving, holder] = await startPair(role);
  await holder.call("transaction/begin");
  const writes = ["a", "b", "c"].map((key) => outcomeOf(insertKey(leaving, key)));
  expect(await millisecondsFor(leaving.close())).toBeLessThan(LEAVE_MS);
  expect(await Promise.all(writes)).toEqual(["Busy", "Busy", "Busy"]);
  await holder.call("transaction/rollback");
  expect(await keysOf(holder)).toEqual([]);
});

test("a follower does not wait for a paused owner once its input has ended", async () => {
  const [owner] = await startWindows(1);
  const follower = await startRawDaemon({ args: [owner.directory] });
  const starter = new RawDaemon({ args: [owner.directory] });
  await starter.ask(request(1, "store/list"));
  owner.process.kill("SIGSTOP");
  follower.send(request(1, "store/deleteFile", { file: "keys" }), request(2, "store/list"));
  starter.send(request(1, "initialize"));
  const finished = Promise.all([follower.finish(), starter.finish()]);
  expect(await millisecondsFor(finished)).toBeLessThan(LEAVE_MS);
  expect((await finished).map(({ messages }) => messages.map(brief))).toEqual([
    [
      [1, "OutcomeUnknown"],
      [2, "RequestCancelled"],
    ],
    [[1, "RequestCancelled"]],
  ]);
  expect((await finished).map(({ status }) => status)).toEqual([1, 1]);
});

test("a follower whose input has ended waits for an owner that is only busy", async () => {
  const nodeArgs = preload(`
    const { parse } = JSON;
    JSON.parse = (text) => {
      if (text.includes("slow key")) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2500);
      return parse(text);
    };`);
  const [owner] = await startWindows(1, { nodeArgs });
  const follower = await startRawDaemon({ args: [owner.directory] });
  await follower.ask(request(1, "key/attach", { file: "keys" }));
  follower.send(request(2, "key/insert", { file: "keys", key: "slow key" }));
  const { status, messages } = await follower.finish();
  expect([status, messages.map(brief), await keysOf(owner)]).toEqual([0, [[2, true]], ["slow key"]]);
});
