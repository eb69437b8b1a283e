// Work that would hold up other connections comes in steps, with a turn of the event loop between them.

import { readdirSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { CUT_BYTES } from "../../src/storage/data-file.ts";
import { MAX_LOGGED_COMMIT_BYTES } from "../../src/storage/log.ts";
import { numbersFrom } from "./kinds.ts";
import { openMeasured } from "./measured-store.ts";

const file = "file";
const LARGE_BYTES = 5 * CUT_BYTES;

/** The values that `read` takes on, as other work would see them. */
function sampleEachTurn(read) {
  const samples = new Set();
  let timer;
  const sample = () => {
    samples.add(read());
    timer = setImmediate(sample);
  };
  sample();
  onTestFinished(() => clearImmediate(timer));
  return samples;
}

async function storeWithFreeTail() {
  const client = await openMeasured();
  await client.call("vfile/create", { file, encoding: "text" });
  truncateSync(join(client.directory, file), LARGE_BYTES);
  return client;
}

test("a large file that is deleted shrinks in steps, and is gone by the answer", async () => {
  const client = await storeWithFreeTail();
  const names = () => readdirSync(client.directory).filter((name) => /^file|pending/.test(name));
  const sizes = sampleEachTurn(() => names().map(client.sizeOf)[0]);
  await client.call("store/deleteFile", { file });
  expect(names()).toEqual([]);
  expect([...sizes]).toEqual(expect.arrayContaining([4, 3, 2].map((steps) => steps * CUT_BYTES)));
});

test("a free tail is cut in steps, and what is written meanwhile stays", async () => {
  const client = await storeWithFreeTail();
  const record = "r".repeat(500_000);
  await client.call("transaction/begin");
  await client.call("vfile/append", { file, records: [record] });
  await client.call("transaction/rollback");
  expect(client.sizeOf(file)).toBeGreaterThan(CUT_BYTES);
  await client.call("vfile/append", { file, records: [record] });
  await client.closeStore();
  expect(client.sizeOf(file)).toBeLessThan(2 * record.length);
  const reopened = await openMeasured({ directory: client.directory });
  expect(await reopened.call("store/verify")).toEqual({ ok: true, problems: [] });
});

test("many new files get their names in steps, and all have them by the answer", async () => {
  const client = await openMeasured();
  const named = () => readdirSync(client.directory).filter((name) => name.startsWith(file)).length;
  const counts = sampleEachTurn(named);
  await client.call("transaction/begin");
  for (const number of numbersFrom(1, 100)) await client.call("key/create", { file: file + number, recsPerKey: "one" });
  await client.call("transaction/commit");
  expect(named()).toBe(100);
  expect([...counts].some((count) => count > 0 && count < 100)).toBe(true);
});

test("a commit that would take long to log goes by a checkpoint", async () => {
  const client = await openMeasured();
  await client.call("vfile/create", { file, encoding: "text" });
  await client.call("vfile/append", { file, records: ["r".repeat(MAX_LOGGED_COMMIT_BYTES)] });
  expect((await client.call("store/stats")).logBytes).toBe(0);
});
