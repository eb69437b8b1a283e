/** @module-tag slow */

import { spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { startDaemon } from "../support/daemon.ts";
import { readStore } from "../support/hosted-store.ts";
import { fill, meanings, packed } from "../vector/support.ts";

const file = "notes";
const HAS_PRLIMIT = spawnSync("prlimit", ["--version"]).status === 0;
/** A soft limit of 1,024 blocks a file, which is 512 KiB or 1 MiB as the shell counts them. */
const LIMITED = { launcher: ["sh", "-c", 'ulimit -S -f 1024 && exec "$@"', "sh"], args: ["--cache-mb", "0.25"] };
const REFUSAL = { name: "IoError", data: { errno: "EFBIG" }, message: expect.stringContaining("size limit") };

const noteOf = (rid) => `${rid} `.repeat(2000);

/** Inserts until the limit is met, and answers the daemon and the rows that it accepted. */
async function fillUp() {
  const daemon = await startDaemon(undefined, LIMITED);
  await daemon.call("vfile/create", { file, encoding: "text" });
  const rows = [];
  const insert = async () => {
    for (let rid = 1; rid < 1000; rid++) {
      await daemon.call("vfile/insert", { file, rid, record: noteOf(rid) });
      rows.push([rid, noteOf(rid)]);
    }
  };
  await expect(insert()).rejects.toMatchObject(REFUSAL);
  expect(rows.length).toBeGreaterThan(30);
  expect(await readStore(daemon)).toEqual({ notes: rows });
  return { daemon, rows };
}

async function expectWritesToResume(daemon, rows) {
  await daemon.call("vfile/attach", { file });
  const record = "x".repeat(2_000_000);
  expect(await daemon.call("vfile/insert", { file, rid: 5000, record })).toBe(true);
  await daemon.kill();
  const restarted = await startDaemon(daemon.directory);
  expect(await readStore(restarted)).toEqual({ notes: [...rows, [5000, record]] });
  expect(await restarted.call("store/verify")).toEqual({ ok: true, problems: [] });
}

describe.skipIf(process.platform === "win32")("a daemon that meets its file size limit", () => {
  test.skipIf(!HAS_PRLIMIT)("writes again as soon as the limit is raised", async () => {
    const { daemon, rows } = await fillUp();
    expect(spawnSync("prlimit", ["--pid", String(daemon.process.pid), "--fsize=unlimited:"]).status).toBe(0);
    await expectWritesToResume(daemon, rows);
  });

  test.each(["close", "kill"])("keeps all it answered through a %s and a start under the same limit", async (end) => {
    const { daemon, rows } = await fillUp();
    await daemon[end]();
    const stillLimited = await startDaemon(daemon.directory, { launcher: LIMITED.launcher });
    expect(await readStore(stillLimited)).toEqual({ notes: rows });
    const tooLarge = { file, rid: 5000, record: "y".repeat(2_000_000) };
    await expect(stillLimited.call("vfile/insert", tooLarge)).rejects.toMatchObject(REFUSAL);
    await stillLimited[end]();
    await expectWritesToResume(await startDaemon(daemon.directory), rows);
  });

  test("keeps a vector index in step with the records that it accepted", async () => {
    const daemon = await startDaemon(undefined, LIMITED);
    const search = await fill(daemon, [], { dimensions: 2000, metric: "dot" });
    const vectorOf = (number) => packed(Array(2000).fill(number));
    const accepted = [];
    const append = async () => {
      for (let rid = 1; rid < 1000; rid++) {
        await daemon.call("vfile/append", { file, records: [{ embedding: vectorOf(rid) }] });
        accepted.unshift({ rid, record: {}, score: 2000 * rid });
      }
    };
    await expect(append()).rejects.toMatchObject(REFUSAL);
    expect(accepted.length).toBeGreaterThan(30);
    const everything = { select: [], limit: 1000 };
    expect(await search(vectorOf(1), everything)).toEqual(accepted);
    await daemon.kill();
    const restarted = await startDaemon(daemon.directory);
    expect(await restarted.call("vector/search", { ...meanings, vector: vectorOf(1), ...everything })).toEqual(
      accepted,
    );
    expect(await restarted.call("store/verify")).toEqual({ ok: true, problems: [] });
  });
});
