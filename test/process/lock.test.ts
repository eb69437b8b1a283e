/** @module-tag slow */

import {
  chmodSync,
  chownSync,
  copyFileSync,
  mkdirSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { Socket } from "node:net";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { StoreLock } from "../../src/storage/lock.ts";
import { DAEMON_PATH, startDaemon, TestDaemon } from "../support/daemon.ts";
import { scratchDirectory } from "../support/scratch.ts";
import { eventually, fastClock, preload } from "../support/waiting.ts";
import { insertKey, keysOf, outcomeOf, ownerOf, startWindows } from "../support/windows.ts";

const socketsIn = (directory) =>
  readdirSync(directory)
    .map((name) => join(directory, name))
    .filter((path) => statSync(path).isSocket());

const refusalOf = (directory, options) => new TestDaemon(directory, options).call("initialize").catch((error) => error);

test("the lock is free at the first try after SIGKILL, and the dead socket is cleared away", async () => {
  const daemon = await startDaemon();
  const [dead] = socketsIn(daemon.directory);
  await daemon.kill();
  const lock = await StoreLock.acquire(daemon.directory);
  expect(lock).toBeInstanceOf(StoreLock);
  expect(socketsIn(daemon.directory)).not.toContain(dead);
  lock.release();
  expect(socketsIn(daemon.directory)).toEqual([]);
});

test("a paused holder keeps the lock, even once its socket takes no more connections", async () => {
  const [owner] = await startWindows(1);
  owner.process.kill("SIGSTOP");
  const refused = { name: "StoreLocked", message: expect.stringContaining("does not answer") };
  expect(await refusalOf(owner.directory, { nodeArgs: fastClock(50) })).toMatchObject(refused);
  for (let attempt = 0; attempt < 600; attempt++) {
    const outcome = await StoreLock.acquire(owner.directory).catch((error) => error);
    if (outcome instanceof Socket) outcome.destroy();
    else if (outcome) expect(outcome).toMatchObject(refused);
  }
  owner.process.kill("SIGCONT");
  expect(await insertKey(owner, "resumed")).toBe(true);
  await eventually(async () => expect(await ownerOf(await startDaemon(owner.directory))).toBe(owner.process.pid));
});

test("a store has one owner by every path: long, linked or roundabout", async () => {
  const root = scratchDirectory();
  const long = join(root, "é".repeat(100), "x".repeat(200));
  const owner = await startDaemon(long);
  symlinkSync(long, join(root, "link"));
  const others = await Promise.all(
    [long, join(root, "link"), `${long}/../${"x".repeat(200)}/`].map((path) => startDaemon(path)),
  );
  expect(await Promise.all(others.map(ownerOf))).toEqual(Array(3).fill(owner.process.pid));
  expect(socketsIn(long)).toHaveLength(1);

  await owner.kill();
  expect(new Set(await Promise.all(others.map(ownerOf))).size).toBe(1);
  expect(readdirSync(root).sort()).toEqual(["link", "é".repeat(100)]);
});

test("of many daemons that start at once on a missing directory, one becomes the owner", async () => {
  const directory = join(scratchDirectory(), "new", "store");
  const daemons = Array.from({ length: 10 }, () => new TestDaemon(directory));
  await Promise.all(daemons.map((daemon) => outcomeOf(daemon.call("store/list"))));
  await Promise.all(daemons.map((daemon) => daemon.call("initialize")));
  expect(new Set(await Promise.all(daemons.map(ownerOf))).size).toBe(1);
  expect((await daemons[0].call("store/stats")).connections).toBe(10);
  expect(await Promise.all(daemons.map((daemon) => daemon.close()))).toEqual(Array(10).fill(0));
  expect(socketsIn(directory)).toEqual([]);
});

test("of attempts that interleave over a dead holder's socket, at most one wins", async () => {
  const directory = scratchDirectory();
  let wins = 0;
  for (let round = 0; round < 100; round++) {
    writeFileSync(join(directory, ".sectord-lock-dead"), "");
    const attempts = Array.from({ length: 4 }, async (_, starter) => {
      for (let turn = 0; turn < (round >> (2 * starter)) % 4; turn++) await new Promise(setImmediate);
      return StoreLock.acquire(directory);
    });
    const outcomes = await Promise.all(attempts);
    const locks = outcomes.filter((outcome) => outcome instanceof StoreLock);
    expect(locks.length).toBeLessThanOrEqual(1);
    wins += locks.length;
    for (const outcome of outcomes) outcome instanceof StoreLock ? outcome.release() : outcome?.destroy();
  }
  expect(wins).toBeGreaterThan(0);
});

test("a new store and its socket are private, whatever the umask", async () => {
  const directory = join(scratchDirectory(), "store");
  const daemon = await startDaemon(directory, { nodeArgs: preload("process.umask(0)") });
  await daemon.call("key/create", { file: "keys", recsPerKey: "one" });
  const paths = [directory, ...readdirSync(directory).map((name) => join(directory, name))];
  expect(socketsIn(directory)).toHaveLength(1);
  expect(paths.filter((path) => statSync(path).mode & 0o077)).toEqual([]);
});

test("another user who can reach the socket gets StoreLocked", async () => {
  const [owner] = await startWindows(1);
  const locked = (reason) => ({ code: 1007, message: expect.stringContaining(reason) });
  const nodeArgs = preload("process.geteuid = () => 54321");
  expect(await refusalOf(owner.directory, { nodeArgs })).toMatchObject(locked("another user"));
  expect((await owner.call("store/stats")).connections).toBe(1);
});

test.runIf(process.geteuid?.() === 0)("another user gets StoreLocked, even in an open directory", async () => {
  const { directory } = await startDaemon();
  const script = join(scratchDirectory(), "daemon.cjs");
  copyFileSync(DAEMON_PATH, script);
  for (const path of [script, dirname(script)]) chmodSync(path, 0o755);
  const becomeOther = "process.setgid(54321); process.setuid(54321);";
  const locked = { name: "StoreLocked", message: expect.stringContaining("another user") };
  expect(await refusalOf(directory, { script, nodeArgs: preload(becomeOther) })).toMatchObject(locked);

  // It claims to be the owner's user, so only the socket's mode stands in its way.
  chmodSync(directory, 0o777);
  const nodeArgs = preload(`${becomeOther} process.geteuid = () => 0`);
  expect(await refusalOf(directory, { script, nodeArgs })).toMatchObject(locked);
});

test.runIf(process.geteuid?.() === 0)("a user gets their store back once root's daemon in it is killed", async () => {
  const [script, directory] = [join(scratchDirectory(), "daemon.cjs"), scratchDirectory()];
  copyFileSync(DAEMON_PATH, script);
  for (const path of [script, dirname(script)]) chmodSync(path, 0o755);
  chownSync(directory, 54321, 54321);
  const becomeUser = "process.setgid(54321); process.setuid(54321);";
  const asUser = { script, nodeArgs: preload(becomeUser) };
  await (await startDaemon(directory, asUser)).close();

  const root = await startDaemon(directory);
  await root.call("key/create", { file: "keys", recsPerKey: "one" });
  await insertKey(root, "by root");
  expect(await ownerOf(await startDaemon(directory, { args: ["--read-only"] }))).toBe(root.process.pid);
  const locked = { name: "StoreLocked", message: expect.stringContaining("another user") };
  expect(await refusalOf(directory, asUser)).toMatchObject(locked);
  root.process.kill("SIGSTOP");
  expect(await refusalOf(directory, asUser)).toMatchObject(locked);

  await root.kill();
  const user = await startDaemon(directory, asUser);
  await user.call("key/attach", { file: "keys" });
  await insertKey(user, "by the user");
  expect(await keysOf(user)).toEqual(["by root", "by the user"]);
  await user.close();
  await (await startDaemon(directory)).close();
  expect(socketsIn(directory)).toEqual([]);
});

/** Node arguments under which binding a socket inside a store fails with this code. */
const failingBind = (code) =>
  preload(`
    const { Server } = process.getBuiltinModule("net");
    const { listen } = Server.prototype;
    Server.prototype.listen = function (path, onListening) {
      if (!path.includes(".sectord-lock-")) return listen.call(this, path, onListening);
      process.nextTick(() => this.emit("error", Object.assign(new Error("bind"), { code: "${code}", errno: -102, syscall: "listen" })));
    };`);

test.each(["EPERM", "EIO", "UNKNOWN", "Unknown system error -102"])(
  "a store in which binding a socket gives %s is shared through a marker",
  async (code) => {
    const [owner, follower] = await startWindows(2, { nodeArgs: failingBind(code) });
    expect(await ownerOf(follower)).toBe(owner.process.pid);
    for (const window of [follower, owner]) await window.close();
  },
);

test("a shortage is not taken for a disk that holds no socket", async () => {
  const refusal = await refusalOf(scratchDirectory(), { nodeArgs: failingBind("EMFILE") });
  expect(refusal).toMatchObject({ name: "IoError", data: { errno: "EMFILE" } });
});

test("when its socket is deleted, the owner gives way to the next starter, and nothing is lost", async () => {
  const [first] = await startWindows(1);
  await insertKey(first, "before");
  first.process.kill("SIGSTOP");
  rmSync(socketsIn(first.directory)[0]);
  const second = await startDaemon(first.directory);
  await second.call("key/attach", { file: "keys" });
  await insertKey(second, "second");
  const racing = outcomeOf(insertKey(first, "racing"));
  first.process.kill("SIGCONT");

  await eventually(async () => expect(await ownerOf(first)).toBe(second.process.pid));
  const expected = ["before", ...((await racing) === true ? ["racing"] : []), "second"];
  expect(await keysOf(first)).toEqual(expected);
  await second.kill();
  expect(await keysOf(first)).toEqual(expected);
  expect(await first.call("store/verify")).toEqual({ ok: true, problems: [] });
});

test.each([
  ["deleted", (directory) => rmSync(directory, { recursive: true })],
  ["moved", (directory) => renameSync(directory, join(scratchDirectory(), "moved"))],
])("the owner of a store that was %s says so, and does not harm a new one in its place", async (_, remove) => {
  const [old] = await startWindows(1);
  const { directory } = old;
  remove(directory);
  await eventually(() => expect(old.call("store/checkpoint")).rejects.toThrow(/deleted or moved/));
  mkdirSync(directory);
  const fresh = await startDaemon(directory);
  await fresh.call("index/create", { file: "fresh", valueType: "int32" });
  await eventually(async () => expect(await old.call("store/list")).toMatchObject([{ file: "fresh" }]));
  await old.close();
  await fresh.close();
  expect(await (await startDaemon(directory)).call("store/list")).toMatchObject([{ file: "fresh" }]);
});
