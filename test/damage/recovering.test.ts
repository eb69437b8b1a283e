import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { CATALOG_NAME, SECTOR_BYTES } from "../../src/storage/format.ts";
import { LOG_NAME } from "../../src/storage/log.ts";
import { WITNESS_NAME } from "../../src/storage/log-witness.ts";
import { startDaemon } from "../support/daemon.ts";
import { readRows, readStore } from "../support/hosted-store.ts";
import { SimulatedDisk } from "../support/simulated-disk.ts";
import { flipped } from "./injuries.ts";
import { create, makeSpecimen, open, pathOf, withFile } from "./specimen.ts";

const WORDS = { file: "words", kind: "index" };
const SOUND = { ok: true, problems: [] };

let specimen;
beforeAll(async () => {
  specimen = await makeSpecimen();
});

test("a daemon reports a log that was damaged after SIGKILL at every start, until the loss is accepted", async () => {
  const first = await startDaemon();
  const { directory } = first;
  for (const file of ["words", "empty"]) await create(first, file);
  for (const value of ["kept", "damaged"]) await first.call("index/insert", { file: "words", lr: 1, value });
  await first.kill();
  const log = readFileSync(join(directory, LOG_NAME));
  writeFileSync(join(directory, LOG_NAME), flipped(log, log.indexOf("damaged")));

  const report = { name: "Corrupt", data: { file: "words", sector: 0 }, message: expect.stringContaining(LOG_NAME) };
  const second = await startDaemon(directory);
  await expect(readRows(second, WORDS)).rejects.toMatchObject(report);
  await second.call("index/insert", { file: "empty", lr: 1, value: 1 });
  await second.close();

  const third = await startDaemon(directory);
  await expect(readRows(third, WORDS)).rejects.toMatchObject(report);
  await third.call("store/salvage", { file: "words" });
  expect(await readStore(third)).toEqual({ words: [["kept", 1]], empty: [[1, 1]] });
  expect(await third.call("store/verify")).toEqual(SOUND);
});

test("without a witness, later commits still prove that a break in the log is damage", async () => {
  const disk = withFile(specimen.killed, WITNESS_NAME, undefined);
  const client = await open(withFile(disk, LOG_NAME, flipped(disk.contentsOf(pathOf(LOG_NAME)), 100)));
  await expect(readRows(client, WORDS)).rejects.toMatchObject({ name: "Corrupt" });
});

test.each([0, 1])(
  "when copy %i of the catalog is stale, the other is used and both are written again",
  async (copy) => {
    const bytes = specimen.closed.contentsOf(pathOf(CATALOG_NAME));
    const start = (copy * bytes.length) / 2;
    specimen.older[1].contentsOf(pathOf(CATALOG_NAME)).copy(bytes, start, start, start + bytes.length / 2);
    const client = await open(withFile(withFile(specimen.closed, WITNESS_NAME, undefined), CATALOG_NAME, bytes));
    expect(await readStore(client)).toEqual(specimen.contents);
    expect(await client.call("store/verify")).toEqual(SOUND);
  },
);

test.each([LOG_NAME, CATALOG_NAME])(
  "store/verify sees %s rot under a running store, and a checkpoint heals it",
  async (name) => {
    const disk = new SimulatedDisk();
    const client = await open(disk);
    await create(client, "words");
    await client.call("index/insert", { file: "words", lr: 1, value: "one" });
    disk.find(pathOf(name)).write(Buffer.from("rot"), 0, 3, 30);
    expect((await client.call("store/verify")).problems).toMatchObject([{ file: name, sector: 0 }]);
    await client.call("store/checkpoint");
    expect(await client.call("store/verify")).toEqual(SOUND);
    expect(await readStore(await open(disk.afterKill()))).toEqual({ words: [["one", 1]] });
  },
);

test("store/verify reads the disk, and not the cache", async () => {
  const disk = specimen.closed.afterKill();
  const client = await open(disk, { cacheBytes: 512 * SECTOR_BYTES });
  await readStore(client);
  const { sector } = client.host.store.files.get("words").trees[0];
  disk.find(pathOf("words")).write(Buffer.from("rot"), 0, 3, sector * SECTOR_BYTES + 100);
  expect((await client.call("store/verify")).problems).toMatchObject([{ file: "words", sector }]);
});

test("a file that has lost its tail takes no writes, and no copy of it is made", async () => {
  const whole = specimen.closed.contentsOf(pathOf("words"));
  const disk = withFile(specimen.closed, "words", whole.subarray(0, -SECTOR_BYTES));
  const client = await open(disk);
  const report = { name: "Corrupt", details: { file: "words", sector: whole.length / SECTOR_BYTES - 1 } };
  await expect(client.call("index/insert", { file: "words", lr: 1, value: "" })).rejects.toMatchObject(report);
  await expect(client.call("store/compact", { file: "words" })).rejects.toMatchObject(report);
  await expect(client.call("store/backup", { directory: "/copy" })).rejects.toMatchObject(report);
  expect(disk.list("/copy")).toEqual([]);
  expect(disk.contentsOf(pathOf("words")).equals(whole.subarray(0, -SECTOR_BYTES))).toBe(true);
});

test("two files that vanish with changes still in the cache do not keep each other from being deleted", async () => {
  const disk = new SimulatedDisk();
  const client = await open(disk, { cacheBytes: 512 * SECTOR_BYTES });
  for (const file of ["one", "two", "three"]) await client.call("index/create", { file, valueType: "int8" });
  for (const file of ["one", "two", "three"]) await client.call("index/insert", { file, lr: 1, value: 1 });
  // As when the descriptors have gone to other files.
  for (const file of ["one", "two"]) {
    client.host.store.files.get(file).sectors.disk.close();
    disk.replace(pathOf(file), undefined);
  }
  await expect(client.call("store/checkpoint")).rejects.toMatchObject({ name: "Corrupt" });
  for (const file of ["one", "two"]) await client.call("store/deleteFile", { file });
  expect(await readStore(await open(disk.afterKill()))).toEqual({ three: [[1, 1]] });
});
