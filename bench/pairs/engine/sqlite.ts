import { statSync } from "node:fs";
import { join } from "node:path";
import Database from "better-sqlite3";
import type { Pair } from "../names.ts";
import { CACHE_BYTES, type Contender, PAGE_SIZE, type Visit } from "./contender.ts";

function show(row: Pair | undefined, visit: Visit): void {
  if (row) visit(row[0], row[1]);
}

export function openSqlite(directory: string): Contender {
  const path = join(directory, "bench.db");
  const database = new Database(path);
  database.pragma("journal_mode = WAL");
  database.pragma("synchronous = FULL");
  // On macOS, sectord's syncs empty the drive's cache; this has SQLite do the same.
  database.pragma("fullfsync = ON");
  database.pragma(`cache_size = -${CACHE_BYTES / 1024}`);
  database.exec("CREATE TABLE pairs (name TEXT, id INTEGER, PRIMARY KEY (name, id)) WITHOUT ROWID");
  database.exec("CREATE TABLE records (id INTEGER PRIMARY KEY, body TEXT)");

  const rows = (tail: string): Database.Statement<unknown[], Pair> =>
    database.prepare<unknown[], Pair>(`SELECT id, name FROM pairs ${tail}`).raw();
  const inserter = (sql: string): ((pairs: Pair[]) => void) => {
    const insert = database.prepare(sql);
    return database.transaction((pairs: Pair[]) => {
      for (const pair of pairs) insert.run(pair[0], pair[1]);
    });
  };
  const seek = rows("WHERE name >= ? ORDER BY name, id LIMIT 1");
  const page = rows(`WHERE name >= ? ORDER BY name, id LIMIT ${PAGE_SIZE}`);
  // Paging beats both one all() and iterate().
  const scan = rows("WHERE (name, id) > (?, ?) ORDER BY name, id LIMIT 1000");
  const jump = rows("ORDER BY name, id LIMIT 1 OFFSET ?");
  const contains = database
    .prepare<[string], number>("SELECT id FROM pairs WHERE instr(name, ?) > 0 ORDER BY name, id")
    .pluck();
  const count = database
    .prepare<[string, string], number>("SELECT count(*) FROM pairs WHERE name >= ? AND name < ?")
    .pluck();
  const fetch = database.prepare<[number], string>("SELECT body FROM records WHERE id = ?").pluck();
  const checkpoint = (): void => void database.pragma("wal_checkpoint(TRUNCATE)");

  return {
    insert: inserter("INSERT OR IGNORE INTO pairs (id, name) VALUES (?, ?)"),
    checkpoint,
    seek: (name, visit) => show(seek.get(name), visit),
    page(name, visit) {
      for (const row of page.all(name)) show(row, visit);
    },
    scan(visit) {
      for (let found = scan.all("", 0); found.length > 0; found = scan.all(...found[found.length - 1].toReversed())) {
        for (const row of found) show(row, visit);
      }
    },
    idsContaining: (part) => contains.all(part),
    count: (low, high) => count.get(low, high) as number,
    jump: (offset, visit) => show(jump.get(offset), visit),
    compact() {
      database.exec("VACUUM");
      checkpoint();
      return statSync(path).size;
    },
    insertRecords: inserter("INSERT INTO records (id, body) VALUES (?, ?)"),
    fetchRecord: (id) => fetch.get(id) as string,
    close: () => void database.close(),
  };
}
