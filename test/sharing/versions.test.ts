import { PassThrough } from "node:stream";
import { expect, onTestFinished, test } from "vitest";
import { VERSION } from "../../protocol/version.ts";
import { isNewer, joinParams, welcome } from "../../src/server/sharing/handshake.ts";
import { startDaemon, TestDaemon } from "../support/daemon.ts";
import { contentsOf, insert, openWindow } from "../support/in-process-daemon.ts";
import { scratchDirectory } from "../support/scratch.ts";
import { insertKey, keysOf, outcomeOf, ownerOf, startWindows } from "../support/windows.ts";
import { buildNewer } from "./newer-release.ts";

test("a newer daemon takes the store over, and older ones go on as its followers", async () => {
  const script = buildNewer();
  const [older, follower] = await startWindows(2);
  const { directory } = older;
  const reader = await startDaemon(directory, { script, args: ["--read-only"] });
  await expect(reader.call("store/novelty", { file: "keys" })).rejects.toThrow(`older sectord ${VERSION}`);

  // Each older window writes all through the change of owner, the first one in transactions.
  let hasChanged = false;
  const committed = [];
  const writeUntilChanged = async (write) => {
    for (let n = 0; !hasChanged; n++) await write(n);
  };
  const writers = [
    writeUntilChanged(async (n) => {
      const calls = [older.call("transaction/begin"), insertKey(older, `a${n}`), older.call("transaction/commit")];
      const [, , outcome] = await Promise.all(calls.map(outcomeOf));
      expect([null, "Expired"]).toContain(outcome);
      if (outcome === null) committed.push(`a${n}`);
    }),
    writeUntilChanged(async (n) => {
      expect(await insertKey(follower, `b${n}`)).toBe(true);
      committed.push(`b${n}`);
    }),
  ];
  const newer = await startDaemon(directory, { script });
  hasChanged = true;
  await Promise.all(writers);
  // A read-only daemon that looked for an owner between the two reads by itself, until it sees a commit.
  await insertKey(follower, "c");
  committed.push("c");

  for (const window of [newer, reader]) await window.call("store/novelty", { file: "keys" });
  expect(await Promise.all([older, follower, reader].map(ownerOf))).toEqual(Array(3).fill(newer.process.pid));
  expect(await keysOf(older)).toEqual(committed.sort());
  await newer.close();
  expect(await insertKey(follower, "afterwards")).toBe(true);
});

test("an owner that gives way lets an open transaction finish, and loses none of its own calls", async () => {
  const window = await openWindow(scratchDirectory());
  onTestFinished(() => window.close());
  const { owner } = window;
  await window.pipeline(["transaction/begin"], insert("inside"));
  const givingWay = owner.giveWay(new PassThrough());
  expect(await window.pipeline(["transaction/commit"], insert("behind"))).toEqual([null, true]);
  await givingWay;
  expect(await contentsOf(window)).toEqual(["behind", "inside"]);
  expect(window.owner).not.toBe(owner);
});

test("versions are compared by number", () => {
  const pairs = ["0.10.0 0.9.0", "1.0.0 0.99.99", "0.2.1 0.2.0", "0.3.0-beta.1 0.2.9"].map((pair) => pair.split(" "));
  for (const [newer, older] of pairs) expect([isNewer(newer, older), isNewer(older, newer)]).toEqual([true, false]);
  expect(isNewer("0.2.0-beta.1", "0.2.0")).toBe(false);
});

test.each([
  [{ version: "0.1.0", linkProtocol: undefined }, "update this program"],
  [{ version: "99.0.0", linkProtocol: 99 }, "close the programs that use it"],
])("a daemon that cannot be understood is told what to do", (stranger, advice) => {
  expect(() => welcome({ ...joinParams({ durability: "full" }), ...stranger }, "/store")).toThrow(advice);
});

/** CI builds version 0.1.0 and names its `sectord.cjs` here. */
const firstRelease = { script: process.env.SECTORD_0_1_0 };

test.runIf(firstRelease.script)("this version and 0.1.0 never both own a store", async () => {
  const refusalOf = (directory, options) =>
    new TestDaemon(directory, options).call("initialize").catch((error) => error);
  const locked = (advice) => ({ name: "StoreLocked", message: expect.stringContaining(advice) });
  const [current] = await startWindows(1);
  expect(await refusalOf(current.directory, firstRelease)).toMatchObject(locked("update this program"));

  const [old] = await startWindows(1, firstRelease);
  expect(await refusalOf(old.directory)).toMatchObject(locked("close the programs that use it"));
  const reader = await startDaemon(old.directory, { args: ["--read-only"] });
  await reader.call("key/attach", { file: "keys" });
  await insertKey(old, "seen");
  expect(await keysOf(reader)).toEqual(["seen"]);

  for (let round = 0; round < 10; round++) {
    const directory = scratchDirectory();
    const rivals = [new TestDaemon(directory, firstRelease), new TestDaemon(directory)];
    const outcomes = await Promise.all(rivals.map((rival) => outcomeOf(rival.call("initialize"))));
    expect(outcomes.filter((outcome) => outcome === "StoreLocked")).toHaveLength(1);
    await Promise.all(rivals.map((rival) => rival.close()));
  }
});
