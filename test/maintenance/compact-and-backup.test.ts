/** @module-tag slow */

import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { SECTOR_BYTES } from "../../src/storage/format.ts";
import { readStore } from "../support/hosted-store.ts";
import { scratchDirectory } from "../support/scratch.ts";
import { withSimulatedTime } from "../support/simulated-time.ts";
import { numbersFrom } from "./kinds.ts";
import { batch, openMeasured } from "./measured-store.ts";

const SOUND = { ok: true, problems: [] };
const workDoneToken = "work";
/** Enough leaves that copying them takes several time slices. */
const COUNT = Math.floor((600 * SECTOR_BYTES) / 1000);
const valueAt = (lr) => `${lr}`.padStart(8, "0").padEnd(1000, "-");

async function largeStore(options) {
  const client = await openMeasured(options);
  await client.call("index/create", { file: "words", valueType: "string" });
  await client.call("index/insertMany", {
    file: "words",
    entries: numbersFrom(1, COUNT).map((lr) => [lr, valueAt(lr)]),
  });
  await client.call("vfile/create", { file: "notes", encoding: "text" });
  await client.call("vfile/append", { file: "notes", records: ["one", "two"] });
  await client.call("vfile/delete", { file: "notes", rid: 2 });
  return client;
}

/** Calls `act` once, when a tenth of the work has been reported. */
function onceUnderWay(client, act) {
  client.onNotification = ({ value }) => {
    if (!(value.percentage >= 10)) return;
    client.onNotification = () => {};
    act();
  };
}

const progressOf = (client) => client.notifications.map(({ params }) => params.value);
const contentsOf = async (directory) => readStore(await openMeasured({ directory }));

describe.each([
  ["store/compact", () => ({})],
  ["store/backup", () => ({ directory: scratchDirectory() })],
])("%s", (method, makeParams) => {
  test("reports rising progress, from begin to end", async () => {
    const client = await largeStore();
    await client.call(method, { ...makeParams(), workDoneToken });
    const [begin, ...reports] = progressOf(client);
    expect([begin, reports.pop()]).toMatchObject([{ kind: "begin", cancellable: true }, { kind: "end" }]);
    expect(reports).toEqual(numbersFrom(1, 100).map((percentage) => ({ kind: "report", percentage })));
  });

  test("leaves nothing behind when it is cancelled, and can be run again", () =>
    withSimulatedTime(1, async () => {
      const client = await largeStore({ cacheBytes: 0 });
      const [contents, names] = [await readStore(client), readdirSync(client.directory)];
      const params = { ...makeParams(), workDoneToken };
      const token = { isCancellationRequested: false };
      onceUnderWay(client, () => Object.assign(token, { isCancellationRequested: true }));
      await expect(client.call(method, params, token)).rejects.toMatchObject({ name: "RequestCancelled" });
      expect(progressOf(client).slice(-2)).toEqual([
        { kind: "report", percentage: expect.toSatisfy((percentage) => percentage < 60) },
        { kind: "end" },
      ]);
      expect(readdirSync(client.directory)).toEqual(names);
      if (params.directory) expect(readdirSync(params.directory)).toEqual([]);

      await client.call(method, params);
      expect(await readStore(client)).toEqual(contents);
      expect(await client.call("store/verify")).toEqual(SOUND);
    }));

  test("lets another connection read meanwhile", () =>
    withSimulatedTime(1, async () => {
      const client = await largeStore();
      let reading;
      onceUnderWay(client, () =>
        setImmediate(() => {
          const count = client.connect().call("index/count", { file: "words" });
          reading = count.then((answer) => [answer, progressOf(client).at(-1).kind]);
        }),
      );
      await client.call(method, { ...makeParams(), workDoneToken });
      expect(await reading).toEqual([COUNT, "report"]);
    }));
});

