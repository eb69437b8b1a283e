/** @module-tag slow */

import { copyFileSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { build } from "esbuild";
import { expect, onTestFinished, test, vi } from "vitest";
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

/** A store, and a function that loads lines of a tags file into it and answers the stored entries. */
async function openLoader() {
  const extension = await bundleTagStore(DAEMON_PATH);
  const [directory, tagsPath] = [scratchDirectory(), join(scratchDirectory(), "tags")];
  const store = await extension.open(directory);
  onTestFinished(() => store.close());
  const tags = await extension.defineTags(store);
  const load = async (lines) => {
    if (lines) writeFileSync(tagsPath, `${lines.join("\n")}\n`);
    else rmSync(tagsPath);
    expect(await extension.load(directory, tagsPath, () => {}, new AbortController().signal)).toBe(lines?.length ?? 0);
    const entries = await tags.query({ limit: Infinity });
    const ids = new Map(entries.map(({ rid, record }) => [`${record.name}\t${record.path}\t${record.line}`, rid]));
    expect([...ids.keys()].sort()).toEqual([...(lines ?? [])].sort());
    return ids;
  };
  return { store, load };
}

/** Several batches, whose ends would fall among the seven tags of a name. */
const SORTED = Array.from({ length: 7000 }, (_, n) => `name${1000 + Math.floor(n / 7)}\tfile${n % 7}.c\t1`);

test("when the tags change, those that stay keep their ids, and the same tags write nothing", async () => {
  const { store, load } = await openLoader();
  const before = await load(["a_gone\ta.c\t1", ...SORTED, "shifted\ta.c\t2", "z_gone\ta.c\t3"]);
  const kept = SORTED.filter((_, n) => n % 1000 !== 5);
  const lines = [...kept, "name1500_new\ta.c\t1", "shifted\ta.c\t3"].sort();
  const after = await load(lines);
  expect(kept.filter((line) => after.get(line) !== before.get(line))).toEqual([]);
  expect(after.get("shifted\ta.c\t3")).toBe(before.get("shifted\ta.c\t2"));

  const listener = vi.fn();
  await store.watch(["tags", "stamp"], listener);
  expect(await load(lines)).toEqual(after);
  await vi.waitFor(() => expect(listener.mock.calls).toEqual([[["stamp"]]]), 10_000);
});

test("tags in any order, a name with more tags than a batch, and a deleted file are stored exactly", async () => {
  const { store, load } = await openLoader();
  const [long, wide, astral] = ["x".repeat(2000), "ｆ", "𝒳"].map((name) => `${name}\ta.c\t1`);
  await load([...SORTED, long, wide, astral]);
  await load(SORTED.toReversed());
  await load([long, ...SORTED.slice(3000), ...SORTED.slice(0, 2500)]);
  await load([wide, ...SORTED, astral]);
  await load([astral, ...SORTED, wide]);
  await load([wide, astral]);
  await load(Array.from({ length: 50_010 }, (_, n) => `id\tdata.json\t${n + 1}`));
  await load(undefined);
  expect((await store.verify()).problems).toEqual([]);
});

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

test("damaged tags are replaced by the next load", async () => {
  const extension = await bundleTagStore(DAEMON_PATH);
  const [directory, tagsPath] = [scratchDirectory(), join(scratchDirectory(), "tags")];
  const load = (lines) => {
    writeFileSync(tagsPath, `${lines.join("\n")}\n`);
    return extension.load(directory, tagsPath, () => {}, new AbortController().signal);
  };
  await load(SORTED);
  const records = join(directory, "tags");
  writeFileSync(records, readFileSync(records).fill(0xff, 8192));
  await using store = await extension.open(directory);
  await expect((await extension.defineTags(store)).query()).rejects.toMatchObject({ name: "Corrupt" });
  expect(await load(SORTED.slice(1))).toBe(SORTED.length - 1);
  expect(await store.verify()).toEqual({ ok: true, problems: [] });
});
