/** @module-tag slow */

import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { startDaemon } from "../support/daemon.ts";
import { framings, request, startRawDaemon } from "../support/raw-daemon.ts";
import { scratchDirectory } from "../support/scratch.ts";
import { eventually, fastClock } from "../support/waiting.ts";
import { insertKey, keysOf, ROLES, startPair, startWindows } from "../support/windows.ts";

const MEBIBYTE = 2 ** 20;
const nodeArgs = ["--max-old-space-size=256"];

/** A count, once it has stopped rising. */
async function plateau(measure) {
  for (let previous; ; await sleep(150)) {
    const count = await measure();
    if (count === previous) return count;
    previous = count;
  }
}

async function storeMebibyte(daemon) {
  await daemon.call("vfile/create", { file: "text", encoding: "text" });
  await daemon.call("vfile/insert", { file: "text", rid: 1, record: "x".repeat(MEBIBYTE) });
}

/** Writes the message over and over while the daemon takes it, and answers how many bytes it took. */
async function bytesTaken(daemon, message) {
  const bytes = framings[daemon.framing](message);
  let taken = 0;
  (async () => {
    while (taken < 200 * MEBIBYTE && !(await daemon.write(bytes))) taken += bytes.length;
  })();
  await eventually(() => expect(taken).toBeGreaterThan(30 * MEBIBYTE));
  return plateau(() => taken);
}

test.each(ROLES)("the %s's client may send 5 MB before it reads anything", async (role) => {
  const directory = scratchDirectory();
  if (role === "follower") await startDaemon(directory);
  const daemon = await startRawDaemon({ args: [directory], nodeArgs });
  await daemon.ask(request(1, "vfile/create", { file: "text", encoding: "text" }));
  await daemon.ask(request(1, "vfile/insert", { file: "text", rid: 1, record: "x".repeat(2000) }));
  const ids = Array.from({ length: 6000 }, (_, id) => String(id).padEnd(800));
  const input = Buffer.concat(ids.map((id) => framings.headers(request(id, "vfile/fetch", { file: "text", rid: 1 }))));
  expect(input.length).toBeGreaterThan(5e6);

  daemon.process.stdout.pause();
  await daemon.write(input);
  daemon.process.stdout.resume();
  const { messages } = await daemon.finish();
  expect(messages.filter((answer) => answer.result.length === 2000).map((answer) => answer.id)).toEqual(ids);
});

test.each(ROLES)("the %s's client stops reading: its calls wait, the other window's do not", async (role) => {
  const [slow, other] = await startPair(role, { nodeArgs });
  await storeMebibyte(slow);
  slow.process.stdout.pause();
  const lengths = Array.from({ length: 40 }, async (_, n) => {
    const [record] = await Promise.all([slow.call("vfile/fetch", { file: "text", rid: 1 }), insertKey(slow, `k${n}`)]);
    return record.length;
  });
  await eventually(async () => expect(await keysOf(other)).toContain("k0"));
  expect(await plateau(async () => (await keysOf(other)).length)).toBeLessThan(25);
  expect(await insertKey(other, "other")).toBe(true);

  slow.process.stdout.resume();
  expect(await Promise.all(lengths)).toEqual(Array(40).fill(MEBIBYTE));
  expect(await keysOf(other)).toHaveLength(41);
});

test("a client that never reads finds that the daemon stops reading too", async () => {
  const daemon = await startRawDaemon({ nodeArgs });
  daemon.process.stdout.pause();
  expect(await bytesTaken(daemon, request("x".repeat(100_000), "store/list"))).toBeLessThan(50 * MEBIBYTE);
});

test.each([
  ["requests", (message) => message],
  ["batch arrays", (message) => [message]],
])("%s behind a waiting write are read only so far", async (_, wrap) => {
  const [holder] = await startWindows(1);
  await holder.call("transaction/begin");
  const daemon = await startRawDaemon({ args: [holder.directory], nodeArgs });
  daemon.send(request(1, "transaction/begin"));
  const lookUp = request(2, "key/exist", { file: "keys", key: "x".repeat(MEBIBYTE) });
  expect(await bytesTaken(daemon, wrap(lookUp))).toBeLessThan(50 * MEBIBYTE);
});

test("after the end of input, a client that reads nothing does not keep the daemon", async () => {
  const daemon = await startDaemon(scratchDirectory(), { nodeArgs: fastClock(20) });
  await storeMebibyte(daemon);
  daemon.process.stdout.pause();
  for (let id = 0; id < 20; id++) daemon.send({ id, method: "vfile/fetch", params: { file: "text", rid: 1 } });
  daemon.process.stdin.end();
  await eventually(() => expect(daemon.process.exitCode).toBe(1));
  await eventually(() => expect(daemon.stderr).toContain("Nothing has read the answers"));
});
