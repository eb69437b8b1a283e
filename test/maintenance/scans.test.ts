import { expect, test } from "vitest";
import { Directory } from "../../src/storage/directory.ts";
import { DiskFile } from "../../src/storage/disk-file.ts";
import { SECTOR_BYTES, SECTOR_HEADER_BYTES } from "../../src/storage/format.ts";
import { SectorCache } from "../../src/storage/sector-cache.ts";
import { SectorFile } from "../../src/storage/sector-file.ts";
import { runAtOnce } from "../../src/storage/task.ts";
import { flipped } from "../damage/injuries.ts";
import { SimulatedDisk, systemError } from "../support/simulated-disk.ts";
import { numbersFrom } from "./kinds.ts";

const FRAMES = 32;
const STAMP = 7;
const layout = { isSound: () => true, scrub: () => {} };

/** Each sector holds its own number, and the cache is full of `hot`, whose last sectors are the newest. */
function twoFiles() {
  const disk = new SimulatedDisk();
  const directory = new Directory(disk, "/");
  const cache = new SectorCache(FRAMES * SECTOR_BYTES);
  const [large, hot] = [200, FRAMES].map((count, diskId) => {
    const file = new SectorFile(new DiskFile(directory, `file-${diskId}`), { storeId: 1, diskId }, cache, layout);
    file.create();
    for (const sector of numbersFrom(1, count)) {
      file.space = { end: sector + 1 };
      cache.view.setUint32(file.initialize(sector, STAMP) + SECTOR_HEADER_BYTES, sector);
    }
    runAtOnce(file.flush());
    return file;
  });
  const valueAt = (address) => cache.view.getUint32(address + SECTOR_HEADER_BYTES);
  const scan = (sectors) => sectors.map((sector) => valueAt(large.readOnce(sector, STAMP)));
  return { disk, cache, large, hot, scan };
}

test("a scan reads runs of sectors, keeps half a cache of them, and leaves the other half alone", () => {
  const { disk, cache, hot, scan } = twoFiles();
  let reads = 0;
  disk.beforeCall = ({ kind }) => void (kind === "read" && reads++);
  expect(scan(numbersFrom(1, 200))).toEqual(numbersFrom(1, 200));
  expect(reads).toBe(25);

  const { misses } = cache;
  for (const sector of numbersFrom(FRAMES / 2 + 1, FRAMES / 2)) hot.read(sector, STAMP);
  expect(scan(numbersFrom(1, 200))).toEqual(numbersFrom(1, 200));
  expect(cache.misses - misses).toBe(200 - FRAMES / 2);
});

test("a scan sees a sector that was written again after it was read ahead", () => {
  const { cache, large, hot, scan } = twoFiles();
  scan([100, 101]);
  const address = large.hold(102, STAMP);
  large.markDirty(address);
  cache.view.setUint32(address + SECTOR_HEADER_BYTES, 9999);
  for (const sector of numbersFrom(1, FRAMES)) hot.read(sector, STAMP);
  expect(scan([102])).toEqual([9999]);
});

test("a scan reports damage in the sector it asks for, and not in a neighbour", () => {
  const { disk, large, scan } = twoFiles();
  disk.replace("/file-0", flipped(disk.contentsOf("/file-0"), 3 * SECTOR_BYTES + 100));
  large.disk.abandon();
  expect(scan([1, 2, 4])).toEqual([1, 2, 4]);
  expect(() => scan([3])).toThrow("damaged at sector 3");

  scan([50]);
  disk.beforeCall = () => {
    disk.beforeCall = () => undefined;
    throw systemError("EIO");
  };
  expect(scan([51])).toEqual([51]);
});
