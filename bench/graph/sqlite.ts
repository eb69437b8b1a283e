import Database from "better-sqlite3";
import { type Graph, type GraphStore, type KeyedSymbol, WALK_DEPTH } from "./graph.ts";

/** The pragmas are those of the workspace suite. Both indexes on `inclusions` cover the queries that use them. */
const SCHEMA = `
  PRAGMA journal_mode = WAL;
  PRAGMA synchronous = FULL;
  PRAGMA fullfsync = ON;
  PRAGMA cache_size = -65536;
  CREATE TABLE files (rid INTEGER PRIMARY KEY, path TEXT NOT NULL UNIQUE, bytes INTEGER, symbolCount INTEGER);
  CREATE TABLE inclusions (source TEXT NOT NULL, target TEXT NOT NULL, PRIMARY KEY (source, target)) WITHOUT ROWID;
  CREATE INDEX by_target ON inclusions (target);
  CREATE TABLE symbols (rid INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, name TEXT, path TEXT, line INTEGER, kind TEXT);
  CREATE INDEX by_path ON symbols (path);`;

const UPSERT = `
  INSERT INTO symbols (id, name, path, line, kind) VALUES (?, ?, ?, ?, ?) ON CONFLICT (id)
  DO UPDATE SET name = excluded.name, path = excluded.path, line = excluded.line, kind = excluded.kind RETURNING rid`;

const WALK = `
  WITH RECURSIVE reached (path, depth) AS (
    SELECT target, 1 FROM inclusions WHERE source = ?
    UNION SELECT target, depth + 1 FROM reached JOIN inclusions ON source = path WHERE depth < ${WALK_DEPTH})
  SELECT * FROM files WHERE path IN (SELECT path FROM reached) ORDER BY rid`;

export function openSqlite(path: string): GraphStore {
  const database = new Database(path);
  database.exec(SCHEMA);
  function reader(sql: string): (...values: string[]) => object[] {
    const statement = database.prepare<string[], object>(sql);
    return (...values) => statement.all(...values);
  }
  const addFile = database.prepare("INSERT INTO files (path, bytes, symbolCount) VALUES (@path, @bytes, @symbolCount)");
  const addInclusion = database.prepare("INSERT INTO inclusions VALUES (@from, @to)");
  const upsert = database.prepare(UPSERT).pluck();
  const rename = database.prepare("UPDATE symbols SET path = ? WHERE path = ?");
  const put = database.transaction((symbols: KeyedSymbol[]) =>
    symbols.map(({ id, name, path, line, kind }) => upsert.get(id, name, path, line, kind) as number),
  );
  const insertAll = database.transaction(({ files, inclusions, symbols }: Graph) => {
    for (const file of files) addFile.run(file);
    for (const inclusion of inclusions) addInclusion.run(inclusion);
    put(symbols);
  });
  const totalsBy = (field: string): (() => object[]) =>
    reader(
      `SELECT ${field} AS value, count(*) AS count, sum(line) AS sum, max(line) AS max FROM symbols GROUP BY 1 ORDER BY 1`,
    );
  const totals = { kind: totalsBy("kind"), path: totalsBy("path") };

  return {
    load(graph) {
      insertAll(graph);
      database.exec("ANALYZE; PRAGMA wal_checkpoint(TRUNCATE)");
    },
    put,
    rename: (from, to) => rename.run(to, from).changes,
    reachedFrom: reader(WALK),
    includersOf: reader("SELECT files.* FROM inclusions JOIN files ON path = source WHERE target = ? ORDER BY source"),
    neverIncluded: reader("SELECT * FROM files WHERE path NOT IN (SELECT target FROM inclusions) ORDER BY rid"),
    mostIncluded: reader(
      "SELECT target AS value, count(*) AS count FROM inclusions GROUP BY 1 ORDER BY 2 DESC, 1 DESC LIMIT 10",
    ),
    linesBy: (field) => totals[field](),
    close: () => database.close(),
  };
}
