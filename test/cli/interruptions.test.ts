/** @module-tag slow */

import { once } from "node:events";
import { existsSync, readdirSync, rmSync, watch } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { startDaemon } from "../support/daemon.ts";
import { scratchDirectory } from "../support/scratch.ts";
import { eventually, preload } from "../support/waiting.ts";
import { exported, newStorePath, start, storeWith, succeed, toLines } from "./command.ts";

const RECORDS = Array.from({ length: 8000 }, (_, id) => ({ id, text: "é😀".repeat(20) }));
const MANY = toLines(RECORDS);
const PENDING = ".sectord-pending-";

/** Holds itself still with its transaction open, so that what the test does next is sure to come in the middle. */
async function pausedImport(store, ...flags) {
  const gate = join(scratchDirectory(), "gate");
  const nodeArgs = preload(`
    import fs from "node:fs";
    const [store, gate] = ${JSON.stringify([store, gate])};
    const poll = setInterval(() => {
      if (!fs.existsSync(store) || !fs.readdirSync(store).some((name) => name.startsWith("${PENDING}"))) return;
      clearInterval(poll);
      fs.writeFileSync(gate, "");
      while (fs.existsSync(gate)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    }, 1);`);
  const command = start(["import", store, "-", "--into", "t", "--index", "id", ...flags], { input: MANY, nodeArgs });
  await eventually(() => expect(existsSync(gate)).toBe(true));
  return { ...command, resume: () => rmSync(gate) };
}

async function editorWithRecords() {
  const editor = await startDaemon();
  await editor.call("vfile/create", { file: "t", encoding: "json" });
  await editor.call("vfile/append", { file: "t", records: RECORDS });
  return editor;
}

/** Held up by a reader that has stopped, with most of its output still to come. */
async function stalledExport(store, ...flags) {
  const command = start(["export", store, "t", ...flags]);
  await once(command.child.stdout, "data");
  command.child.stdout.pause();
  return command;
}

describe.skipIf(process.platform === "win32")("in the middle of an import", () => {
  test("Ctrl-C leaves no store", async () => {
    const store = newStorePath();
    const { child, finished, resume } = await pausedImport(store);
    child.kill("SIGINT");
    resume();
    expect(await finished).toEqual({ status: 130, stdout: "", stderr: "" });
    expect(existsSync(store)).toBe(false);
  });

  test("SIGKILL leaves the data that --replace would have replaced", async () => {
    const store = await storeWith('{"id": -1}');
    const { child, finished } = await pausedImport(store, "--replace");
    child.kill("SIGKILL");
    await finished;
    expect(await exported(store)).toEqual([{ id: -1 }]);
    expect(readdirSync(store).join()).not.toContain(PENDING);
  });

  test.each(["close", "kill"])("the store's owner may %s, and each record still arrives once", async (leave) => {
    const editor = await startDaemon();
    const { finished, resume } = await pausedImport(editor.directory);
    await editor[leave]();
    resume();
    expect(await finished).toMatchObject({ status: 0, stderr: "" });
    expect((await succeed(["export", editor.directory, "t"])) === MANY).toBe(true);
  });
});

test("a backup whose owner is killed starts again, over the part that was written", async () => {
  const editor = await editorWithRecords();
  const copy = scratchDirectory();
  const watcher = watch(copy);
  const { finished } = start(["backup", editor.directory, copy]);
  await once(watcher, "change");
  await editor.kill();
  watcher.close();
  expect(await finished).toMatchObject({ status: 0, stderr: "" });
  expect((await succeed(["export", copy, "t"])) === MANY).toBe(true);
});

describe("in the middle of an export", () => {
  test.each([
    ["close", "jsonl", MANY],
    ["kill", "csv", `id,text\n${RECORDS.map(({ id, text }) => `${id},${text}\n`).join("")}`],
  ])("the store's owner may %s, and the %s is still whole", async (leave, format, expected) => {
    const editor = await editorWithRecords();
    const { child, finished } = await stalledExport(editor.directory, "--format", format);
    await editor[leave]();
    child.stdout.resume();
    const { status, stdout, stderr } = await finished;
    expect([status, stderr, stdout === expected]).toEqual([0, "", true]);
  });

  test("an editor's writes do not show", async () => {
    const editor = await editorWithRecords();
    const { child, finished } = await stalledExport(editor.directory);
    await editor.call("vfile/delete", { file: "t", rid: RECORDS.length });
    child.stdout.resume();
    expect((await finished).stdout === MANY).toBe(true);
  });

  test("two moments are never mixed: it fails if the owner changes a printed record and leaves", async () => {
    const editor = await editorWithRecords();
    const { child, finished } = await stalledExport(editor.directory);
    await editor.call("vfile/delete", { file: "t", rid: 1 });
    await editor.close();
    child.stdout.resume();
    const { status, stdout, stderr } = await finished;
    expect([status, MANY.startsWith(stdout)]).toEqual([1, true]);
    expect(stderr).toMatch(/output is incomplete/);
  });
});
