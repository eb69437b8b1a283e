import { join } from "node:path";
import Database from "better-sqlite3";
import { load } from "sqlite-vec";
import { type ChunkStore, DIMENSIONS, EDIT_WORD, type EmbeddedChunk, type Save } from "./workload.ts";

export function openSqlite(directory: string): ChunkStore {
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
