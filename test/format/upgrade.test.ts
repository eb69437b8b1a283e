// Release 0.1.0 opens a store if, and only if, its catalog says format 1.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { CATALOG_NAME, openEnvelope } from "../../src/storage/format.ts";
import { CATALOG_MAGIC } from "../../src/store/catalog.ts";
import { open, STORE } from "../damage/specimen.ts";
import { isSame } from "../faults/model.ts";
import { readStore } from "../support/hosted-store.ts";
import { SeededRandom } from "../support/seeded-random.ts";
import { SimulatedDisk } from "../support/simulated-disk.ts";
import { fixturePath } from "./fixtures.ts";

function diskWith(ending) {
  const disk = new SimulatedDisk();
  disk.makeDirectory(STORE);
  const fixture = fixturePath(1, ending);
  for (const name of readdirSync(fixture)) disk.replace(`${STORE}/${name}`, readFileSync(join(fixture, name)));
  return disk;
}

const catalogOn = (disk, directory = STORE) =>
  openEnvelope(disk.contentsOf(`${directory}/${CATALOG_NAME}`), CATALOG_MAGIC);
const settingsOn = (disk) => JSON.parse(catalogOn(disk).body).files.map(({ name, settings }) => [name, settings]);

const WRITES = [
  ["vfile/append", { file: "json", records: [{ name: "new", tags: [7] }] }],
  ["index/create", { file: "new", source: { file: "json", fields: ["name", "tags"] } }],
  ["store/deleteFile", { file: "text" }],
];

describe.each(["closed", "killed"])("a store of format 1 that was %s", (ending) => {
  test("keeps its format, as does its backup, through all that changes nothing", async () => {
    const disk = diskWith(ending);
    const client = await open(disk);
    await readStore(client);
    await client.call("vfile/create", { file: "json", encoding: "json", ifMissing: true });
    await client.call("vfile/delete", { file: "json", rid: 99 });
    await client.call("transaction/begin");
    await client.call(...WRITES[0]);
    await client.call("transaction/rollback");
    for (const method of ["store/verify", "store/checkpoint"]) await client.call(method);
    await client.call("store/backup", { directory: "/before" });
    await client.closeStore();
    expect([catalogOn(disk).version, catalogOn(disk, "/before").version]).toEqual([1, 1]);
    expect(settingsOn(disk)).toEqual(settingsOn(diskWith(ending)));
  });

  test("is backed up in the format of the moment that is copied", async () => {
    const disk = diskWith(ending);
    const client = await open(disk);
    const snapshot = await client.call("snapshot/open");
    await client.call(...WRITES[2]);
    await client.call("store/backup", { directory: "/before", snapshot });
    await client.call("store/backup", { directory: "/after" });
    expect([catalogOn(disk, "/before").version, catalogOn(disk, "/after").version]).toEqual([1, 2]);
  });

  test.each(WRITES)("is upgraded by %s in the same step, wherever the power is cut", async (method, params) => {
    const disk = diskWith(ending);
    const images = [];
    disk.beforeCall = ({ kind }) => void (!["stat", "read", "open"].includes(kind) && images.push(disk.afterKill()));
    const client = await open(disk);
    const contents = { 1: await readStore(client) };
    await client.call(method, params);
    const random = new SeededRandom(1);
    expect(catalogOn(disk.afterPowerCut(random, 0)).version).toBe(2);
    contents[2] = await readStore(client);

    const formats = new Set();
    for (const image of [...images, disk]) {
      const crashed = image.afterPowerCut(random);
      const { version } = catalogOn(crashed);
      expect(isSame(await readStore(await open(crashed)), contents[version])).toBe(true);
      expect(catalogOn(crashed).version).toBe(version);
      formats.add(version);
    }
    expect([...formats]).toEqual([1, 2]);
  });
});
