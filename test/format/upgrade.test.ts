/** @module-tag slow */

// An earlier release opens a store if, and only if, its catalog says no later format than its own.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readableIndex } from "../../src/files/indexes/memory-index.ts";
import { hasOldLayout } from "../../src/files/schema/layouts.ts";
import { CATALOG_NAME, FORMAT_VERSION, openEnvelope, SECTOR_BYTES } from "../../src/storage/format.ts";
import { runAtOnce } from "../../src/storage/task.ts";
import { CATALOG_MAGIC } from "../../src/store/catalog.ts";
import { open, STORE } from "../damage/specimen.ts";
import { isSame } from "../faults/model.ts";
import { HostedConnection, readStore } from "../support/hosted-store.ts";
import { assertSound } from "../support/memory-store.ts";
import { SeededRandom } from "../support/seeded-random.ts";
import { SimulatedDisk } from "../support/simulated-disk.ts";
import { fixturePath } from "./fixtures.ts";

function diskWith(format, ending) {
  const disk = new SimulatedDisk();
  disk.makeDirectory(STORE);
  const fixture = fixturePath(format, ending);
  for (const name of readdirSync(fixture)) disk.replace(`${STORE}/${name}`, readFileSync(join(fixture, name)));
  return disk;
}

const catalogOn = (disk, directory = STORE) =>
  openEnvelope(disk.contentsOf(`${directory}/${CATALOG_NAME}`), CATALOG_MAGIC);
const settingsOn = (disk) => JSON.parse(catalogOn(disk).body).files.map(({ name, settings }) => [name, settings]);

const oldFilesOn = (disk) => settingsOn(disk).flatMap(([name, settings]) => (hasOldLayout(settings) ? [name] : []));
const namesOn = (disk) => disk.list(STORE).sort();

/** Each format's JSON record file, and a file that nothing is bound to. */
const FILES = { 1: ["json", "text"], 2: ["records", "code"], 3: ["notes", "code"] };

describe.each([
  [1, "closed"],
  [1, "killed"],
  [2, "closed"],
  [2, "killed"],
  [3, "closed"],
  [3, "killed"],
])("a store of format %i that was %s", (format, ending) => {
  const [file, spare] = FILES[format];
  const WRITES = [
    ["vfile/append", { file, records: [{ name: "new", tags: [7], body: "w1" }] }],
    ["index/create", { file: "new", source: { file, fields: ["name", "tags"] } }],
    ["store/deleteFile", { file: spare }],
  ];

  test("keeps its format, as does its backup, through all that changes nothing", async () => {
    const disk = diskWith(format, ending);
    const client = await open(disk);
    await readStore(client);
    await client.call("vfile/create", { file, encoding: "json", ifMissing: true });
    await client.call("vfile/delete", { file, rid: 999 });
    await client.call("transaction/begin");
    await client.call(...WRITES[0]);
    await client.call("transaction/rollback");
    for (const method of ["store/verify", "store/checkpoint"]) await client.call(method);
    await client.call("store/backup", { directory: "/before" });
    await client.closeStore();
    expect([catalogOn(disk).version, catalogOn(disk, "/before").version]).toEqual([format, format]);
    expect(settingsOn(disk)).toEqual(settingsOn(diskWith(format, ending)));
    expect(namesOn(disk)).toEqual(namesOn(diskWith(format, ending)));
  });

  test("is backed up in the format of the moment that is copied", async () => {
    const disk = diskWith(format, ending);
    const client = await open(disk);
    const snapshot = await client.call("snapshot/open");
    await client.call(...WRITES[2]);
    await client.call("store/backup", { directory: "/before", snapshot });
    await client.call("store/backup", { directory: "/after" });
    expect([catalogOn(disk, "/before").version, catalogOn(disk, "/after").version]).toEqual([format, FORMAT_VERSION]);
  });

  test.for(WRITES)("is upgraded by %s in the same step, wherever the power is cut", async ([method, params]) => {
    const disk = diskWith(format, ending);
    const images = [];
    disk.beforeCall = ({ kind }) => void (!["stat", "read", "open"].includes(kind) && images.push(disk.afterKill()));
    const client = await open(disk);
    const contents = { [format]: await readStore(client) };
    await client.call(method, params);
    const random = new SeededRandom(1);
    expect(catalogOn(disk.afterPowerCut(random, 0)).version).toBe(FORMAT_VERSION);
    contents[FORMAT_VERSION] = await readStore(client);

    const formats = new Set();
    for (const image of [...images, disk]) {
      const crashed = image.afterPowerCut(random);
      const { version } = catalogOn(crashed);
      expect(isSame(await readStore(await open(crashed)), contents[version])).toBe(true);
      expect(catalogOn(crashed).version).toBe(version);
      formats.add(version);
    }
    expect([...formats]).toEqual([format, FORMAT_VERSION]);
  });

  test("has the same contents in the new layouts after a write to another file, and says how far it is", async () => {
    const disk = diskWith(format, ending);
    const first = await open(disk);
    const contents = await readStore(first);
    const client = new HostedConnection(first.host, "full", { upgradeToken: "upgrade" });
    await client.call("key/create", { file: "new", keyLength: 8, recsPerKey: "one" });
    expect(oldFilesOn(disk)).toEqual([]);
    expect(await readStore(client)).toEqual({ ...contents, new: [] });
    await assertSound(client);
    const reports = client.notifications.map(({ method, params }) => [method, params.token, params.value.kind].join());
    expect([...new Set(reports)]).toEqual(["begin", "report", "end"].map((kind) => `$/progress,upgrade,${kind}`));
  });

  test("stays whole on a disk that fills at any point of the upgrade, and is upgraded once there is room", async () => {
    const contents = await readStore(await open(diskWith(format, ending)));
    const outcomes = new Set();
    for (let room = 0; !outcomes.has("written"); room += 24_000) {
      const disk = diskWith(format, ending);
      const client = await open(disk);
      await client.call("vfile/attach", { file });
      disk.capacityBytes = disk.usedBytes + room;
      const outcome = await client.call(...WRITES[0]).then(
        () => "written",
        (error) => error.name,
      );
      outcomes.add(outcome);
      if (outcome === "written") continue;
      expect(await readStore(client)).toEqual(contents);
      expect(catalogOn(disk).version).toBe(format);
      await client.call(...WRITES[2]);
      disk.capacityBytes = Number.POSITIVE_INFINITY;
      await client.call(...WRITES[0]);
      expect(oldFilesOn(disk)).toEqual([]);
      await assertSound(client);
    }
    expect([...outcomes]).toEqual(["IoError", "written"]);
  });
});

