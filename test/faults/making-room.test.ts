import { constants } from "node:os";
import { describe, expect, test } from "vitest";
import { SECTOR_BYTES } from "../../src/storage/format.ts";
import { openHosted, readStore } from "../support/hosted-store.ts";
import { SeededRandom } from "../support/seeded-random.ts";
import { SimulatedDisk } from "../support/simulated-disk.ts";
import { isSame } from "./model.ts";

const FULL = { name: "IoError", details: { errno: "ENOSPC" }, message: expect.stringContaining("The disk is full") };
const NOTE = "n".repeat(SECTOR_BYTES);
const NOTE_COUNT = 40;
const notes = Array.from({ length: NOTE_COUNT }, (_, position) => [position + 1, NOTE]);

function open(disk, options) {
  const sizes = { cacheBytes: 512 * SECTOR_BYTES, logBytes: 128 * SECTOR_BYTES };
  return openHosted({ directory: "/store", fileSystem: disk, ...sizes, ...options });
}

function filled(disk) {
  disk.capacityBytes = disk.usedBytes;
  return disk;
}

/** A store whose notes are only in the log and the cache, on a disk with not one byte to spare. */
async function fullStore(options) {
  const disk = new SimulatedDisk();
  const client = await open(disk, options);
  for (const file of ["tiny", "junk", "notes"]) await client.call("vfile/create", { file, encoding: "text" });
  await client.call("vfile/append", { file: "junk", records: ["j".repeat(4 * NOTE_COUNT * SECTOR_BYTES)] });
  await client.call("vfile/append", { file: "junk", records: ["in the log"] });
  await client.call("vfile/append", { file: "notes", records: notes.map(() => NOTE) });
  return { disk: filled(disk), client };
}

const STARTS = {
  "that filled under it": fullStore,
  "that was full when it started": async () => {
    const { disk, client } = await fullStore();
    disk.capacityBytes = Number.POSITIVE_INFINITY;
    await client.closeStore();
    return { disk, client: await open(filled(disk)) };
  },
  "too full to recover on, with a log that outgrows the cache": async () => {
    const disk = filled((await fullStore()).disk.afterKill());
    return { disk, client: await open(disk, { cacheBytes: 0 }) };
  },
};

describe.each(Object.keys(STARTS))("a store on a disk %s", (start) => {
  test("reads, deletes files, and then writes again", async () => {
    const { disk, client } = await STARTS[start]();
    expect((await readStore(client)).notes).toEqual(notes);
    const write = () => client.call("vfile/insert", { file: "notes", rid: 99, record: NOTE.repeat(NOTE_COUNT) });
    for (const file of ["tiny", "junk"]) {
      await expect(write()).rejects.toMatchObject(FULL);
      filled(disk);
      await client.call("store/deleteFile", { file });
    }
    expect(await write()).toBe(true);
    await client.call("store/checkpoint");
    const restarted = await open(disk.afterPowerCut(new SeededRandom(1)));
    expect(await readStore(restarted)).toEqual({ notes: [...notes, [99, NOTE.repeat(NOTE_COUNT)]] });
    expect(await restarted.call("store/verify")).toEqual({ ok: true, problems: [] });
  });
});

test.each(["full", "relaxed"])(
  "a power cut at each I/O of a deletion on a full disk loses nothing (%s)",
  async (durability) => {
    const { disk, client } = await fullStore({ durability });
    const before = await readStore(client);
    const after = { tiny: [], notes };
    const images = [];
    disk.beforeCall = ({ kind }) => void (kind !== "stat" && kind !== "read" && images.push(disk.afterKill()));
    await client.call("store/deleteFile", { file: "junk" });
    const random = new SeededRandom(1);
    expect(await readStore(await open(disk.afterPowerCut(random, 0)))).toEqual(after);

    const logged = { ...before, notes: [], junk: before.junk.slice(0, 1) };
    const allowed = [after, before, ...(durability === "relaxed" ? [logged, { ...before, notes: [] }] : [])];
    const outcomes = new Set();
    for (const image of images) {
      const found = await readStore(await open(image.afterPowerCut(random)));
      outcomes.add(allowed.findIndex((contents) => isSame(contents, found)));
    }
    expect(outcomes).not.toContain(-1);
    expect([...outcomes]).toEqual(expect.arrayContaining([0, 1]));
  },
);

test("a deletion on a full disk does not outlast the relaxed commits that a killed process made before it", async () => {
  const disk = filled((await fullStore({ durability: "relaxed" })).disk.afterKill());
  await (await open(disk)).call("store/deleteFile", { file: "junk" });
  expect(await readStore(await open(disk.afterPowerCut(new SeededRandom(1), 0)))).toEqual({ tiny: [], notes });
});

test("a used-up quota, which Node has no name for, is handled as a full disk", async () => {
  const { disk, client } = await fullStore();
  disk.fullError = () => Object.assign(new Error("unknown error"), { code: "UNKNOWN", errno: -constants.errno.EDQUOT });
  const refusal = { details: { errno: "EDQUOT" }, message: expect.stringContaining("quota") };
  await expect(client.call("store/checkpoint")).rejects.toMatchObject(refusal);
  const killed = Object.assign(filled(disk.afterKill()), { fullError: disk.fullError });
  for (const store of [client, await open(killed, { cacheBytes: 0 })]) {
    await store.call("store/deleteFile", { file: "junk" });
    expect(await readStore(store)).toEqual({ tiny: [], notes });
  }
});

test("a transaction that deletes and also writes is refused whole on a full disk", async () => {
  const { disk, client } = await fullStore();
  const before = await readStore(client);
  await client.call("transaction/begin");
  await client.call("store/deleteFile", { file: "junk" });
  await client.call("vfile/delete", { file: "notes", rid: 1 });
  await expect(client.call("transaction/commit")).rejects.toMatchObject(FULL);
  expect(await readStore(client)).toEqual(before);
  expect(await readStore(await open(disk.afterKill()))).toEqual(before);
});
