/** @module-tag slow */

// Most inputs here get a right checksum after they are mangled, so that they reach the code behind it.

import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { ProtocolError } from "../../protocol/errors.ts";
import {
  CATALOG_NAME,
  ENVELOPE_HEADER_BYTES,
  openEnvelope,
  SECTOR_BYTES,
  SECTOR_CHECKSUM,
  SECTOR_HEADER_BYTES,
  sealEnvelope,
  sectorChecksum,
} from "../../src/storage/format.ts";
import { LOG_NAME } from "../../src/storage/log.ts";
import { FRAME_HEADER_BYTES, parseLog, sealFrame } from "../../src/storage/log-frames.ts";
import { replayRedo, splitRedo } from "../../src/storage/redo.ts";
import { CATALOG_MAGIC } from "../../src/store/catalog.ts";
import { readRows } from "../support/hosted-store.ts";
import { flipped } from "./injuries.ts";
import { BOUND_FILES, makeSpecimen, open, pathOf, withFile } from "./specimen.ts";

const SEED = 1;

let specimen;
beforeAll(async () => {
  specimen = await makeSpecimen();
});

const catalogOf = (disk) => JSON.parse(openEnvelope(disk.contentsOf(pathOf(CATALOG_NAME)), CATALOG_MAGIC).body);
const logOf = ({ killed, logBytes }) => killed.contentsOf(pathOf(LOG_NAME)).subarray(0, logBytes);

const byte = fc.oneof(fc.constantFrom(0, 1, 0x7f, 0xff), fc.nat(255));
const patchesAt = (offset) => fc.array(fc.tuple(offset, byte), { minLength: 1, maxLength: 4 });

function patch(bytes, patches) {
  for (const [offset, value] of patches) bytes[offset % bytes.length] = value;
}

function withCatalog(disk, catalog) {
  const bytes = Buffer.concat([Buffer.alloc(ENVELOPE_HEADER_BYTES), Buffer.from(JSON.stringify(catalog))]);
  sealEnvelope(bytes, CATALOG_MAGIC);
  return withFile(disk, CATALOG_NAME, bytes);
}

function requireClearError(error) {
  if (!(error instanceof ProtocolError)) throw error;
}

/** Whatever the bytes, each call must end, with an answer or with an error that the protocol has a name for. */
async function exercise(disk, names) {
  const client = await open(disk).catch(requireClearError);
  if (!client) return;
  for (const listed of await client.call("store/list")) {
    const { file, kind } = listed;
    if (names && !names.includes(file)) continue;
    await readRows(client, listed).catch(requireClearError);
    await client.call("store/verify", { file });
    const [method, params] = {
      key: ["key/insert", { key: "5" }],
      vfile: ["vfile/delete", { rid: 22 }],
      index: ["index/insert", { lr: 1, value: "5" }],
    }[listed.source ? "vfile" : kind];
    // A bound index is written through its records.
    const target = listed.source?.file ?? file;
    if (listed.source) await client.call("vfile/attach", { file: target }).catch(requireClearError);
    await client.call(method, { file: target, ...params }).catch(requireClearError);
    await client.call("store/compact", { file }).catch(requireClearError);
  }
}

test("a flipped bit anywhere in the log ends it at the frame before", () => {
  const { salt } = catalogOf(specimen.killed);
  const ends = parseLog(logOf(specimen), salt).frames.map((frame) => frame.end);
  expect(ends.at(-1)).toBe(specimen.logBytes);
  const log = logOf(specimen).subarray(0, ends[0]);
  for (let offset = 0; offset < log.length; offset++)
    expect(parseLog(flipped(log, offset, offset % 8), salt).end).toBe(0);
  fc.assert(
    fc.property(fc.nat(specimen.logBytes - 1), fc.nat(7), (offset, bit) => {
      const { end, strays } = parseLog(flipped(logOf(specimen), offset, bit), salt);
      expect(end).toBe(ends.findLast((frameEnd) => frameEnd <= offset) ?? 0);
      expect(strays.map((frame) => frame.end)).toEqual(ends.filter((frameEnd) => frameEnd > offset).slice(1));
    }),
    { seed: SEED, numRuns: 500 },
  );
});

test("a flipped bit anywhere in a sector changes its checksum", () => {
  const { storeId } = catalogOf(specimen.closed);
  const sector = specimen.closed.contentsOf(pathOf("words")).subarray(-SECTOR_BYTES);
  const passes = (bytes) => bytes.readUInt32LE(SECTOR_CHECKSUM) === sectorChecksum(bytes, 0, storeId);
  expect(passes(sector)).toBe(true);
  expect([...sector.keys()].filter((offset) => passes(flipped(sector, offset, offset % 8)))).toEqual([]);
});

