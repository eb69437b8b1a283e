import { expect, onTestFinished, test, vi } from "vitest";
import { openHosted, readStore } from "../support/hosted-store.ts";
import { SeededRandom } from "../support/seeded-random.ts";
import { SimulatedDisk, systemError } from "../support/simulated-disk.ts";
import { letTimePass, withSimulatedTime } from "../support/simulated-time.ts";

const file = "notes";
const open = (disk, options) => openHosted({ directory: "/store", fileSystem: disk, cacheBytes: 0, ...options });
const afterPowerCut = async (disk) => readStore(await open(disk.afterPowerCut(new SeededRandom(1), 0)));

async function storeWithNotes(options) {
  const disk = new SimulatedDisk();
  const client = await open(disk, options);
  await client.call("vfile/create", { file, encoding: "text" });
  await client.call("vfile/insert", { file, rid: 1, record: "one" });
  return { disk, client };
}

function failNextSync(disk) {
  disk.beforeCall = ({ kind, file }) => {
    if (kind !== "sync") return;
    disk.beforeCall = () => undefined;
    file.forgetUnsynced({ chance: () => false });
    throw systemError("EIO");
  };
}

test("pipelined commits share one sync, and one commit costs one sync", async () => {
  const { disk, client } = await storeWithNotes();
  await withSimulatedTime(1, async () => {
    const calls = [];
    disk.beforeCall = ({ kind, path }) => void calls.push(`${kind} ${path}`);
    const oneCommit = ["write /store/.sectord-log", "sync /store/.sectord-log", "write /store/.sectord-witness"];
    await client.call("vfile/insert", { file, rid: 2, record: "" });
    expect(calls.splice(0)).toEqual(oneCommit);
    await Promise.all([3, 4, 5, 6].map((rid) => client.call("vfile/insert", { file, rid, record: "" })));
    expect(calls).toEqual(oneCommit);
  });
});

test("a long pipeline syncs less often while no other connection could be waiting for that", async () => {
  const { disk, client } = await storeWithNotes();
  let syncs = 0;
  disk.beforeCall = ({ kind }) => {
    if (kind === "sync") syncs++;
  };
  // Every call outlasts its time slice.
  let now = performance.now();
  const clock = vi.spyOn(performance, "now").mockImplementation(() => (now += 4));
  onTestFinished(() => clock.mockRestore());
  const countSyncs = async () => {
    syncs = 0;
    await Promise.all(Array.from({ length: 40 }, () => client.call("vfile/append", { file, records: [""] })));
    return syncs;
  };
  const alone = await countSyncs();
  client.connect();
  expect(await countSyncs()).toBe(40);
  expect(alone).toBeGreaterThan(4);
  expect(alone).toBeLessThanOrEqual(20);
});

test("a checkpoint leaves every sync to the background, and other connections read meanwhile", async () => {
  const { disk, client } = await storeWithNotes();
  const reader = client.connect();
  const [reads, waits] = [[], []];
  for (const [background, foreground] of [
    ["syncInBackground", "sync"],
    ["syncDirectoryInBackground", "syncDirectory"],
  ]) {
    const sync = disk[foreground].bind(disk);
    disk[foreground] = () => waits.push(foreground);
    disk[background] = async (target) => {
      await new Promise((resolve) => setImmediate(resolve));
      reads.push((await reader.call("store/list"))[0].count);
      sync(target);
    };
  }
  await client.call("store/checkpoint");
  expect({ reads, waits }).toEqual({ reads: [1, 1, 1], waits: [] });
});

test.each([
  ["the timer's", () => letTimePass(1000)],
  [
    "a checkpoint's, just before shutdown",
    (client) => client.call("store/checkpoint").catch(() => client.closeStore()),
  ],
])("relaxed commits become durable without another call, when the sync that fails is %s", (_which, finish) =>
  withSimulatedTime(1, async () => {
    const { disk, client } = await storeWithNotes({ durability: "relaxed" });
    failNextSync(disk);
    await finish(client);
    expect(await afterPowerCut(disk)).toEqual({ notes: [[1, "one"]] });
  }),
);

test("repeating a write whose outcome was unknown succeeds only once it is durable", () =>
  withSimulatedTime(1, async () => {
    const { disk, client } = await storeWithNotes();
    const insert = () => client.call("vfile/insert", { file, rid: 2, record: "two" });
    failNextSync(disk);
    await expect(insert()).rejects.toMatchObject({ name: "OutcomeUnknown", details: { errno: "EIO" } });
    disk.capacityBytes = disk.usedBytes;
    await expect(insert()).rejects.toMatchObject({ name: "IoError", details: { errno: "ENOSPC" } });
    disk.capacityBytes = Number.POSITIVE_INFINITY;
    expect(await insert()).toBe(false);
    expect((await afterPowerCut(disk)).notes).toContainEqual([2, "two"]);
  }));

test("a store on a disk that fails every sync can still be backed up to another", () =>
  withSimulatedTime(1, async () => {
    const disk = (await storeWithNotes()).disk.afterKill();
    disk.beforeCall = ({ kind, path }) => {
      if (kind.startsWith("sync") && path.startsWith("/store")) throw systemError("EIO");
    };
    await (await open(disk)).call("store/backup", { directory: "/rescue" });
    expect(await readStore(await open(disk, { directory: "/rescue" }))).toEqual({ notes: [[1, "one"]] });
  }));

test.each([
  ["the cache", 0],
  ["the log", 64 * 1024 * 1024],
])("a write that fills the disk by way of %s gives the space back", async (_way, cacheBytes) => {
  const { disk, client } = await storeWithNotes({ cacheBytes });
  const usedBefore = disk.usedBytes;
  disk.capacityBytes = usedBefore + 500_000;
  const huge = client.call("vfile/insert", { file, rid: 2, record: "x".repeat(2_000_000) });
  await expect(huge).rejects.toMatchObject({ name: "IoError", message: expect.stringContaining("The disk is full") });
  expect(disk.usedBytes).toBeLessThan(usedBefore + 50_000);
  await client.call("index/create", { file: "small", valueType: "int8" });
  expect(await afterPowerCut(disk)).toEqual({ notes: [[1, "one"]], small: [] });
});

test("a backup that fails and cannot tidy up is still refused", async () => {
  const { disk, client } = await storeWithNotes();
  disk.beforeCall = ({ kind, path }) => {
    if (path === "/copy/notes" && (kind === "write" || kind === "remove")) throw systemError("EIO");
  };
  await expect(client.call("store/backup", { directory: "/copy" })).rejects.toMatchObject({ name: "IoError" });
  await expect(open(disk, { directory: "/copy" })).rejects.toThrow("never finished");
});

test("a store and a backup made in directories that their maker never synced outlast a power cut", async () => {
  const disk = new SimulatedDisk();
  const makeUnsynced = (path) => {
    disk.beforeCall = ({ kind }) => {
      if (kind === "syncDirectory") throw systemError("EIO");
    };
    expect(() => disk.makeDirectory(path)).toThrow();
    disk.beforeCall = () => undefined;
  };
  const cut = () => disk.afterPowerCut({ chance: (probability) => probability === 0.5 }, 0);
  makeUnsynced("/store");
  const client = await open(disk);
  await client.call("vfile/create", { file, encoding: "text" });
  expect(await readStore(await open(cut()))).toEqual({ notes: [] });
  makeUnsynced("/copy");
  await client.call("store/backup", { directory: "/copy" });
  expect(await readStore(await open(cut(), { directory: "/copy" }))).toEqual({ notes: [] });
});
