/** @module-tag slow */

import { describe, expect, test } from "vitest";
import { LOG_NAME, MAX_LOG_BYTES } from "../../src/storage/log.ts";
import { readStore } from "../support/hosted-store.ts";
import { KINDS, numbersFrom } from "./kinds.ts";
import { openMeasured } from "./measured-store.ts";

const MEGABYTE = 1_000_000;
const file = "file";

describe.each(Object.entries(KINDS))("the size of a %s file", (_kind, { create, add, remove }) => {
  test("is within 1.2 times that of a fresh one, after deleting 90% and compacting", async () => {
    const client = await openMeasured();
    const numbers = numbersFrom(1, 20_000);
    await create(client, file);
    await add(client, file, numbers);
    await remove(
      client,
      file,
      numbers.filter((number) => number % 10 !== 0),
    );
    await create(client, "fresh");
    await add(
      client,
      "fresh",
      numbers.filter((number) => number % 10 === 0),
    );
    await client.call("store/checkpoint");
    const [contents, bytesBefore] = [await readStore(client), client.sizeOf(file)];

    expect(await client.call("store/compact", { file })).toEqual({ bytesBefore, bytesAfter: client.sizeOf(file) });
    expect(client.sizeOf(file)).toBeLessThanOrEqual(1.2 * client.sizeOf("fresh"));
    expect(await readStore(client)).toEqual(contents);
    expect(await client.call("store/verify")).toEqual({ ok: true, problems: [] });
  });

  test("levels off over ten rounds of deleting and rebuilding, without compaction", async () => {
    const client = await openMeasured();
    await create(client, file);
    const sizes = [];
    for (let round = 0; round < 10; round++) {
      if (round > 0) await remove(client, file, numbersFrom(100_000 + 3000 * (round - 1), 3000));
      await add(client, file, numbersFrom(100_000 + 3000 * round, 3000));
      await client.call("store/checkpoint");
      sizes.push(client.sizeOf(file));
    }
    // The last checkpoint's sectors stay until the next one is durable, so there is room for two builds.
    expect(Math.max(...sizes)).toBeLessThanOrEqual(2.3 * sizes[0]);
    expect(Math.max(...sizes.slice(5))).toBeLessThanOrEqual(1.15 * Math.max(...sizes.slice(0, 5)));
  });
});

test("the file and the log stay small when one 1 MB record is overwritten 1,000 times", async () => {
  const client = await openMeasured();
  const records = ["a", "b", "c"].map((letter) => letter.repeat(MEGABYTE));
  await client.call("vfile/create", { file, encoding: "text" });
  await client.call("vfile/insert", { file, rid: 1, record: "" });
  const largest = { file: 0, log: 0 };
  for (let round = 1; round <= 1000; round++) {
    await client.call("vfile/restore", { file, rid: 1, record: records[round % 3] });
    largest.file = Math.max(largest.file, client.sizeOf(file));
    largest.log = Math.max(largest.log, client.sizeOf(LOG_NAME));
  }
  // One copy each for the last checkpoint, the last commit and the running change.
  expect(largest.file).toBeLessThan(3.5 * MEGABYTE);
  expect(largest.log).toBeLessThanOrEqual(MAX_LOG_BYTES);
  expect((await client.call("vfile/fetch", { file, rid: 1 })) === records[1000 % 3]).toBe(true);
  await client.closeStore();
  expect(client.sizeOf(LOG_NAME)).toBe(0);
}, 180_000);

test("a transaction larger than the log does not grow it, and an idle file does not hold it", async () => {
  const client = await openMeasured();
  for (const name of ["idle", file]) await client.call("vfile/create", { file: name, encoding: "text" });
  await client.call("vfile/append", { file: "idle", records: ["once"] });
  expect((await client.call("store/stats")).logBytes).toBeGreaterThan(0);
  await client.call("vfile/append", { file, records: ["x".repeat(MAX_LOG_BYTES), "y".repeat(MEGABYTE)] });
  expect((await client.call("store/stats")).logBytes).toBe(0);
  expect(client.sizeOf(LOG_NAME)).toBeLessThan(MEGABYTE);
});

test("one small update to a 200 MB store writes under 1 MB, from the start to the close", async () => {
  const builder = await openMeasured();
  await builder.call("vfile/create", { file, encoding: "text" });
  const records = Array(5000).fill("r".repeat(2000));
  for (let round = 0; round < 20; round++) await builder.call("vfile/append", { file, records });
  await builder.closeStore();
  expect(builder.sizeOf(file)).toBeGreaterThanOrEqual(200 * MEGABYTE);

  const client = await openMeasured({ directory: builder.directory });
  await client.call("vfile/attach", { file });
  expect(await client.call("vfile/restore", { file, rid: 54_321, record: "changed" })).toBe(true);
  await client.closeStore();
  expect(client.writtenBytes).toBeGreaterThan(0);
  expect(client.writtenBytes).toBeLessThan(MEGABYTE);
});