test("any bytes are refused as operations, or replay within their bounds", () => {
  let replayed = 0;
  const operations = fc.array(fc.oneof(fc.constantFrom(0, 0, 0, 0, 1, 2, 0x10, 0x21), byte), { maxLength: 16 });
  fc.assert(
    fc.property(operations, (rest) => {
      const check = (_tree, bytes, start, end) => {
        expect(start <= end && end <= bytes.length).toBe(true);
        replayed++;
      };
      for (const run of splitRedo(Buffer.from([1, 1, 0, 0, 0, ...rest])) ?? []) {
        replayRedo(run, { insert: check, remove: check, setCounter: () => {} });
      }
    }),
    { seed: SEED, numRuns: 5000 },
  );
  expect(replayed).toBeGreaterThan(0);
});

test("a mangled sector with a right checksum crashes nothing", async () => {
  const { storeId, files } = catalogOf(specimen.closed);
  const offset = fc.oneof(
    fc.integer({ min: SECTOR_HEADER_BYTES, max: SECTOR_HEADER_BYTES + 24 }),
    fc.integer({ min: SECTOR_BYTES - 16, max: SECTOR_BYTES - 1 }),
    fc.nat(SECTOR_BYTES - 1),
  );
  const entry = fc.constantFrom(...files.filter(({ name }) => name !== "empty"));
  await fc.assert(
    fc.asyncProperty(entry, fc.option(fc.nat(), { freq: 2 }), patchesAt(offset), ({ name, trees }, pick, patches) => {
      const bytes = specimen.closed.contentsOf(pathOf(name));
      const number = pick === null ? trees[0].sector : 1 + (pick % (bytes.length / SECTOR_BYTES - 1));
      const sector = bytes.subarray(number * SECTOR_BYTES, (number + 1) * SECTOR_BYTES);
      patch(sector, patches);
      sector.writeUInt32LE(sectorChecksum(sector, 0, storeId), SECTOR_CHECKSUM);
      return exercise(withFile(specimen.closed, name, bytes), [name]);
    }),
    { seed: SEED, numRuns: 250 },
  );
});

test("a mangled commit with a right checksum crashes nothing", async () => {
  const catalog = catalogOf(specimen.killed);
  const { frames } = parseLog(logOf(specimen), catalog.salt);
  await fc.assert(
    fc.asyncProperty(fc.nat(frames.length - 1), patchesAt(fc.oneof(fc.nat(24), fc.nat())), (number, patches) => {
      const log = logOf(specimen);
      const start = frames[number - 1]?.end ?? 0;
      const frame = log.subarray(start, frames[number].end);
      patch(frame.subarray(FRAME_HEADER_BYTES), patches);
      sealFrame(frame, catalog, start, start);
      return exercise(withFile(specimen.killed, LOG_NAME, log), ["keys", "records", ...BOUND_FILES, "words"]);
    }),
    { seed: SEED, numRuns: 40 },
  );
});

test("a catalog with any value in any place crashes nothing", async () => {
  const placesIn = (value, path) => [
    path,
    ...Object.keys(typeof value === "object" && value ? value : {}).flatMap((key) =>
      placesIn(value[key], [...path, key]),
    ),
  ];
  const place = fc.constantFrom(...placesIn(catalogOf(specimen.killed), []).slice(1));
  const value = fc.constantFrom(
    undefined,
    null,
    true,
    -1,
    0,
    1,
    2,
    0.5,
    2 ** 32 - 1,
    2 ** 53 - 1,
    "",
    "../x",
    "words",
    [],
    {},
  );
  await fc.assert(
    fc.asyncProperty(fc.constantFrom("closed", "killed"), place, value, (ending, path, replacement) => {
      const catalog = catalogOf(specimen[ending]);
      const name = catalog.files[path[1]]?.name;
      path.slice(0, -1).reduce((part, key) => part[key], catalog)[path.at(-1)] = replacement;
      return exercise(withCatalog(specimen[ending], catalog), [name ?? "words"]);
    }),
    { seed: SEED, numRuns: 250 },
  );
});

test.each([
  ["a name that leads out of the store", (entry) => Object.assign(entry, { name: "../outside" })],
  ["an index that is bound to no record file", (entry) => Object.assign(entry.settings.source, { file: "keys" })],
])("a catalog with %s is Corrupt", async (_what, forge) => {
  const catalog = catalogOf(specimen.closed);
  forge(catalog.files.find(({ name }) => name === "bound"));
  const report = { name: "Corrupt", details: { file: CATALOG_NAME } };
  await expect(open(withCatalog(specimen.closed, catalog))).rejects.toMatchObject(report);
});

test("a record that its index refuses is a problem that verify lists", async () => {
  const catalog = catalogOf(specimen.closed);
  const { settings } = catalog.files.find(({ name }) => name === "bound");
  Object.assign(settings, { valueType: "int8", source: { file: "records", field: "name" } });
  const client = await open(withCatalog(specimen.closed, catalog));
  expect((await client.call("store/verify")).problems).toMatchObject([{ file: "bound" }]);
});
