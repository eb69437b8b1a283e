/** @module-tag slow */

import { setTimeout as delay } from "node:timers/promises";
import { expect, test } from "vitest";
import { startDaemon } from "../support/daemon.ts";
import { readStore } from "../support/hosted-store.ts";
import { scratchDirectory } from "../support/scratch.ts";
import { SeededRandom } from "../support/seeded-random.ts";

const ROUNDS = 4;
const WRITERS = 8;

const keyOf = (rid) => String(rid).padStart(8, "0");
const recordOf = (rid) => ({ rid, text: "x".repeat(rid % 7 === 0 ? 9000 : 100) });

function batchOf(rid) {
  return [
    { method: "vfile/insert", params: { file: "records", rid, record: recordOf(rid) }, expect: true },
    { method: "key/includeMany", params: { file: "keys", entries: [[keyOf(rid), rid]] } },
    { method: "index/insert", params: { file: "numbers", lr: rid, value: rid } },
  ];
}

async function createFiles(daemon) {
  await daemon.call("vfile/create", { file: "records", encoding: "json", ifMissing: true });
  await daemon.call("key/create", { file: "keys", recsPerKey: "many", ifMissing: true });
  await daemon.call("index/create", { file: "numbers", valueType: "int32", ifMissing: true });
  const source = { file: "records", field: "rid" };
  await daemon.call("index/create", { file: "bound", valueType: "int32", source, ifMissing: true });
}

test.each(["full", "relaxed"])("SIGKILL in mid-write keeps each answered batch whole (%s)", async (durability) => {
  const random = new SeededRandom(durability.length);
  const directory = scratchDirectory();
  const start = () => startDaemon(directory, { args: ["--cache-mb", "0.25", "--durability", durability] });
  let daemon = await start();
  let kept = 0;
  for (let round = 0; round < ROUNDS; round++) {
    await createFiles(daemon);
    let sent = kept;
    let answered = kept;
    const killAfter = kept + random.between(20, 120);
    const write = async () => {
      for (;;) {
        const rid = ++sent;
        await daemon.call("store/batch", { calls: batchOf(rid) });
        answered = Math.max(answered, rid);
        if (rid === killAfter) delay(random.below(8)).then(() => daemon.kill());
        if (rid % 40 === 0) await daemon.call(rid % 80 ? "store/checkpoint" : "store/compact");
      }
    };
    const endings = await Promise.all(random.list(WRITERS, () => write().catch((error) => error.name)));
    expect(new Set(endings)).toEqual(new Set(["DaemonEnded"]));

    daemon = await start();
    const contents = await readStore(daemon);
    kept = contents.records.length;
    expect(kept).toBeGreaterThanOrEqual(answered);
    const rids = random.list(kept, (position) => position + 1);
    expect(contents).toEqual({
      records: rids.map((rid) => [rid, recordOf(rid)]),
      keys: rids.map((rid) => [keyOf(rid), rid, [rid]]),
      numbers: rids.map((rid) => [rid, rid]),
      bound: rids.map((rid) => [rid, rid]),
    });
    expect(await daemon.call("store/verify")).toEqual({ ok: true, problems: [] });
  }
});
