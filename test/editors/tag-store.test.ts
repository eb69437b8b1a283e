/** @module-tag slow */

import { copyFileSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { DAEMON_PATH } from "../support/daemon.ts";
import { scratchDirectory } from "../support/scratch.ts";

/** The VS Code extension's storage code, bundled with the client and daemon of the release that has this daemon. */
async function bundleTagStore(daemon) {
  const outfile = join(scratchDirectory(), "tag-store.cjs");
  await build({
    stdin: {
      contents: 'export * from "./tag-store.ts"; export { open } from "sectord";',
      resolveDir: join(dirname(daemon), "../clients/editors/vscode/src"),
    },
    alias: { sectord: join(dirname(daemon), "index.cjs") },
    outfile,
    bundle: true,
    platform: "node",
    target: "node20",
    logLevel: "error",
  });
  copyFileSync(daemon, join(dirname(outfile), "sectord.cjs"));
  return createRequire(import.meta.url)(outfile);
}

const earlierDaemon = process.env.SECTORD_0_2_0;

test.runIf(earlierDaemon)(
  "the extension goes on with a store of 0.2.0's, and that one with what it loads",
  async () => {
    const [earlier, current] = await Promise.all([earlierDaemon, DAEMON_PATH].map(bundleTagStore));
    const [directory, tagsPath] = [scratchDirectory(), join(scratchDirectory(), "tags")];
    const load = (extension, ...names) => {
      writeFileSync(tagsPath, names.map((name) => `${name}\tmain.c\t1\n`).join(""));
      return extension.load(directory, tagsPath, () => {}, new AbortController().signal);
    };
    expect(await load(earlier, "read_file", "main")).toBe(2);

    await using store = await current.open(directory);
    const found = async (typed) =>
      (await (await current.defineTags(store)).fuzzy("name", typed)).map(({ record }) => record.name);
    expect(await current.isLoaded(store, statSync(tagsPath))).toBe(true);
    expect(await found("rdfile")).toEqual(["read_file"]);
    expect((await store.list()).map(({ file }) => file).sort()).toEqual(["stamp", "tags", "tags-by-name"]);

    expect(await load(current, "read_files")).toBe(1);
    expect(await found("rdfile")).toEqual(["read_files"]);
    // A window that has not been reloaded since the update.
    expect(await load(earlier, "reread_file")).toBe(1);
    expect(await found("rdfile")).toEqual(["reread_file"]);
    expect((await store.verify()).problems).toEqual([]);
  },
);
