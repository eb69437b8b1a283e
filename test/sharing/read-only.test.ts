import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { parseServeArguments } from "../../src/cli/serve.ts";
import { contentsOf, InProcessDaemon, insert, openWindow } from "../support/in-process-daemon.ts";
import { scratchDirectory } from "../support/scratch.ts";
import { eventually } from "../support/waiting.ts";
import { changesSeenBy } from "../support/windows.ts";

const WRITES = [
  insert("refused"),
  ["store/batch", { calls: [{ method: "key/insert", params: insert("refused")[1] }] }],
  ["index/create", { file: "new", valueType: "int8", ifMissing: true }],
  ["store/deleteFile", { file: "keys" }],
  ["store/checkpoint"],
  ["store/compact"],
  ["transaction/begin"],
];

async function open(directory, settings) {
  const window = await openWindow(directory, settings);
  onTestFinished(() => window.close());
  return window;
}

const openReader = (directory) => open(directory, { readOnly: true });

async function writeAndLeave(directory, ...calls) {
  const writer = await openWindow(directory);
  await writer.pipeline(...calls);
  await writer.close();
  return directory;
}

const stateOnDisk = (directory) =>
  [".", ...readdirSync(directory)].map((name) => [name, statSync(join(directory, name)).mtimeMs]);

test("any number of read-only daemons read a store, refuse writes, and leave no trace", async () => {
  const directory = await writeAndLeave(scratchDirectory(), insert("kept"));
  const before = stateOnDisk(directory);
  const readers = [await openReader(directory), await openReader(directory)];
  for (const reader of readers) {
    expect(await reader.pipeline(...WRITES)).toEqual(WRITES.map(() => "ReadOnly"));
    expect(await contentsOf(reader)).toEqual(["kept"]);
    expect(await reader.call("store/verify")).toEqual({ ok: true, problems: [] });
  }
  for (const reader of readers) await reader.close();
  expect(stateOnDisk(directory)).toEqual(before);
});

test("a missing store is an error, and is not created", async () => {
  const daemon = new InProcessDaemon(join(scratchDirectory(), "missing"), { readOnly: true });
  expect(await daemon.call("initialize")).toBe("IoError");
  await daemon.close();
  expect(existsSync(daemon.directory)).toBe(false);
});

test("beside a writer it follows, still cannot write, and never takes the lock", async () => {
  const writer = await open(scratchDirectory());
  const reader = await openReader(writer.directory);
  await writer.call(...insert("first"));
  expect(await reader.pipeline(...WRITES)).toEqual(WRITES.map(() => "ReadOnly"));
  expect((await writer.call("store/stats")).connections).toBe(2);
  await writer.close();
  expect(await contentsOf(reader)).toEqual(["first"]);
  expect(readdirSync(reader.directory).filter((name) => name.includes("lock"))).toEqual([]);
});

test("it sees what a writer that came later has committed, and its watches fire", async () => {
  const directory = await writeAndLeave(scratchDirectory(), insert("a"));
  const reader = await openReader(directory);
  const [snapshot, watch] = await reader.pipeline(["snapshot/open"], ["store/watch", { files: ["keys"] }]);
  await writeAndLeave(directory, insert("b"), ["store/compact"]);
  expect(await contentsOf(reader)).toEqual(["a", "b"]);
  expect(await reader.call("key/count", { file: "keys", snapshot })).toBe("Expired");
  await eventually(() => expect(changesSeenBy(reader)).toContainEqual({ watch, files: ["keys"] }));

  const writer = await open(directory);
  reader.notifications = [];
  await writer.call(...insert("c"));
  await eventually(async () => expect((await writer.call("store/stats")).connections).toBe(2));
  await eventually(() => expect(changesSeenBy(reader)).toContainEqual({ watch, files: ["keys"] }));
});

test("beside a writer that it cannot join, its answers are whole and current, or Expired", async () => {
  const writer = await open(scratchDirectory());
  writer.owner.lock.serve((socket) => socket.destroy());
  const reader = await openReader(writer.directory);
  for (let count = 1; count <= 6; count++) {
    await writer.call(...insert(`key ${count}`));
    const rewriting = writer.call(count % 2 ? "store/compact" : "store/checkpoint");
    const outcomes = await reader.pipeline(["key/count", { file: "keys" }], ["store/verify"]);
    expect([count, "Expired"]).toContainEqual(outcomes[0]);
    expect([{ ok: true, problems: [] }, "Expired"]).toContainEqual(outcomes[1]);
    await rewriting;
  }
  expect(await reader.call("key/count", { file: "keys" })).toBe(6);
  expect((await writer.call("store/stats")).connections).toBe(1);
});

test("serve takes the connection's settings as flags", () => {
  const { settings } = parseServeArguments(["--read-only", "store", "--busy-timeout-ms", "0"]);
  expect(settings).toEqual({ durability: "full", readOnly: true, busyTimeoutMs: 0 });
  for (const value of ["", "-1", "1.5", "soon", "2147483648"]) {
    expect(() => parseServeArguments([`--busy-timeout-ms=${value}`])).toThrow("needs a whole number");
  }
  expect(() => parseServeArguments(["--read-only=false"])).toThrow("takes no value");
});
