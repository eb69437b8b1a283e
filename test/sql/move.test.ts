// These need node:sqlite and the package sqlite-vec, which .ci/check-sqlite-move provides.

import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { open } from "../../clients/node/index.ts";
import { REPOSITORY_ROOT } from "../../scripts/output.ts";
import { DAEMON_PATH } from "../support/daemon.ts";
import { codeBlocks, runCode } from "../support/doc-examples.ts";
import { scratchDirectory } from "../support/scratch.ts";

const { SQLITE_VEC_PACKAGE } = process.env;
const PAGE = "docs/coming-from-sqlite.md";
const [PROGRAM] = codeBlocks(PAGE, "mjs");
const SCHEMA = codeBlocks(PAGE, "sql").at(-1);
const WORDS = "parse parsing parsed token tree file read write index café Server retry cache lock".split(" ");
const QUERIES = ["parse", "cafe", "server retry", '"read file"', "lock OR tree", "absent"];

/** Replaces what must be there. */
function edit(text, ...changes) {
  return changes.reduce((edited, [from, to]) => {
    expect(edited).toMatch(from);
    return edited.replace(from, () => to);
  }, text);
}

/** The piece of code that starts so, from the row of the page's table that starts so. */
function advice(row, start) {
  const line = readFileSync(join(REPOSITORY_ROOT, PAGE), "utf8")
    .split("\n")
    .find((each) => each.startsWith(`| ${row}`));
  return line.split("`").find((piece) => piece.startsWith(start));
}

/** The same bytes for the same seed. */
const noise = (seed, length) => createHash("shake256", { outputLength: length }).update(String(seed)).digest();
const floats = (seed) => Float32Array.from(new Int16Array(Uint8Array.from(noise(seed, 768)).buffer), (n) => n / 30_011);
const bytesOf = (vector) => new Uint8Array(vector.buffer, vector.byteOffset, vector.byteLength);

/** For each type of vector: its SQL, a vector as sqlite-vec takes it, and the same as numbers. */
const FLOAT32 = { sql: "vec_f32", bytes: (seed) => bytesOf(floats(seed)), numbers: floats };
const INT8 = {
  sql: "vec_int8",
  bytes: (seed) => noise(seed, 384),
  numbers: (seed) => [...noise(seed, 384)].map((byte) => (byte < 128 ? byte : byte - 256)),
};
const BIT = {
  sql: "vec_bit",
  bytes: (seed) => noise(seed, 48),
  numbers: (seed) =>
    [...noise(seed, 48)].flatMap((byte) => [...byte.toString(2).padStart(8, "0")].reverse().map(Number)),
};

/** Its ids have gaps and start below zero. Some chunks have NULLs or no vector, and one vector has no chunk. */
function makeDatabase({ schema = SCHEMA, count = 1234, type = FLOAT32, vectorKey = "rowid" } = {}) {
  const directory = scratchDirectory();
  mkdirSync(join(directory, "node_modules"));
  symlinkSync(SQLITE_VEC_PACKAGE, join(directory, "node_modules/sqlite-vec"));
  const { DatabaseSync } = process.getBuiltinModule("node:sqlite");
  const database = new DatabaseSync(join(directory, "index.db"), { allowExtension: true });
  onTestFinished(() => database.close());
  createRequire(import.meta.url)(SQLITE_VEC_PACKAGE).load(database);

  database.exec(`${schema}\nBEGIN`);
  const addChunk = database.prepare("INSERT INTO chunks (id, path, line, text) VALUES (?, ?, ?, ?)");
  const addVector = database.prepare(`INSERT INTO chunks_vec (${vectorKey}, embedding) VALUES (?, ${type.sql}(?))`);
  for (let n = 0; n < count; n++) {
    const id = BigInt(3 * n - 6);
    const text = Array.from(noise(`text ${n}`, 2 + (n % 9)), (byte) => WORDS[byte % WORDS.length]).join(" ");
    addChunk.run(id, `src/é${n % 40}.ts`, n % 11 === 0 ? null : n, n % 13 === 5 ? null : text);
    if (n % 7 !== 3) addVector.run(id, type.bytes(n));
  }
  addVector.run(1n, type.bytes("orphan"));
  database.exec("INSERT INTO chunks_fts (rowid, text) SELECT id, text FROM chunks; COMMIT");
  return { directory, database, type };
}

async function openStore({ directory }) {
  const store = await open(join(directory, ".sectord"), { daemonPath: DAEMON_PATH });
  onTestFinished(() => store.close());
  return store;
}

async function move(old, program = PROGRAM) {
  const { count } = old.database.prepare("SELECT count(*) AS count FROM chunks").get();
  expect(await runCode("js", program, old.directory)).toBe(`Copied ${count} chunks.\n`);
  return (await openStore(old)).file("chunks");
}

