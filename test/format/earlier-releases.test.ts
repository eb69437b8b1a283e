// These need the earlier releases, built, which .ci/check-releases provides.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { startDaemon, TestDaemon } from "../support/daemon.ts";
import { readStore } from "../support/hosted-store.ts";
import { scratchDirectory } from "../support/scratch.ts";
import { copyFixture } from "./fixtures.ts";

const STORES = [
  ["0.1.0", 1, process.env.SECTORD_0_1_0],
  ["0.2.0", 1, process.env.SECTORD_0_2_0],
  ["0.2.0", 2, process.env.SECTORD_0_2_0],
  ["0.3.0", 1, process.env.SECTORD_0_3_0],
  ["0.3.0", 2, process.env.SECTORD_0_3_0],
  ["0.3.0", 3, process.env.SECTORD_0_3_0],
].flatMap(([release, format, script]) => ["closed", "killed"].map((ending) => [release, format, ending, script]));

const filesIn = (directory) =>
  readdirSync(directory, { withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ name }) => [name, readFileSync(join(directory, name), "latin1")]);

async function copyOf(format, ending) {
  const directory = copyFixture(format, ending);
  return { daemon: await startDaemon(directory), directory, backup: scratchDirectory() };
}

describe.runIf(STORES.every((store) => store[3])).each(STORES)(
  "%s, given a store of format %i that was %s,",
  (_release, format, ending, script) => {
    test.each(["close", "kill"])(
      "reads it and its backup after this release has read it, and met a %s",
      async (end) => {
        const { daemon, directory, backup } = await copyOf(format, ending);
        const contents = await readStore(daemon);
        await daemon.call("store/backup", { directory: backup });
        await daemon[end]();
        for (const store of [directory, backup]) {
          const old = await startDaemon(store, { script });
          expect(await readStore(old)).toEqual(contents);
          expect(await old.call("store/verify")).toEqual({ ok: true, problems: [] });
        }
      },
    );

    test.each(["close", "kill"])("leaves both alone after this release has written, and met a %s", async (end) => {
      const { daemon, directory, backup } = await copyOf(format, ending);
      await daemon.call("vfile/create", { file: "new", encoding: "text" });
      await daemon.call("store/backup", { directory: backup });
      await daemon[end]();
      for (const store of [directory, backup]) {
        const before = filesIn(store);
        const refusal = { name: "UnsupportedFormat", message: expect.stringMatching(/version 4.*upgrade sectord/) };
        await expect(new TestDaemon(store, { script }).call("initialize")).rejects.toMatchObject(refusal);
        expect(filesIn(store)).toEqual(before);
      }
    });
  },
);

test.runIf(process.env.SECTORD_0_2_0)("an index that 0.2.0 made on a member named $rid answers for no id", async () => {
  const [directory, file] = [scratchDirectory(), "records"];
  const old = await startDaemon(directory, { script: process.env.SECTORD_0_2_0 });
  await old.call("vfile/create", { file, encoding: "json" });
  await old.call("vfile/append", { file, records: [{ $rid: 2 }, { $rid: 1 }] });
  await old.call("index/create", { file: "ids", source: { file, field: "$rid" } });
  await old.close();

  const daemon = await startDaemon(directory);
  await daemon.call("vfile/attach", { file });
  for (const isUpgraded of [false, true]) {
    if (isUpgraded) await daemon.call("vfile/append", { file, records: [{}] });
    expect(await daemon.call("vfile/query", { file, where: { $rid: 1 } })).toEqual([{ rid: 1, record: { $rid: 2 } }]);
  }
});