test("cursors keep their place through a compaction, also in the gap of a deleted pair", async () => {
  const client = await largeStore();
  const file = "words";
  const [standing, inGap] = [await client.call("cursor/open", { file }), await client.call("cursor/open", { file })];
  await client.call("cursor/seek", { cursor: standing, value: valueAt(500) });
  await client.call("cursor/seek", { cursor: inGap, value: valueAt(705) });
  const doomed = numbersFrom(1, 1000).filter((lr) => lr % 10 !== 0);
  await batch(
    client,
    "index/delete",
    doomed.map((lr) => ({ file, lr, value: valueAt(lr) })),
  );
  const { bytesBefore, bytesAfter } = await client.call("store/compact");
  expect(bytesAfter).toBeLessThan(bytesBefore);

  const move = async (method, cursor) => (await client.call(`cursor/${method}`, { cursor })).lr;
  expect([await move("current", standing), await move("next", standing)]).toEqual([500, 510]);
  expect([await move("current", inGap), await move("prev", inGap)]).toEqual([0, 700]);
});

test("compaction and backup keep bound indexes bound, and never give out an id again", async () => {
  const client = await openMeasured();
  await client.call("vfile/create", { file: "records", encoding: "json" });
  await client.call("index/create", { file: "bound", valueType: "int8", source: { file: "records", field: "n" } });
  await client.call("key/create", { file: "keys", recsPerKey: "one" });
  await client.call("vfile/append", { file: "records", records: [{ n: 5 }, { n: 6 }] });
  await client.call("vfile/delete", { file: "records", rid: 2 });
  for (const method of ["key/insert", "key/delete"]) await client.call(method, { file: "keys", key: "gone" });
  const directory = scratchDirectory();
  await client.call("store/compact");
  await client.call("store/backup", { directory });
  for (const store of [client, await openMeasured({ directory })]) {
    await readStore(store);
    await store.call("vfile/append", { file: "records", records: [{ n: 4 }] });
    await store.call("key/insert", { file: "keys", key: "new" });
    expect(await readStore(store)).toEqual({
      records: [
        [1, { n: 5 }],
        [3, { n: 4 }],
      ],
      bound: [
        [4, 3],
        [5, 1],
      ],
      keys: [["new", 2, []]],
    });
  }
});

test("a backup holds the moment it began, while another connection deletes what it is copying", () =>
  withSimulatedTime(1, async () => {
    const client = await largeStore({ cacheBytes: 0 });
    const contents = await readStore(client);
    const directory = join(scratchDirectory(), "new", "copy");
    const deleteAll = async (writer) => {
      await Promise.all(["notes", "words"].map((file) => writer.call("store/deleteFile", { file })));
    };
    let writing;
    onceUnderWay(client, () => setImmediate(() => (writing = deleteAll(client.connect()))));
    await client.call("store/backup", { directory, workDoneToken });
    expect(await client.call("store/list")).not.toContainEqual(expect.objectContaining({ file: "notes" }));
    await writing;
    expect(await contentsOf(directory)).toEqual(contents);
  }));

test("a backup whose snapshot expires under it fails, and leaves nothing", () =>
  withSimulatedTime(1, async () => {
    const client = await largeStore({ snapshotBytes: 0 });
    const params = { directory: scratchDirectory(), snapshot: await client.call("snapshot/open"), workDoneToken };
    const deletion = { file: "words", lr: COUNT, value: valueAt(COUNT) };
    onceUnderWay(client, () => setImmediate(() => client.connect().call("index/delete", deletion)));
    await expect(client.call("store/backup", params)).rejects.toMatchObject({ name: "Expired" });
    expect(readdirSync(params.directory)).toEqual([]);
  }));

test("a backup is restored by copying its files over the store's", async () => {
  const client = await largeStore();
  const [contents, directory] = [await readStore(client), scratchDirectory()];
  await client.call("store/backup", { directory });
  await client.call("vfile/delete", { file: "notes", rid: 1 });
  await client.closeStore();
  cpSync(directory, client.directory, { recursive: true });
  expect(await contentsOf(client.directory)).toEqual(contents);
});

test("a backup refuses a directory that holds anything, and a path that is a file", async () => {
  const client = await openMeasured();
  const directory = join(scratchDirectory(), "taken");
  mkdirSync(directory);
  writeFileSync(join(directory, "notes"), "mine");
  for (const taken of [directory, client.directory]) {
    await expect(client.call("store/backup", { directory: taken })).rejects.toThrow("must be missing or empty");
  }
  await expect(client.call("store/backup", { directory: join(directory, "notes") })).rejects.toThrow("in the way");
  expect(readFileSync(join(directory, "notes"), "utf8")).toBe("mine");
});
