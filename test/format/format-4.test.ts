import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { segmentsOf } from "../../src/files/segments/segment.ts";
import { idEnd } from "../../src/files/values/ids.ts";
import { LOG_NAME } from "../../src/storage/log.ts";
import { readRows } from "../support/hosted-store.ts";
import { fixturePath, openFixture } from "./fixtures.ts";
import {
  DELETED,
  EARLIER_NOTES_DECLARATION,
  GREPS,
  NAME_INDEX,
  NAMES,
  NEAREST,
  NOTES,
  NOTES_DECLARATION,
  OWN_INDEX,
  OWN_ROWS,
  PHRASES,
  SEARCHES,
  SHAPES,
  SOURCES,
  SOURCES_DECLARATION,
  SPELLINGS,
  TEXTS,
} from "./format-4-contents.ts";

const SOUND = { ok: true, problems: [] };
const living = (groups, deleted) =>
  groups
    .flat()
    .map((record, position) => [position + 1, record])
    .filter(([rid]) => rid !== deleted);
const RECORDS = {
  shapes: SHAPES.flat(),
  texts: TEXTS,
  phrases: PHRASES,
  notes: living(NOTES, DELETED.notes),
  sources: living(SOURCES, DELETED.sources),
};

/** From docs/file-format.md: a file, its tree of chunks, how many ids a key has there, and the bytes of a full chunk. */
const CHUNKS = [
  ["texts", 1, 2, 1152],
  ["shapes", 1, 2, 1152],
  ["shapes", 2, 2, 1152],
  [NAME_INDEX.file, 3, 3, 4056],
  ["notes-text", 3, 2, 4040],
];

function expectFullChunks(client) {
  for (const [file, number, idCount, fullBytes] of CHUNKS) {
    const tree = client.host.store.files.get(file).trees[number];
    const lengths = Array.from({ length: tree.count }, (_, position) => {
      let { bytes, start, end } = tree.at(position);
      for (let id = 0; id < idCount; id++) start = idEnd(bytes, start);
      return end - start;
    });
    expect(Math.max(...lengths), `tree ${number} of ${file}`).toBe(fullBytes);
  }
}

async function expectContents(client) {
  for (const [file, rows] of Object.entries(RECORDS)) {
    // As text, so that the order of members counts.
    expect(JSON.stringify(await readRows(client, { file, kind: "vfile" })), file).toBe(JSON.stringify(rows));
  }
  expect(await readRows(client, { file: NAME_INDEX.file, kind: "index" })).toEqual(NAMES);
  expect(await readRows(client, { file: OWN_INDEX.file, kind: "index" })).toEqual(OWN_ROWS);

  const found = async (file, search) => (await client.call("text/search", { file, ...search })).map(({ rid }) => rid);
  for (const [file, searches] of Object.entries(SEARCHES)) {
    for (const [search, ids] of searches) {
      expect(
        (await found(file, search)).sort((left, right) => left - right),
        search.query,
      ).toEqual(ids);
    }
  }
  for (const [file, query, ids] of SPELLINGS) expect(await found(file, { query }), query).toEqual(ids);

  for (const [search, places] of GREPS) {
    const lines = await client.call("vfile/grep", { file: "sources", field: "text", ...search });
    expect(
      lines.map(({ rid, line }) => `${rid}:${line}`),
      search.pattern,
    ).toEqual(places);
  }

  const [vector, nearest] = NEAREST;
  const hits = await client.call("vector/search", { file: "notes-vector", vector });
  expect(hits).toMatchObject(nearest.map(([rid, score]) => ({ rid, score: expect.closeTo(score) })));
  expect(await client.call("store/verify")).toEqual(SOUND);
}

describe.each(["closed", "killed"])("a store of format 4 that was %s", (ending) => {
  test("has its records, and indexes that find names, words, spellings, lines and vectors", async () => {
    const client = await openFixture(4, ending);
    await expectContents(client);
    // grep would find the same lines without the index.
    const plan = await client.call("vfile/explain", { file: "sources", where: { text: { contains: "needle" } } });
    expect(JSON.stringify(plan)).toContain("sources-trigrams-text");
  });

  test("holds the same, in chunks of the same sizes, once every record has been deleted and written again", async () => {
    const client = await openFixture(4, ending);
    expectFullChunks(client);
    for (const [file, rows] of Object.entries(RECORDS)) {
      await client.call("vfile/attach", { file });
      for (const [rid, record] of rows) {
        expect(await client.call("vfile/delete", { file, rid })).toBe(true);
        expect(await client.call("vfile/insert", { file, rid, record })).toBe(true);
      }
    }
    await expectContents(client);
    expectFullChunks(client);
    expect(await client.call("vfile/append", { file: "notes", records: [{ id: "k" }] })).toEqual([
      NOTES.flat().length + 1,
    ]);
  });

  test("has its definitions, with the index that only serves one, and the models of both vector fields", async () => {
    const client = await openFixture(4, ending);
    const { store } = client.host;
    const commits = [];
    store.onCommit = (names) => commits.push(...names);
    for (const declaration of [NOTES_DECLARATION, SOURCES_DECLARATION]) await client.call("vfile/define", declaration);
    expect(commits).toEqual([]);
    expect(store.files.get("notes").settings.definition).toEqual({
      key: ["id"],
      version: 2,
      indexes: ["notes-by-id", "notes-text", "notes-vector"],
      serving: ["notes-by-id", NAME_INDEX.file, "notes-text", "notes-vector"],
      vectors: [EARLIER_NOTES_DECLARATION.vector, NOTES_DECLARATION.vector],
    });
    const vector = { ...NOTES_DECLARATION.vector, model: "another" };
    await expect(client.call("vfile/define", { ...NOTES_DECLARATION, vector })).rejects.toThrow(/axes/);
  });

  test("has segments of two tiers, one with a dead document, and sources of several pieces", async () => {
    const { files } = (await openFixture(4, ending)).host.store;
    const segments = (file) =>
      segmentsOf(files.get(file)).map(({ header }) => ({
        isSmall: header.tier === 0,
        documents: header.documentCount,
        dead: header.deadCount,
      }));
    expect(segments("notes-text")).toEqual([
      { isSmall: true, documents: 3, dead: 0 },
      { isSmall: false, documents: 8, dead: 1 },
    ]);
    expect(segments("sources-trigrams-text")).toEqual([
      { isSmall: true, documents: 2, dead: 0 },
      { isSmall: false, documents: 7, dead: 1 },
    ]);
  });
});

test("the killed store has commits that only its log holds", () => {
  const holding = (text, names) =>
    names.map((name) => readFileSync(join(fixturePath(4, "killed"), name)).includes(text));
  expect(holding("evening", [LOG_NAME, "notes", "notes-text"])).toEqual([true, false, false]);
  expect(holding("third needle", [LOG_NAME, "sources"])).toEqual([true, false]);
});
