import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { LOG_NAME } from "../../src/storage/log.ts";
import { readStore } from "../support/hosted-store.ts";
import { fixturePath, openFixture } from "./fixtures.ts";
import { FILES, LOGGED_FILES, USED_UP } from "./format-1-contents.ts";

describe.each([
  ["closed", Object.keys(FILES)],
  ["killed", LOGGED_FILES],
])("a store of format 1 that was %s", (name, files) => {
  test("has all of its files, settings and contents", async () => {
    const client = await openFixture(1, name);
    const listed = files.toSorted().map((file) => ({ file, kind: FILES[file][0], ...FILES[file][1] }));
    expect(await client.call("store/list")).toMatchObject(listed);
    expect(await readStore(client)).toEqual(Object.fromEntries(files.map((file) => [file, FILES[file][2]])));
    expect(await client.call("store/verify")).toEqual({ ok: true, problems: [] });
  });

  test("finds each of its values by a search", async () => {
    const client = await openFixture(1, name);
    for (const file of files.filter((candidate) => FILES[candidate][0] === "index")) {
      for (const [value, lr] of FILES[file][2]) {
        expect(await client.call("index/getValues", { file, cond: "EQ", value }), file).toContain(lr);
      }
    }
  });

  test("takes writes, with its ids and bound indexes as they were", async () => {
    const client = await openFixture(1, name);
    await readStore(client);
    await client.call("key/insert", { file: USED_UP.keyFile, key: "new" });
    expect(await client.call("key/getKeyId", { file: USED_UP.keyFile, key: "new" })).toBe(USED_UP.keyId + 1);
    expect(await client.call("vfile/append", { file: USED_UP.recordFile, records: [""] })).toEqual([USED_UP.rid + 1]);
    const duplicate = client.call("vfile/append", { file: "json", records: [{ name: "STRASSE" }] });
    await expect(duplicate).rejects.toMatchObject({ name: "ExpectationFailed" });
  });
});

test("the killed store has commits that only its log holds", () => {
  const holdsLastWord = (name) => readFileSync(join(fixturePath(1, "killed"), name)).includes("w170-");
  expect([holdsLastWord(LOG_NAME), holdsLastWord("string")]).toEqual([true, false]);
});
