import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { readStore } from "../support/hosted-store.ts";
import { openMeasured } from "./measured-store.ts";

const RECORD_BYTES = 500_000;
const file = "file";

async function storeWithRecord(options) {
  const client = await openMeasured(options);
  await client.call("vfile/create", { file, encoding: "text" });
  await client.call("vfile/insert", { file, rid: 1, record: "0".repeat(RECORD_BYTES) });
  await client.call("store/checkpoint");
  return client;
}

const heldBytes = async (client) => (await client.call("store/stats")).heldBytes;
const pendingFiles = ({ directory }) => readdirSync(directory).filter((name) => name.includes("pending"));

async function overwrite(client, letter, bytes = RECORD_BYTES) {
  await client.call("vfile/restore", { file, rid: 1, record: letter.repeat(bytes) });
  await client.call("store/checkpoint");
}

/** The second small version takes the lowest free sector, if there is one, and the file is then cut after it. */
async function expectFileToShrink(client) {
  for (const letter of "yz") await overwrite(client, letter, 1);
  expect(client.sizeOf(file)).toBeLessThan(RECORD_BYTES / 4);
  expect(await client.call("store/verify")).toEqual({ ok: true, problems: [] });
}

test("what a snapshot holds back counts at once, though a later checkpoint needs it too", async () => {
  const client = await storeWithRecord();
  await client.call("snapshot/open");
  await client.call("vfile/insert", { file, rid: 2, record: "small" });
  await client.call("store/checkpoint");
  await client.call("vfile/delete", { file, rid: 1 });
  expect(await heldBytes(client)).toBeGreaterThanOrEqual(RECORD_BYTES);
});

test.each([
  ["closes", (client, snapshot) => client.call("snapshot/close", { snapshot })],
  ["loses its connection", (reader) => reader.session.close()],
])("a snapshot holds back only what it sees, until it %s", async (_ending, end) => {
  const client = await storeWithRecord();
  const reader = client.connect();
  const snapshot = await reader.call("snapshot/open");
  for (const letter of "abcdefgh") await overwrite(client, letter);
  expect(await heldBytes(client)).toBeGreaterThanOrEqual(RECORD_BYTES);
  expect(await heldBytes(client)).toBeLessThan(1.2 * RECORD_BYTES);
  for (const letter of "ij") await overwrite(client, letter, 1);
  expect(client.sizeOf(file)).toBeGreaterThan(RECORD_BYTES);
  expect(await readStore(reader, snapshot)).toEqual({ file: [[1, "0".repeat(RECORD_BYTES)]] });

  await end(reader, snapshot);
  expect(await heldBytes(client)).toBe(0);
  await expectFileToShrink(client);
});

test("a snapshot that holds back too much expires and gives it all back, and a newer one goes on", async () => {
  const client = await storeWithRecord({ snapshotBytes: RECORD_BYTES / 2 });
  const snapshot = await client.call("snapshot/open");
  await overwrite(client, "a", 1);
  const newer = await client.call("snapshot/open");
  await expect(client.call("vfile/fetch", { file, rid: 1, snapshot })).rejects.toMatchObject({ name: "Expired" });
  expect(await heldBytes(client)).toBe(0);
  await overwrite(client, "b", 1);
  expect(await client.call("vfile/fetch", { file, rid: 1, snapshot: newer })).toBe("a");
  await client.call("snapshot/close", { snapshot: newer });
  await expectFileToShrink(client);
});

test.each(["store/compact", "store/deleteFile"])(
  "after %s the old disk file stays just as long as a snapshot",
  async (method) => {
    const client = await storeWithRecord();
    const snapshot = await client.call("snapshot/open");
    await client.call(method, { file });
    expect(await client.call("vfile/getBufSize", { file, rid: 1, snapshot })).toBe(RECORD_BYTES);
    expect(pendingFiles(client)).toHaveLength(1);
    await client.call("snapshot/close", { snapshot });
    expect(pendingFiles(client)).toEqual([]);
  },
);

test("a deleted file counts against a snapshot's limit", async () => {
  const client = await storeWithRecord({ snapshotBytes: RECORD_BYTES / 2 });
  const snapshot = await client.call("snapshot/open");
  await client.call("store/deleteFile", { file });
  await expect(client.call("store/list", { snapshot })).rejects.toMatchObject({ name: "Expired" });
  expect(pendingFiles(client)).toEqual([]);
});

test("files that come and go after a snapshot cost it nothing, and leave the disk at once", async () => {
  const client = await storeWithRecord({ snapshotBytes: RECORD_BYTES / 2 });
  const snapshot = await client.call("snapshot/open");
  await client.call("vfile/create", { file: "scratch", encoding: "text" });
  await client.call("vfile/append", { file: "scratch", records: ["s".repeat(RECORD_BYTES)] });
  for (const method of ["store/compact", "store/deleteFile"]) await client.call(method, { file: "scratch" });
  expect([pendingFiles(client), await heldBytes(client)]).toEqual([[], 0]);
  expect(await client.call("vfile/getBufSize", { file, rid: 1, snapshot })).toBe(RECORD_BYTES);
});

test("a snapshot outlasts newer ones that hold more, and is charged for what it shares with them", async () => {
  const client = await storeWithRecord({ snapshotBytes: 1.5 * RECORD_BYTES });
  const isOpen = (snapshot) => client.call("store/list", { snapshot }).then(Boolean, () => false);
  const oldest = await client.call("snapshot/open");
  await client.call("vfile/insert", { file, rid: 2, record: "2".repeat(RECORD_BYTES) });
  const sharing = [await client.call("snapshot/open"), await client.call("snapshot/open")];
  await client.call("vfile/delete", { file, rid: 2 });
  expect(await Promise.all([oldest, ...sharing].map(isOpen))).toEqual([true, true, true]);
  await client.call("vfile/delete", { file, rid: 1 });
  expect(await Promise.all([oldest, ...sharing].map(isOpen))).toEqual([true, false, false]);
});

test("the sectors of a file that is then deleted count once", async () => {
  const client = await storeWithRecord({ snapshotBytes: 1.5 * RECORD_BYTES });
  const snapshot = await client.call("snapshot/open");
  await overwrite(client, "a", 1);
  const sizeBytes = client.sizeOf(file);
  await client.call("store/deleteFile", { file });
  expect(await heldBytes(client)).toBe(sizeBytes);
  expect(await client.call("vfile/getBufSize", { file, rid: 1, snapshot })).toBe(RECORD_BYTES);
});
