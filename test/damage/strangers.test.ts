import { beforeAll, describe, expect, test } from "vitest";
import { DATA_FILE_MAGIC } from "../../src/storage/file-header.ts";
import { CATALOG_NAME, FORMAT_VERSION, SECTOR_BYTES, sealEnvelope } from "../../src/storage/format.ts";
import { LOG_NAME } from "../../src/storage/log.ts";
import { WITNESS_NAME } from "../../src/storage/log-witness.ts";
import { CATALOG_MAGIC } from "../../src/store/catalog.ts";
import { readRows, readStore } from "../support/hosted-store.ts";
import { SeededRandom } from "../support/seeded-random.ts";
import { create, filesOn, makeSpecimen, open, pathOf, withFile } from "./specimen.ts";

let specimen;
let otherStore;
let otherLog;
beforeAll(async () => {
  specimen = await makeSpecimen();
  const other = await makeSpecimen();
  otherStore = other.closed;
  otherLog = other.killed.contentsOf(pathOf(LOG_NAME));
});

function ofNewerFormat(name) {
  const bytes = Buffer.alloc(2 * SECTOR_BYTES, "new");
  sealEnvelope(bytes.subarray(0, 100), name === CATALOG_NAME ? CATALOG_MAGIC : DATA_FILE_MAGIC, FORMAT_VERSION + 1);
  return bytes;
}

const STRANGERS = [
  ["a newer format", ofNewerFormat, /upgrade sectord/],
  ["a text file", () => Buffer.from("Dear diary,\n"), /not a sectord file/],
  ["a file of whole sectors", () => new SeededRandom(1).bytes(2 * SECTOR_BYTES), /not a sectord file/],
  [
    "a disk image that starts with zeros",
    () => Buffer.alloc(8 * SECTOR_BYTES).fill("data", 4 * SECTOR_BYTES),
    /not a sectord file/,
  ],
  ["its twin from another store", (name) => otherStore.contentsOf(pathOf(name)), /another store|different stores/],
];

const refusal = (file, message) => ({
  name: "UnsupportedFormat",
  details: { file },
  message: expect.stringMatching(message),
});

describe.each(["closed", "killed"])("in a store that was %s", (ending) => {
  test.each(STRANGERS)("%s in a data file's place is refused and left untouched", async (_what, make, message) => {
    const file = "words";
    const disk = withFile(specimen[ending], file, make(file));
    const client = await open(disk);
    for (const [method, params] of [
      ["index/scan", {}],
      ["index/insert", { lr: 1, value: "a" }],
      ["store/compact", {}],
      ["store/deleteFile", {}],
    ]) {
      await expect(client.call(method, { file, ...params }), method).rejects.toMatchObject(refusal(file, message));
    }
    expect((await client.call("store/verify")).problems).toMatchObject([{ file }]);
    expect(await readRows(client, { file: "keys", kind: "key" })).toEqual(specimen.contents.keys);
    await client.call("key/insert", { file: "keys", key: "new" });
    await client.closeStore();
    expect(disk.contentsOf(pathOf(file)).equals(make(file))).toBe(true);

    const movedAway = await open(withFile(disk, file, undefined));
    await movedAway.call("store/deleteFile", { file });
    await create(movedAway, file);
    expect(await movedAway.call("store/verify")).toEqual({ ok: true, problems: [] });
  });

  test.each(STRANGERS)("%s in the catalog's place is refused, and nothing is touched", async (_what, make, message) => {
    const disk = withFile(specimen[ending], CATALOG_NAME, make(CATALOG_NAME));
    const before = filesOn(disk);
    await expect(open(disk)).rejects.toMatchObject(refusal(CATALOG_NAME, message));
    expect(filesOn(disk)).toEqual(before);
  });

  test("another store's log is refused, and nothing is touched", async () => {
    const disk = withFile(specimen[ending], LOG_NAME, otherLog);
    const before = filesOn(disk);
    await expect(open(disk)).rejects.toMatchObject(refusal(LOG_NAME, "another store"));
    expect(filesOn(disk)).toEqual(before);
  });

  test("another store's witness is refused, until it is removed", async () => {
    const disk = withFile(specimen[ending], WITNESS_NAME, otherStore.contentsOf(pathOf(WITNESS_NAME)));
    await expect(open(disk)).rejects.toMatchObject(refusal(CATALOG_NAME, `remove "${WITNESS_NAME}"`));
    expect(await readStore(await open(withFile(disk, WITNESS_NAME, undefined)))).toEqual(specimen.contents);
  });
});

test.each(STRANGERS)("%s beside the store's files keeps its name and contents", async (_what, make) => {
  const file = "guest";
  const disk = withFile(specimen.closed, file, make("words"));
  const client = await open(disk);
  const settings = { file, valueType: "string" };
  await expect(client.call("index/create", settings)).rejects.toMatchObject({ name: "FileExists" });
  for (const [method, params] of [
    ["index/create", { ...settings, ifMissing: true }],
    ["index/info", { file }],
    ["store/deleteFile", { file }],
  ]) {
    await expect(client.call(method, params), method).rejects.toMatchObject(refusal(file, "not one of its files"));
  }
  await client.call("store/compact");
  expect(await readStore(client)).toEqual(specimen.contents);
  await client.closeStore();
  expect(disk.contentsOf(pathOf(file)).equals(make("words"))).toBe(true);
});
