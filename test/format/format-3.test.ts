import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { BlockReader } from "../../src/files/record-file/block-reader.ts";
import { RecordFile } from "../../src/files/record-file/record-file.ts";
import { LOG_NAME } from "../../src/storage/log.ts";
import { readRows, readStore } from "../support/hosted-store.ts";
import { fixturePath, openFixture } from "./fixtures.ts";
import {
  CODE_INDEX,
  CODE_SEARCHES,
  DECLARATION,
  DELETED_NOTE,
  NAMES,
  NEAREST,
  NOTES,
  PROSE_SEARCHES,
  SHAPES,
  TEXTS,
} from "./format-3-contents.ts";

const SOUND = { ok: true, problems: [] };
const RECORDS = { shapes: SHAPES.flat(), texts: TEXTS, notes: NOTES };

describe.each(["closed", "killed"])("a store of format 3 that was %s", (ending) => {
  test("has its records with their members in order, and takes writes", async () => {
    const client = await openFixture(3, ending);
    for (const [file, rows] of Object.entries(RECORDS)) {
      expect(JSON.stringify(await readRows(client, { file, kind: "vfile" })), file).toBe(JSON.stringify(rows));
    }
    expect(await client.call("store/verify")).toEqual(SOUND);

    for (const [file, rows] of Object.entries(RECORDS)) {
      const [rid, record] = rows.at(-2);
      await client.call("vfile/delete", { file, rid });
      await client.call("vfile/restore", { file, rid: rows[1][0], record });
    }
    expect(await client.call("vfile/append", { file: "notes", records: [{ id: "f" }] })).toEqual([DELETED_NOTE[0] + 1]);
    expect(await client.call("store/verify")).toEqual(SOUND);
  });

  test("has its definition, and indexes that find names, words and vectors", async () => {
    const client = await openFixture(3, ending);
    const commits = [];
    client.host.store.onCommit = (names) => commits.push(...names);
    const { indexes, textIndex, vectorIndex, previousVersion } = await client.call("vfile/define", DECLARATION);
    expect({ previousVersion, commits }).toEqual({ previousVersion: DECLARATION.version, commits: [] });
    expect(await client.call("vfile/definition", { file: "notes" })).toMatchObject({
      key: ["id"],
      textIndex,
      vectorIndex,
    });
    expect(await readRows(client, { file: indexes[1], kind: "index" })).toEqual(NAMES);

    for (const [file, searches] of [
      [textIndex, PROSE_SEARCHES],
      [CODE_INDEX.file, CODE_SEARCHES],
    ]) {
      for (const [search, ids] of searches) {
        const hits = await client.call("text/search", { file, ...search });
        expect(hits.map(({ rid }) => rid).sort(), search.query).toEqual(ids);
      }
    }

    const [vector, nearest] = NEAREST;
    const hits = await client.call("vector/search", { file: vectorIndex, vector });
    expect(hits).toMatchObject(nearest.map(([rid, score]) => ({ rid, score: expect.closeTo(score) })));
  });

  test("has only the indexes that fold text made again by the upgrade", async () => {
    const client = await openFixture(3, ending);
    const diskIds = () =>
      new Map(Array.from(client.host.store.files.all(), (file) => [file.name, file.sectors.identity.diskId]));
    const [before, contents] = [diskIds(), await readStore(client)];
    await client.call("key/create", { file: "new", recsPerKey: "one" });
    const rewritten = [...before].filter(([name, diskId]) => diskIds().get(name) !== diskId).map(([name]) => name);
    expect(rewritten.sort()).toEqual(["code", "notes-by-name", "notes-text"]);
    expect(await readStore(client)).toEqual({ ...contents, new: [] });
    expect(await client.call("store/verify")).toEqual(SOUND);
  });

  test("has cells in every tree of its kinds of file, and blocks that are full, chunked or have gaps", async () => {
    const { files } = (await openFixture(3, ending)).host.store;
    for (const file of ["shapes", "texts", "notes-by-name", "notes-text", "notes-vector", "code"]) {
      expect(
        files.get(file).trees.map(({ count }) => count),
        file,
      ).not.toContain(0);
    }
    const cells = [...new BlockReader(new RecordFile(files.get("shapes"))).blocks()].map(({ cell }) => cell);
    expect(cells.some(({ count }) => count === 128)).toBe(true);
    expect(cells.some(({ chunkedLength }) => chunkedLength > 0)).toBe(true);
    expect(cells.some(({ hasGaps }) => hasGaps)).toBe(true);
  });
});

test("the killed store has commits that only its log holds", () => {
  const holdsNote = (name) => readFileSync(join(fixturePath(3, "killed"), name)).includes("runners");
  expect([LOG_NAME, "notes", "notes-text"].map(holdsNote)).toEqual([true, false, false]);
});
