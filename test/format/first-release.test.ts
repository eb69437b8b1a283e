// These need a built 0.1.0, which .ci/check-releases provides.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { startDaemon, TestDaemon } from "../support/daemon.ts";
import { readStore } from "../support/hosted-store.ts";
import { scratchDirectory } from "../support/scratch.ts";
import { copyFixture } from "./fixtures.ts";

const script = process.env.SECTORD_0_1_0;

const filesIn = (directory) =>
  readdirSync(directory, { withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ name }) => [name, readFileSync(join(directory, name), "latin1")]);

async function copyOf(ending) {
  const directory = copyFixture(1, ending);
  return { daemon: await startDaemon(directory), directory, backup: scratchDirectory() };
}

describe.runIf(script).each(["closed", "killed"])("0.1.0, given a store of its own that was %s,", (ending) => {
  test.each(["close", "kill"])("reads it and its backup after this release has read it, and met a %s", async (end) => {
    const { daemon, directory, backup } = await copyOf(ending);
    const contents = await readStore(daemon);
    await daemon.call("store/backup", { directory: backup });
    await daemon[end]();
    for (const store of [directory, backup]) {
      const old = await startDaemon(store, { script });
      expect(await readStore(old)).toEqual(contents);
      expect(await old.call("store/verify")).toEqual({ ok: true, problems: [] });
    }
  });

  test.each(["close", "kill"])("leaves both alone after this release has written, and met a %s", async (end) => {
    const { daemon, directory, backup } = await copyOf(ending);
    await daemon.call("index/insert", { file: "string", lr: 1, value: "new" });
    await daemon.call("store/backup", { directory: backup });
    await daemon[end]();
    for (const store of [directory, backup]) {
      const before = filesIn(store);
      const refusal = { name: "UnsupportedFormat", message: expect.stringMatching(/version 2.*upgrade sectord/) };
      await expect(new TestDaemon(store, { script }).call("initialize")).rejects.toMatchObject(refusal);
      expect(filesIn(store)).toEqual(before);
    }
  });
});
