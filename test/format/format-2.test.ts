import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { LOG_NAME } from "../../src/storage/log.ts";
import { readRows } from "../support/hosted-store.ts";
import { fixturePath, openFixture } from "./fixtures.ts";
import { INDEXES, RECORDS, TEXT_INDEXES } from "./format-2-contents.ts";

const SOUND = { ok: true, problems: [] };
/** Each field is now weighed by its own length, so two records with the same name tie. */
const CORRECTED_RANKS = { words: { cafe: [1, 2] } };

describe.each(["closed", "killed"])("a store of format 2 that was %s", (ending) => {
  test("has its records and indexes, finds each value, and takes writes", async () => {
    const client = await openFixture(2, ending);
    expect(await readRows(client, { file: "records", kind: "vfile" })).toEqual(RECORDS);
    for (const [file, [settings, rows]] of Object.entries(INDEXES)) {
      expect(await client.call("index/info", { file })).toMatchObject(settings);
      expect(await readRows(client, { file, kind: "index" }), file).toEqual(rows);
      for (const [value, lr] of [rows[0], ...rows.slice(-4)]) {
        expect(await client.call("index/getValues", { file, cond: "EQ", value }), file).toContain(lr);
      }
    }
    expect(await client.call("store/verify")).toEqual(SOUND);

    await client.call("vfile/append", { file: "records", records: RECORDS.slice(3, 4).map(([, record]) => record) });
    for (const rid of [2, 3, 20]) await client.call("vfile/delete", { file: "records", rid });
    expect(await client.call("store/verify")).toEqual(SOUND);
  });

  test.each(["before", "after"])("finds the words of its text indexes %s the upgrade", async (moment) => {
    const client = await openFixture(2, ending);
    if (moment === "after") await client.call("vfile/create", { file: "new", encoding: "text" });
    for (const [file, [settings, queries]] of Object.entries(TEXT_INDEXES)) {
      expect(await client.call("text/info", { file })).toMatchObject(settings);
      for (const [query, ids] of Object.entries({ ...queries, ...CORRECTED_RANKS[file] })) {
        const hits = await client.call("text/search", { file, query, limit: 1000 });
        expect(
          hits.map(({ rid }) => rid),
          `${file}: ${query}`,
        ).toEqual(ids);
      }
    }
  });
});

test("the killed store has commits that only its log holds", () => {
  const holdsApple = (name) => readFileSync(join(fixturePath(2, "killed"), name)).includes("apple");
  expect([LOG_NAME, "typed", "words"].map(holdsApple)).toEqual([true, false, false]);
});
