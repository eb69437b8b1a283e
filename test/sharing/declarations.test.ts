import { expect, test } from "vitest";
import { startDaemon } from "../support/daemon.ts";
import { outcomeOf, ownerOf, startWindows } from "../support/windows.ts";
import { buildNewer } from "./newer-release.ts";

const file = "notes";
const put = (window) => outcomeOf(window.call("vfile/put", { file, records: [{ id: 1, name: "a" }] }));

test.each(["close", "kill"])("a stale declaration stays stale after the owner meets a %s", async (ending) => {
  const [owner, ...followers] = await startWindows(3);
  for (const window of followers) await window.call("vfile/define", { file, key: "id" });
  await owner.call("vfile/define", { file, key: "name" });
  await owner[ending]();
  // One of them now owns the store, and the other follows it.
  for (const window of followers) {
    await ownerOf(window);
    expect(await put(window)).toBe("ExpectationFailed");
    await window.call("vfile/definition", { file });
    expect(await put(window)).toEqual([1]);
  }
});

test("an owner that gives way to a newer daemon takes its declaration along", { tags: ["slow"] }, async () => {
  const [older] = await startWindows(1);
  await older.call("vfile/define", { file, key: "id" });
  const newer = await startDaemon(older.directory, { script: buildNewer() });
  expect(await put(older)).toEqual([1]);
  await newer.call("vfile/define", { file, key: "id", version: 2 });
  expect(await put(older)).toBe("ExpectationFailed");
});

test("a read-only window asks for a definition, and may declare an index that was made by hand", async () => {
  const [writer] = await startWindows(1);
  await writer.call("vfile/define", { file, key: "id" });
  await writer.call("index/create", { file: "names", source: { file, field: "name" } });
  await put(writer);
  const reader = await startDaemon(writer.directory, { args: ["--read-only"] });
  expect(await reader.call("vfile/definition", { file })).toMatchObject({ key: ["id"], recordCount: 1 });
  expect((await reader.call("vfile/define", { file, key: "id", indexes: ["name"] })).indexes).toContain("names");
  await writer.call("vfile/define", { file, key: "name" });
  expect(await outcomeOf(reader.call("vfile/get", { file, key: 1 }))).toBe("ExpectationFailed");
});

const lastRelease = { script: process.env.SECTORD_0_3_0 };

test.runIf(lastRelease.script)(
  "a window of 0.3.0 keeps its files, and is guarded, through changes of owner",
  async () => {
    const [old] = await startWindows(1, lastRelease);
    await old.call("vfile/define", { file, key: "id" });
    const first = await startDaemon(old.directory);
    expect(await put(old)).toEqual([1]);
    await first.call("vfile/define", { file, key: "name" });
    expect(await put(old)).toBe("ExpectationFailed");
    await old.call("vfile/define", { file, key: "name" });
    const second = await startDaemon(old.directory);
    await first.close();
    await second.call("vfile/definition", { file });
    expect(await put(second)).toEqual([1]);
    expect(await put(old)).toEqual([1]);
  },
);
