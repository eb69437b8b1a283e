import { beforeAll, describe, expect, test } from "vitest";
import { SECTOR_BYTES } from "../../src/storage/format.ts";
import { LOG_NAME } from "../../src/storage/log.ts";
import { runTask } from "../../src/storage/task.ts";
import { verifyStore } from "../../src/store/verify.ts";
import { Run, STORE } from "../faults/run.ts";
import { makeWorkload } from "../faults/workload.ts";
import { readRows, readStore } from "../support/hosted-store.ts";
import { SimulatedDisk, systemError } from "../support/simulated-disk.ts";
import { flipped } from "./injuries.ts";
import { filesOn, makeSpecimen, open, pathOf, withFile } from "./specimen.ts";

let specimen;
beforeAll(async () => {
  specimen = await makeSpecimen();
});

const openToRead = (disk) => open(disk, { readOnly: true });
const words = { file: "words", kind: "index" };

/** Below the session, which would open the store again and hide what happened. */
async function verdictOf(store) {
  const verifying = runTask(verifyStore(store, store.files, undefined, () => {}));
  return verifying.then(
    ({ problems }) => problems[0]?.message ?? "sound",
    (error) => error.name,
  );
}

describe.each(["closed", "killed"])("a read-only store that was %s", (ending) => {
  test("reads whole through the smallest cache, refuses writes, and changes nothing", async () => {
    const disk = specimen[ending].afterKill();
    const kinds = new Set();
    disk.beforeCall = ({ kind }) => void kinds.add(kind);
    const client = await openToRead(disk);
    expect(await readStore(client)).toEqual(specimen.contents);
    expect(await client.call("store/verify")).toEqual({ ok: true, problems: [] });
    for (const [method, params] of [
      ["index/insert", { file: "words", lr: 1, value: "a" }],
      ["store/deleteFile", { file: "words" }],
      ["store/checkpoint"],
      ["store/compact"],
    ]) {
      await expect(client.call(method, params), method).rejects.toMatchObject({ name: "ReadOnly" });
    }
    await client.closeStore();
    expect([...kinds].sort()).toEqual(["list", "open", "read", "stat"]);
  });

  test("can be backed up", async () => {
    const disk = specimen[ending].afterKill();
    await (await openToRead(disk)).call("store/backup", { directory: "/copy" });
    expect(await readStore(await open(disk, { directory: "/copy" }))).toEqual(specimen.contents);
    expect(filesOn(disk)).toEqual(filesOn(specimen[ending]));
  });

  test("reports real damage", async () => {
    const bytes = specimen[ending].contentsOf(pathOf("words")).fill(0, SECTOR_BYTES);
    const client = await openToRead(withFile(specimen[ending], "words", bytes));
    await expect(readRows(client, words)).rejects.toMatchObject({ name: "Corrupt" });
  });

  test("notices each commit of a writer, and nothing else", async () => {
    const disk = specimen[ending].afterKill();
    const writer = await open(disk);
    for (const lr of [1, 2, 3]) {
      const { store } = (await openToRead(disk)).host;
      await writer.call("transaction/begin");
      await writer.call("index/insert", { file: "words", lr, value: "new" });
      store.noticeChanges();
      expect(store.failure).toBeUndefined();
      await writer.call("transaction/commit");
      store.noticeChanges();
      expect(store.failure).toMatchObject({ name: "Expired" });
    }
  });
});

test("a missing store is an error, and is not made", async () => {
  const disk = new SimulatedDisk();
  const missing = { name: "IoError", message: expect.stringContaining("There is no store") };
  await expect(openToRead(disk)).rejects.toMatchObject(missing);
  expect(disk.list("/")).toEqual([]);
  disk.makeDirectory(STORE);
  await expect(openToRead(disk)).rejects.toMatchObject(missing);
  expect(disk.list(STORE)).toEqual([]);
});

test("a file that a writer has just made is not taken for a foreign one", async () => {
  const disk = specimen.closed.afterKill();
  const { store } = (await openToRead(disk)).host;
  await (await open(disk)).call("vfile/create", { file: "new", encoding: "text" });
  expect(() => store.files.get("new")).toThrow("changed by another program");
});

test("a reader that cannot look for changes assumes that there are some", async () => {
  const disk = specimen.closed.afterKill();
  const { store } = (await openToRead(disk)).host;
  disk.beforeCall = () => {
    throw systemError("EACCES");
  };
  store.noticeChanges();
  expect(store.failure).toMatchObject({ name: "Expired" });
});

test("a gap in the log is damage, unless a writer overtook the read", async () => {
  const gapped = flipped(specimen.killed.contentsOf(pathOf(LOG_NAME)), 40);
  const damaged = await openToRead(withFile(specimen.killed, LOG_NAME, gapped));
  await expect(readRows(damaged, words)).rejects.toThrow("lacks its last commits");

  const disk = withFile(specimen.killed, LOG_NAME, gapped);
  let reads = 0;
  disk.beforeCall = ({ kind, path, file }) => {
    // The first read only asks whose log it is.
    if (kind === "read" && path.endsWith(LOG_NAME) && ++reads === 3) file.write(flipped(gapped, 40), 0, 64, 0);
  };
  expect(await readStore(await openToRead(disk))).toEqual(specimen.contents);
});

/** Shows a reader the disk of a later moment. Its open files change in place, and those that were replaced stay. */
function moveOn(live, later) {
  const { root } = later.afterKill();
  const files = [...root.entries.get("store").entries.values()];
  for (const descriptor of live.descriptors.values()) {
    descriptor.file = files.find((file) => file.inode === descriptor.file.inode) ?? descriptor.file;
  }
  live.root = root;
}

test("whatever a writer does between two of its system calls, a reader is right or Expired", async () => {
  const workload = makeWorkload(3, 16);
  const disk = new SimulatedDisk();
  const run = new Run(workload, disk, "full");
  await run.play(workload.steps[0]);
  const moments = [];
  disk.beforeCall = ({ kind }) =>
    void (!["stat", "read", "open", "list"].includes(kind) && moments.push(disk.afterKill()));
  for (const step of workload.steps.slice(1)) await run.play(step);

  const verdicts = new Set();
  for (let first = 0; first < moments.length - 1; first += 8) {
    const [earlier, later] = [first, Math.min(first + 1 + (first % 13), moments.length - 1)].map((at) => moments[at]);
    const live = earlier.afterKill();
    let callsLeft = (first * 7) % 60;
    live.beforeCall = () => void (callsLeft-- === 0 && moveOn(live, later));
    const { store } = (await openToRead(live)).host;
    verdicts.add(await verdictOf(store));
  }
  expect([...verdicts].sort()).toEqual(["Expired", "sound"]);
});
