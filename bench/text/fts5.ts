import { join } from "node:path";
import Database from "better-sqlite3";
import { BEST, type Contender, type Found, type QueryKind } from "./contender.ts";
import type { Chunk } from "./workload.ts";

function expressionOf(words: string[], kind: QueryKind): string {
  if (kind === "phrase") return `"${words.join(" ")}"`;
  return words.map((word) => `"${word}"`).join(kind === "any" ? " OR " : " ") + (kind === "prefix" ? "*" : "");
}

export function openFts5(directory: string): Contender {
  const database = new Database(join(directory, "chunks.db"));
  database.exec(`
    PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA cache_size = -65536;
    CREATE VIRTUAL TABLE chunks USING fts5(path UNINDEXED, line UNINDEXED, text)`);
  const insert = database.prepare<Chunk>("INSERT INTO chunks VALUES (:path, :line, :text)");
  const update = database.prepare<[Chunk, number]>(
    "UPDATE chunks SET path = :path, line = :line, text = :text WHERE rowid = ?",
  );
  // Ranking first and then reading ten rows is quicker than ORDER BY rank, which sorts every match.
  const search = database.prepare<[string], Found & Chunk>(`
    SELECT rid, score, c0 AS path, c1 AS line, c2 AS text
    FROM (SELECT rowid AS rid, -bm25(chunks) AS score FROM chunks(?) ORDER BY score DESC, rowid LIMIT ${BEST})
    JOIN chunks_content ON id = rid ORDER BY score DESC, rid`);
  const indexBytes = database
    .prepare<[], number>("SELECT sum(pgsize) FROM dbstat WHERE name IN ('chunks_data', 'chunks_idx', 'chunks_docsize')")
    .pluck();
  return {
    append: database.transaction((chunks: Chunk[]) => {
      for (const chunk of chunks) insert.run(chunk);
    }),
    checkpoint: () => database.pragma("wal_checkpoint(TRUNCATE)"),
    search: (words, kind) => search.all(expressionOf(words, kind)),
    replace: (rid, chunk) => update.run(chunk, rid),
    indexBytes: () => indexBytes.get() as number,
    close: () => database.close(),
  };
}