test("a damaged record file keeps its layout, refuses writes, and holds up no other file", async () => {
  const disk = diskWith(1, "closed");
  const bytes = Buffer.from(disk.contentsOf(`${STORE}/json`));
  bytes[bytes.length - 100] ^= 1;
  disk.replace(`${STORE}/json`, bytes);
  const client = await open(disk);
  expect(await client.call("index/insert", { file: "string", lr: 1, value: "new" })).toBe(true);
  await client.call("vfile/attach", { file: "json" });
  const refusal = { name: "Corrupt", details: { file: "json" } };
  await expect(client.call("vfile/append", { file: "json", records: [{}] })).rejects.toMatchObject(refusal);
  await client.call("store/deleteFile", { file: "json", withIndexes: true });
  await assertSound(client);
});

test("an index that a damaged record keeps from the upgrade holds up writes to its records, until it is deleted", async () => {
  const disk = diskWith(3, "closed");
  const bytes = Buffer.from(disk.contentsOf(`${STORE}/notes`));
  const { files } = (await open(diskWith(3, "closed"))).host.store;
  const largeValues = files.get("notes").trees[1];
  bytes[largeValues.sector * SECTOR_BYTES + 100] ^= 1;
  disk.replace(`${STORE}/notes`, bytes);
  const client = await open(disk);
  await client.call("vfile/attach", { file: "notes" });
  const write = () => client.call("vfile/insert", { file: "notes", rid: 500, record: { id: "new" } });
  await expect(write()).rejects.toMatchObject({ name: "Corrupt", details: { file: "notes" } });
  for (const file of ["notes-text", "notes-by-name"]) await client.call("store/deleteFile", { file });
  expect(await write()).toBe(true);
});

test("a write behind the deletion of a damaged file's index is refused for the damage too", async () => {
  const disk = diskWith(1, "closed");
  const bytes = Buffer.from(disk.contentsOf(`${STORE}/json`));
  bytes[bytes.length - 100] ^= 1;
  disk.replace(`${STORE}/json`, bytes);
  const client = await open(disk);
  await client.call("vfile/attach", { file: "json" });
  await client.call("transaction/begin");
  await client.call("store/deleteFile", { file: "by-tag" });
  await expect(client.call("vfile/append", { file: "json", records: [{}] })).rejects.toMatchObject({ name: "Corrupt" });
});

test("on a disk too full for the upgrade, other files take writes, and only the first of them tries it", async () => {
  const disk = diskWith(1, "closed");
  const client = new HostedConnection((await open(disk)).host, "full", { upgradeToken: "upgrade" });
  disk.capacityBytes = disk.usedBytes + 45_000;
  expect(await client.call("index/insert", { file: "int8", lr: 9, value: 1 })).toBe(true);
  expect(await client.call("index/insert", { file: "int8", lr: 9, value: 2 })).toBe(true);
  expect(client.notifications.filter(({ params }) => params.value.kind === "begin")).toHaveLength(1);
  expect(oldFilesOn(disk)).toEqual(expect.arrayContaining(["json", "by-name", "by-tag"]));

  disk.capacityBytes = Number.POSITIVE_INFINITY;
  await client.call("vfile/attach", { file: "json" });
  await client.call("vfile/append", { file: "json", records: [{}] });
  expect(oldFilesOn(disk)).toEqual([]);
  await assertSound(client);
});

test("searches share the build of an old text index, which outlasts one that is cancelled", async () => {
  const { files } = (await open(diskWith(2, "closed"))).host.store;
  const search = () => readableIndex(files, files.get("words"));
  const [cancelled, waiting] = [search(), search()];
  expect([cancelled.next().done, waiting.next().done]).toEqual([false, false]);
  expect(() => cancelled.throw(new Error("cancelled"))).toThrow("cancelled");
  const index = runAtOnce(search());
  expect(waiting.next().value).toBe(index);
});