async function expectSameNeighbours({ database, type }, chunks, distanceOf) {
  database.exec("DELETE FROM chunks_vec WHERE rowid NOT IN (SELECT id FROM chunks)");
  const nearest = database.prepare(
    `SELECT rowid, distance FROM chunks_vec WHERE embedding MATCH ${type.sql}(?) AND k = ?`,
  );
  for (const seed of ["one", "two", "three"]) {
    const theirs = nearest.all(type.bytes(seed), 100n);
    const ours = await chunks.nearest(type.numbers(seed), { limit: 20, select: ["id"] });
    // Equal distances may come in either order, so each hit is compared by its place and by its id.
    const closeTo = ({ distance }) => expect.closeTo(distance, distance > 100 ? 2 : 4);
    const distances = ours.map(({ score }) => distanceOf(score));
    expect(distances).toEqual(theirs.slice(0, 20).map(closeTo));
    expect(distances).toEqual(ours.map(({ record }) => closeTo(theirs.find(({ rowid }) => rowid === record.id))));
  }
}

/** The ids that each side finds, with their scores. */
async function textHits({ database }, chunks, query) {
  const theirs = database.prepare("SELECT rowid, -bm25(chunks_fts) AS score FROM chunks_fts(?)").all(query);
  const ours = await chunks.search(query, { operators: true, limit: Infinity, select: ["id"] });
  expect(theirs.length > 0, query).toBe(query !== "absent");
  return {
    theirs: new Map(theirs.map(({ rowid, score }) => [rowid, score])),
    ours: new Map(ours.map(({ record, score }) => [record.id, score])),
  };
}

async function expectSameTextHits(old, chunks) {
  for (const query of QUERIES) {
    const { ours, theirs } = await textHits(old, chunks, query);
    expect(new Set(ours.keys()), query).toEqual(new Set(theirs.keys()));
  }
}

