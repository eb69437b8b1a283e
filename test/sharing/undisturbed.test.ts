/** @module-tag slow */

import { execFile } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { describe, expect, test } from "vitest";
import { joinParams } from "../../src/server/sharing/handshake.ts";
import { JOIN } from "../../src/server/sharing/link-protocol.ts";
import { StoreLock } from "../../src/storage/lock.ts";
import { DAEMON_PATH, startDaemon, TestDaemon } from "../support/daemon.ts";
import { scratchDirectory } from "../support/scratch.ts";
import { fastClock } from "../support/waiting.ts";
import { insertKey, keysOf, outcomeOf, ownerOf, startWindows } from "../support/windows.ts";
import { buildNewer } from "./newer-release.ts";

/** CI builds the earlier releases, and names their daemons here. */
const OWNERS = [
  ["this release", DAEMON_PATH],
  ["0.1.0", process.env.SECTORD_0_1_0],
  ["0.2.0", process.env.SECTORD_0_2_0],
].filter(([, script]) => script);

/** An owner with a snapshot and an open transaction, and a check that it still has all three. */
async function startBusyOwner(script) {
  const [owner] = await startWindows(1, { script });
  await owner.call("vfile/create", { file: "notes", encoding: "json" });
  await owner.call("vfile/append", { file: "notes", records: [{ title: "committed" }] });
  await insertKey(owner, "committed");
  const snapshot = await owner.call("snapshot/open");
  await owner.call("transaction/begin");
  await insertKey(owner, "open");
  const expectUndisturbed = async () => {
    await owner.call("transaction/commit");
    await insertKey(owner, "later");
    expect(await keysOf(owner, snapshot)).toEqual(["committed"]);
    expect(await keysOf(owner)).toEqual(["committed", "later", "open"]);
    expect(await ownerOf(owner)).toBe(owner.process.pid);
  };
  return { owner, expectUndisturbed };
}

describe.each(OWNERS)("an owner of %s keeps its transaction and snapshot", (_, ownerScript) => {
  test("while a newer release's commands read, even with a method that it lacks", async () => {
    const script = buildNewer();
    const { owner, expectUndisturbed } = await startBusyOwner(ownerScript);
    const printed = async (command, ...args) =>
      (await promisify(execFile)(process.execPath, [script, command, owner.directory, ...args])).stdout;
    expect(await printed("ls")).toContain("notes");
    expect(await printed("query", "notes")).toContain("committed");
    expect(await printed("export", "notes")).toContain("committed");
    expect(await printed("call", "key/count", '{"file": "keys"}')).toBe("1\n");
    expect(await printed("inspect", "keys")).toContain("keys");
    await printed("verify");
    await printed("backup", join(scratchDirectory(), "copy"));
    await expectUndisturbed();
  });

  test("when it was paused, and a newer daemon gave up on it", async () => {
    const { owner, expectUndisturbed } = await startBusyOwner(ownerScript);
    owner.process.kill("SIGSTOP");
    const newer = new TestDaemon(owner.directory, { script: buildNewer(), nodeArgs: fastClock(20) });
    expect(await outcomeOf(newer.call("initialize"))).toBe("StoreLocked");
    await newer.close();
    owner.process.kill("SIGCONT");
    await owner.call("store/stats");
    await expectUndisturbed();
  });
});

/** A newer daemon's first words, on a socket that the test can end as its death would. */
async function askForStore({ directory }) {
  const socket = await StoreLock.findOwner(directory);
  const params = { ...joinParams({ durability: "full" }), version: "99.0.0" };
  await new Promise((sent) => socket.write(`${JSON.stringify({ id: 0, method: JOIN, params })}\n`, sent));
  return socket;
}

test("an owner stays when the newcomer dies while a transaction keeps it waiting", async () => {
  const { owner, expectUndisturbed } = await startBusyOwner(DAEMON_PATH);
  const newcomer = await askForStore(owner);
  expect(String(await once(newcomer, "data"))).toContain('"givesWay":true');
  newcomer.destroy();
  await sleep(3200);
  await expectUndisturbed();
});

test("an idle owner stays when the newcomer has died by the time it is heard", async () => {
  const [owner] = await startWindows(1);
  const snapshot = await owner.call("snapshot/open");
  owner.process.kill("SIGSTOP");
  (await askForStore(owner)).destroy();
  owner.process.kill("SIGCONT");
  await sleep(300);
  await insertKey(owner, "later");
  expect(await keysOf(owner, snapshot)).toEqual([]);
});

test.each(OWNERS)(
  "a store of %s that nobody has open is still that release's after a command has read it",
  async (_, script) => {
    const { owner } = await startBusyOwner(script);
    await owner.close();
    await promisify(execFile)(process.execPath, [DAEMON_PATH, "export", owner.directory, "notes"]);
    expect(await (await startDaemon(owner.directory, { script })).call("store/list")).toHaveLength(2);
  },
);
