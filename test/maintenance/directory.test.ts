import {
  chmodSync,
  existsSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { LOG_NAME } from "../../src/storage/log.ts";
import { startDaemon } from "../support/daemon.ts";
import { scratchDirectory } from "../support/scratch.ts";
import { numbersFrom } from "./kinds.ts";
import { openMeasured } from "./measured-store.ts";

const underShell = (setting) => ({ launcher: ["sh", "-c", `${setting} && exec "$@"`, "sh"] });

test("no file name reaches outside the store, or one of the store's own files", async () => {
  const parent = scratchDirectory();
  const outside = join(parent, "outside");
  writeFileSync(outside, "mine");
  const client = await openMeasured({ directory: join(parent, "store") });
  const namesBefore = readdirSync(client.directory);
  const paths = ["../outside", "..\\outside", outside, "a/../../outside", "..", ".", "", "C:outside", "a:stream"];
  for (const file of [...paths, "a\0b", ".sectord-catalog", "NUL", "con.txt", "dot.", "space ", "é".repeat(61)]) {
    for (const [method, params] of [
      ["index/create", { valueType: "int8" }],
      ["vfile/create", { encoding: "text", ifMissing: true }],
      ["key/attach", {}],
      ["store/deleteFile", {}],
      ["store/compact", {}],
      ["store/verify", {}],
    ]) {
      const refusal = { name: "InvalidParams", details: { field: "file" } };
      await expect(client.call(method, { file, ...params }), `${method} ${file}`).rejects.toMatchObject(refusal);
    }
  }
  expect(readdirSync(parent)).toEqual(["outside", "store"]);
  expect(readdirSync(client.directory)).toEqual(namesBefore);
  expect(readFileSync(outside, "utf8")).toBe("mine");
});

test.each([
  ["Name", "nAME"],
  ["caf\u00e9", "cafe\u0301"],
  ["straße", "STRASSE"],
  ["k", "\u212a"],
])("the names %s and %s collide", async (first, second) => {
  const client = await openMeasured();
  await client.call("index/create", { file: first, valueType: "int8" });
  await expect(client.call("index/create", { file: second, valueType: "int8" })).rejects.toThrow("collides");
});

test("git ignores a store only if its directory was made for it, and never a backup", async () => {
  const [parent, existing] = [scratchDirectory(), scratchDirectory()];
  const made = await openMeasured({ directory: join(parent, "new", "store") });
  await made.call("store/backup", { directory: join(parent, "backup") });
  await openMeasured({ directory: existing });
  const ignoreFilesIn = (directory) =>
    readdirSync(directory, { recursive: true }).filter((path) => /gitignore/.test(path));
  expect([ignoreFilesIn(parent), ignoreFilesIn(existing)]).toEqual([[join("new", "store", ".gitignore")], []]);
  expect(readFileSync(join(made.directory, ".gitignore"), "utf8")).toMatch(/^\*$/m);
});

describe.skipIf(process.platform === "win32")("on a POSIX system", () => {
  test("links in the store are not followed", async () => {
    const [directory, outside] = [scratchDirectory(), scratchDirectory()];
    const first = await openMeasured({ directory });
    await first.call("index/create", { file: "moved", valueType: "int8" });
    await first.closeStore();
    for (const name of ["moved", LOG_NAME]) {
      renameSync(join(directory, name), join(outside, name));
      symlinkSync(join(outside, name), join(directory, name));
    }
    symlinkSync(join(outside, "unborn"), join(directory, "dangling"));
    const before = readFileSync(join(outside, "moved"));

    const client = await openMeasured({ directory });
    const insert = (file) => client.call("index/insert", { file, lr: 1, value: 1 });
    await expect(insert("moved")).rejects.toMatchObject({ name: "UnsupportedFormat" });
    await expect(client.call("index/create", { file: "dangling", valueType: "int8" })).rejects.toThrow("untouched");
    await client.call("index/create", { file: "plain", valueType: "int8" });
    expect(await insert("plain")).toBe(true);
    await client.closeStore();
    expect(readFileSync(join(outside, "moved")).equals(before)).toBe(true);
    expect(statSync(join(outside, LOG_NAME)).size).toBe(0);
    expect(existsSync(join(outside, "unborn"))).toBe(false);
  });

  test("a new store and its backup are private to their user, whatever the umask", async () => {
    const parent = scratchDirectory();
    const daemon = await startDaemon(join(parent, "new", "store"), underShell("umask 0"));
    await daemon.call("key/create", { file: "keys", recsPerKey: "one" });
    await daemon.call("store/backup", { directory: join(parent, "copy") });
    const paths = readdirSync(parent, { recursive: true });
    expect(paths).toEqual(expect.arrayContaining(["new/store/keys", "copy/keys"]));
    expect(paths.filter((path) => statSync(join(parent, path)).mode & 0o077)).toEqual([]);
  });

  test("a store that others were let read stays so, and its backup is private", async () => {
    const client = await openMeasured();
    const backup = scratchDirectory();
    chmodSync(join(client.directory, ".sectord-catalog"), 0o644);
    await client.call("index/create", { file: "new", valueType: "int8" });
    await client.call("store/backup", { directory: backup });
    const modesIn = (directory) =>
      new Set(readdirSync(directory).map((name) => statSync(join(directory, name)).mode & 0o777));
    expect([modesIn(client.directory), modesIn(backup)]).toEqual([new Set([0o644]), new Set([0o600])]);
  });

  test(
    "2,000 files work under a limit of 256 descriptors",
    { tags: ["slow"] },
    async () => {
      const limited = underShell("ulimit -n 256");
      const pairs = numbersFrom(1, 2000).map((lr) => ({ file: `file-${lr}`, lr, value: -lr }));
      const first = await startDaemon(undefined, limited);
      await first.call("transaction/begin");
      await Promise.all(pairs.map(({ file }) => first.call("index/create", { file, valueType: "int32" })));
      await first.call("transaction/commit");
      await Promise.all(pairs.map((pair) => first.call("index/insert", pair)));
      await first.kill();

      const second = await startDaemon(first.directory, limited);
      const found = await Promise.all(pairs.map(({ file }) => second.call("index/scan", { file })));
      expect(found).toEqual(pairs.map(({ lr, value }) => [{ lr, value }]));
      expect(await second.call("store/verify")).toEqual({ ok: true, problems: [] });
    },
    180_000,
  );
});