describe.runIf(SQLITE_VEC_PACKAGE)("the program that moves a database", () => {
  test("copies every row and every bit, answers as SQLite does, and leaves the database alone", async () => {
    const old = makeDatabase();
    // Minus zero, the least float32 and a third, which a detour through text or rounding would change.
    const odd = Float32Array.from({ length: 384 }, (_, n) => [-0, 1e-45, 1 / 3][n % 3]);
    old.database.prepare("UPDATE chunks_vec SET embedding = ? WHERE rowid = 0").run(bytesOf(odd));
    const before = readFileSync(join(old.directory, "index.db"));
    const chunks = await move(old);
    expect(readFileSync(join(old.directory, "index.db")).equals(before)).toBe(true);

    const hex = (bytes) => Buffer.from(bytes).toString("hex");
    const vectors = new Map(
      old.database
        .prepare("SELECT rowid, embedding FROM chunks_vec")
        .all()
        .map(({ rowid, embedding }) => [rowid, hex(embedding)]),
    );
    const rows = old.database.prepare("SELECT * FROM chunks ORDER BY id").all();
    const records = await Promise.all(rows.map(({ id }) => chunks.get(id)));
    expect(
      records.map((record) => ({ ...record, embedding: record.embedding && hex(bytesOf(record.embedding)) })),
    ).toEqual(rows.map((row) => ({ ...row, embedding: vectors.get(row.id) ?? null })));
    expect(await chunks.count({ where: { $not: { embedding: {} } } })).toBe(
      rows.filter(({ id }) => !vectors.has(id)).length,
    );
    expect(chunks.model).toBe("all-MiniLM-L6-v2");

    await expectSameNeighbours(old, chunks, (score) => 1 - score);
    await expectSameTextHits(old, chunks);
    const { ours, theirs } = await textHits(old, chunks, "server retry");
    expect([...ours.values()]).toEqual([...ours.keys()].map((id) => expect.closeTo(theirs.get(id), 5)));
  });

  test.each([0, 500])("copies %i rows, which leave its last batch empty", async (count) => {
    expect(await (await move(makeDatabase({ count }))).count()).toBe(count);
  });

  test("copies the commits that are only in a write-ahead log", async () => {
    const old = makeDatabase({
      schema: `PRAGMA journal_mode = WAL; PRAGMA wal_autocheckpoint = 0; ${SCHEMA}`,
      count: 20,
    });
    const files = () => ["index.db", "index.db-wal"].map((name) => readFileSync(join(old.directory, name), "base64"));
    const before = files();
    expect(await (await move(old)).count()).toBe(20);
    expect(files().map((file, at) => file === before[at])).toEqual([true, true]);
  });

  test("copies a database that is larger than its memory", async () => {
    const old = makeDatabase({ count: 12_000 });
    old.database.exec("ALTER TABLE chunks ADD COLUMN rest; UPDATE chunks SET rest = hex(zeroblob(6000)) || id");
    expect(statSync(join(old.directory, "index.db")).size).toBeGreaterThan(128 * 2 ** 20);
    vi.stubEnv("NODE_OPTIONS", "--max-old-space-size=64");
    onTestFinished(() => vi.unstubAllEnvs());
    expect((await (await move(old)).get(30_000)).rest).toBe(`${"0".repeat(12_000)}30000`);
  });

  test("keeps nothing when it is killed, then succeeds, and then refuses to overwrite", async () => {
    const old = makeDatabase();
    const lastPut = "await chunks.put(batch);";
    const killed = edit(PROGRAM, [lastPut, `${lastPut} process.kill(process.pid, "SIGKILL");`]);
    await expect(runCode("js", killed, old.directory)).rejects.toMatchObject({ signal: "SIGKILL" });
    expect(await (await openStore(old)).list()).toEqual([]);

    const chunks = await move(old);
    await chunks.put([{ id: 0, text: "newer" }]);
    await expect(runCode("js", PROGRAM, old.directory)).rejects.toThrow("The store has chunks already.");
    expect(await chunks.get(0)).toEqual({ id: 0, text: "newer" });
  });

  test("keeps blobs, and keeps nothing if an integer is too large, until that is cast", async () => {
    const old = makeDatabase();
    old.database.exec(`ALTER TABLE chunks ADD COLUMN hash; ALTER TABLE chunks ADD COLUMN raw;
      UPDATE chunks SET hash = 9007199254740993, raw = x'00ff' WHERE id = 3600`);
    await expect(runCode("js", PROGRAM, old.directory)).rejects.toThrow("9007199254740993");
    expect(await (await openStore(old)).list()).toEqual([]);

    const chunks = await move(old, edit(PROGRAM, ["chunks.*", `id, raw, ${advice("Integers", "CAST")}`]));
    const { hash, raw } = await chunks.get(3600);
    expect([hash, [...raw]]).toEqual(["9007199254740993", [0, 255]]);
  });

  test("keeps a text with a zero byte whole, if it reads that as a blob", async () => {
    const old = makeDatabase({ count: 5 });
    old.database.exec("UPDATE chunks SET text = CAST(x'610062' AS TEXT) WHERE id = 0");
    const [column, member] = ["CAST", "text:"].map((start) => advice("Texts with a zero byte", start));
    const program = edit(PROGRAM, ["chunks.*", `id, ${column}`], ["...row,", `...row, ${member},`]);
    expect((await (await move(old, program)).get(0)).text).toBe("a\0b");
  });

  test("takes the vectors from a table with a key column", async () => {
    const old = makeDatabase({
      schema: edit(SCHEMA, ["vec0(", "vec0(chunk_id INTEGER PRIMARY KEY, "]),
      vectorKey: "chunk_id",
      count: 20,
    });
    const chunks = await move(old, edit(PROGRAM, ["chunks_vec.rowid", advice("A `vec0` table", "chunks_vec")]));
    // The third chunk has the id 0.
    expect((await chunks.get(0)).embedding).toEqual(floats(2));
  });

  test("takes the text from an FTS5 table that holds it", async () => {
    const old = makeDatabase({ schema: edit(SCHEMA, [", content = chunks, content_rowid = id", ""]) });
    old.database.exec("ALTER TABLE chunks DROP COLUMN text");
    const [column, joined] = ["chunks_fts.text", "LEFT JOIN"].map((start) => advice("An FTS5 table", start));
    await expectSameTextHits(
      old,
      await move(old, edit(PROGRAM, [" FROM chunks", `, ${column} FROM chunks ${joined}`])),
    );
  });

  test("finds the forms of a word, as the porter tokenizer does", async () => {
    const old = makeDatabase({ schema: edit(SCHEMA, ["fts5(text,", "fts5(text, tokenize = porter,"]) });
    const program = edit(PROGRAM, ['text: { fields: ["text"] }', advice("`tokenize = porter`", "text:")]);
    await expectSameTextHits(old, await move(old, program));
  });

  test.each([
    ["float", FLOAT32, undefined, (score) => -score],
    ["int8", INT8, "`int8", (score) => -score],
    ["bit", BIT, "`bit", (score) => score ** 2],
  ])("finds the same neighbours among %s vectors without a distance_metric", async (name, type, row, distanceOf) => {
    const old = makeDatabase({ schema: edit(SCHEMA, ["float[384] distance_metric=cosine", `${name}[384]`]), type });
    let program = edit(PROGRAM, ['metric: "cosine"', advice("No `distance_metric`", "metric:")]);
    if (row) program = edit(program, [/toVector = [^;]*/, advice(row, "toVector")]);
    await expectSameNeighbours(old, await move(old, program), distanceOf);
  });
});
