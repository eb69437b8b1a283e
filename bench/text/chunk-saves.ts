// Saving a file of chunks that has text and vector indexes, when one chunk has changed.

import { createHash } from "node:crypto";
import { join } from "node:path";
import Database from "better-sqlite3";
import { open } from "sectord";
import { load } from "sqlite-vec";
import { digestInAnyOrder, type MaybePromise, mixText, type Samples, whenReady } from "../measure.ts";
import { randomBelow } from "../random.ts";
import { timeInTurns } from "../turns.ts";
import { type Chunk, type TextJob, Workload } from "./workload.ts";

const DIMENSIONS = 256;
const FILES_TO_A_COMMIT = 100;
/** Every edit adds this word, so a search for it tests the text index. */
const EDIT_WORD = "editedchunk";
const ALL = Number.MAX_SAFE_INTEGER;

interface EmbeddedChunk extends Chunk {
  hash: string;
  embedding: Float32Array;
}

interface Save {
  chunks: EmbeddedChunk[];
  /** The same, with an embedding only in the one that changed. */
  sparse: Partial<EmbeddedChunk>[];
}

interface ChunkStore {
  append(chunks: EmbeddedChunk[]): MaybePromise<unknown>;
  checkpoint(): MaybePromise<unknown>;
  save(save: Save): MaybePromise<unknown>;
  chunksOf(path: string): MaybePromise<EmbeddedChunk[]>;
  countEdited(): MaybePromise<number>;
  close(): MaybePromise<unknown>;
}

/** Neither side's writes depend on a vector's values, so these come from the hash and need no model. */
function embedded({ path, line, text }: Chunk): EmbeddedChunk {
  const hash = createHash("sha256").update(text).digest("hex").slice(0, 16);
  const random = randomBelow(1 + Number.parseInt(hash.slice(0, 7), 16));
  return {
    path,
    line,
    text,
    hash,
    embedding: Float32Array.from({ length: DIMENSIONS }, () => random(2001) / 1000 - 1),
  };
}

/** Each starts from what the earlier ones left. */
function drawSaves(loaded: EmbeddedChunk[][], length: number): Save[] {
  const files = [...loaded];
  const random = randomBelow(5);
  return Array.from({ length }, (_, number) => {
    const position = random(files.length);
    const place = random(files[position].length);
    const old = files[position][place];
    const changed = embedded({ ...old, text: `${old.text} // ${EDIT_WORD} ${number}` });
    const chunks = files[position].with(place, changed);
    files[position] = chunks;
    const sparse: Save["sparse"] = chunks.map(({ embedding: _, ...rest }) => rest);
    return { chunks, sparse: sparse.with(place, changed) };
  });
}

async function openSectord(directory: string): Promise<ChunkStore> {
  const store = await open(join(directory, "store"));
  const file = await store.define<EmbeddedChunk>("chunks", {
    indexes: ["path"],
    text: { fields: ["text"] },
    vector: { field: "embedding", dimensions: DIMENSIONS },
  });
  return {
    append: (chunks) => file.append(chunks),
    checkpoint: () => store.checkpoint(),
    save: ({ chunks, sparse }) => file.replaceWhere({ path: chunks[0].path }, sparse, { key: "hash", merge: true }),
    chunksOf: async (path) => (await file.query({ where: { path }, limit: ALL })).map(({ record }) => record),
    countEdited: async () => (await file.search(EDIT_WORD, { select: ["line"], limit: ALL })).length,
    close: () => store.close(),
  };
}

function openSqlite(directory: string): ChunkStore {
  const database = new Database(join(directory, "chunks.db"));
  load(database);
  // With contentless_delete, FTS5 keeps no second copy of a text, and deletes it without splitting it again.
  database.exec(`
    PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON; PRAGMA cache_size = -65536;
    CREATE TABLE chunks (id INTEGER PRIMARY KEY, path TEXT, line INTEGER, hash TEXT, text TEXT);
    CREATE INDEX by_path ON chunks (path);
    CREATE VIRTUAL TABLE words USING fts5(text, content = '', contentless_delete = 1);
    CREATE VIRTUAL TABLE vectors USING vec0(embedding float[${DIMENSIONS}] distance_metric=cosine)`);
  const [addChunk, addWords, addVector, deleteWords, deleteVector] = [
    "INSERT INTO chunks (path, line, hash, text) VALUES (?, ?, ?, ?)",
    "INSERT INTO words (rowid, text) VALUES (?, ?)",
    "INSERT INTO vectors (rowid, embedding) VALUES (?, ?)",
    "DELETE FROM words WHERE rowid = ?",
    "DELETE FROM vectors WHERE rowid = ?",
  ].map((sql) => database.prepare<unknown[]>(sql));
  const deleteChunks = database.prepare("DELETE FROM chunks WHERE path = ? RETURNING id").pluck().safeIntegers();
  const read = database.prepare<[string], Omit<EmbeddedChunk, "embedding"> & { embedding: Buffer }>(
    "SELECT path, line, hash, text, embedding FROM chunks JOIN vectors ON vectors.rowid = id WHERE path = ?",
  );
  const insert = (chunks: EmbeddedChunk[]): void => {
    for (const { path, line, hash, text, embedding } of chunks) {
      const id = BigInt(addChunk.run(path, line, hash, text).lastInsertRowid);
      addWords.run(id, text);
      addVector.run(id, embedding);
    }
  };
  return {
    append: database.transaction(insert),
    checkpoint: () => database.pragma("wal_checkpoint(TRUNCATE)"),
    save: database.transaction(({ chunks }: Save) => {
      for (const id of deleteChunks.all(chunks[0].path)) {
        deleteWords.run(id);
        deleteVector.run(id);
      }
      insert(chunks);
    }),
    chunksOf: (path) =>
      read.all(path).map((row) => ({ ...row, embedding: new Float32Array(Uint8Array.from(row.embedding).buffer) })),
    countEdited: () => database.prepare("SELECT count(*) FROM words(?)").pluck().get(EDIT_WORD) as number,
    close: () => database.close(),
  };
}

/** Covers the chunks of the saved files, with their embeddings, and what the text index finds. */
async function digestOfSaved(store: ChunkStore, saves: Save[]): Promise<number> {
  const chunks: EmbeddedChunk[] = [];
  for (const path of new Set(saves.map((save) => save.chunks[0].path))) chunks.push(...(await store.chunksOf(path)));
  const digest = digestInAnyOrder(chunks, ({ path, line, hash, text, embedding }) =>
    mixText(0, [path, line, hash, text, embedding].join()),
  );
  return mixText(digest, String(await store.countEdited()));
}

export async function measureChunkSaves(job: TextJob): Promise<Samples> {
  const byPath = new Map<string, EmbeddedChunk[]>();
  for (const chunk of new Workload(job).chunks)
    byPath.set(chunk.path, [...(byPath.get(chunk.path) ?? []), embedded(chunk)]);
  const files = [...byPath.values()];
  const sides = { "node-client": await openSectord(job.directory), "fts5-and-vec": openSqlite(job.directory) };
  for (const store of Object.values(sides)) {
    for (let first = 0; first < files.length; first += FILES_TO_A_COMMIT) {
      await store.append(files.slice(first, first + FILES_TO_A_COMMIT).flat());
    }
    await store.checkpoint();
  }
  const saves = drawSaves(files, job.saveCount);
  const samples = await timeInTurns("save", sides, saves, (store, save) => whenReady(store.save(save), () => 0));
  for (const [name, store] of Object.entries(sides)) {
    samples[`${name}/save`].digest = await digestOfSaved(store, saves);
    await store.close();
  }
  return samples;
}
