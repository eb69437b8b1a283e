import { mkdirSync } from "node:fs";
import { join } from "node:path";
import Database from "better-sqlite3";
import { load } from "sqlite-vec";
import { directoryBytes } from "../footprint.ts";
import type { Contender, Hit } from "./contender.ts";
import { BEST, type Chunk, type Place } from "./workload.ts";

/** Enough for all of the largest run. */
const CACHE_KIBIBYTES = 2_000_000;

type Row = Place & { rid: number; distance: number };

export class SqliteVec implements Contender {
  private database!: Database.Database;
  private insert!: (chunks: Chunk[]) => void;
  private nearest!: Database.Statement<unknown[], Row>;
  private nearestInShard!: Database.Statement<unknown[], Row>;

  constructor(
    private readonly directory: string,
    private readonly dimensions: number,
  ) {
    mkdirSync(directory);
  }

  start(): void {
    const database = new Database(join(this.directory, "chunks.db"));
    this.database = database;
    load(database);
    database.exec(`
      PRAGMA journal_mode = WAL;
      PRAGMA synchronous = FULL;
      PRAGMA fullfsync = ON;
      CREATE TABLE IF NOT EXISTS chunks (id INTEGER PRIMARY KEY, path TEXT, line INTEGER);
      CREATE VIRTUAL TABLE IF NOT EXISTS vectors
        USING vec0(embedding float[${this.dimensions}] distance_metric=cosine, shard integer)`);
    const addChunk = database.prepare("INSERT INTO chunks (path, line) VALUES (?, ?)");
    const addVector = database.prepare("INSERT INTO vectors (rowid, embedding, shard) VALUES (?, ?, ?)");
    this.insert = database.transaction((chunks: Chunk[]) => {
      for (const { path, line, shard, embedding } of chunks) {
        addVector.run(BigInt(addChunk.run(path, line).lastInsertRowid), embedding, BigInt(shard));
      }
    });
    const nearestWhere = (condition: string): Database.Statement<unknown[], Row> =>
      database.prepare(`
        SELECT id AS rid, path, line, distance FROM vectors JOIN chunks ON id = vectors.rowid
        WHERE embedding MATCH ? AND k = ${BEST} ${condition} ORDER BY distance`);
    this.nearest = nearestWhere("");
    this.nearestInShard = nearestWhere("AND shard = ?");
  }

  /** That speeds up its later searches, and would slow its first. */
  cacheEverything(): void {
    this.database.pragma(`cache_size = -${CACHE_KIBIBYTES}`);
  }

  append(chunks: Chunk[]): void {
    this.insert(chunks);
  }

  checkpoint(): void {
    this.database.pragma("wal_checkpoint(TRUNCATE)");
  }

  search(query: Float32Array, shard?: number): Hit[] {
    const rows = shard === undefined ? this.nearest.all(query) : this.nearestInShard.all(query, BigInt(shard));
    return rows.map(({ rid, path, line, distance }) => ({ rid, record: { path, line }, score: 1 - distance }));
  }

  sizeBytes(): number {
    return directoryBytes(this.directory);
  }

  close(): void {
    this.database.close();
  }
}
