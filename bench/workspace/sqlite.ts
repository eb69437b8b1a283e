import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { SourceSymbol } from "../symbols.ts";
import type { Group, Row, SymbolTable } from "./symbol-table.ts";

/** What better-sqlite3 and node:sqlite have in common. */
interface Database {
  exec(sql: string): unknown;
  prepare(sql: string): {
    all(...values: unknown[]): unknown[];
    run(...values: unknown[]): { changes: number | bigint };
  };
  close(): unknown;
}

/** This runs from bench/dist/workspace. */
const SCHEMA = new URL("../../workspace/schema.sql", import.meta.url);
export const PRAGMAS = readFileSync(SCHEMA, "utf8").split("CREATE")[0];
const COLUMNS = "id AS rid, name, path, line, kind, scope";
const AFTER_ANY_CHARACTER = "\u{10ffff}";

export function openSqlite(Driver: new (path: string) => Database, directory: string): Required<SymbolTable> {
  const database = new Driver(join(directory, "symbols.db"));
  database.exec(readFileSync(SCHEMA, "utf8"));
  function reader<Found = Row>(columns: string, clauses: string): (...values: string[]) => Found[] {
    const statement = database.prepare(`SELECT ${columns} FROM symbols ${clauses}`);
    return (...values) => statement.all(...values) as Found[];
  }
  function prefixReader(order: string): (prefix: string) => Row[] {
    const read = reader(COLUMNS, `WHERE name >= ? AND name < ? ORDER BY ${order}`);
    return (prefix) => read(prefix, prefix + AFTER_ANY_CHARACTER);
  }
  const [begin, commit, remove, insert] = [
    "BEGIN",
    "COMMIT",
    "DELETE FROM symbols WHERE path = ?",
    "INSERT INTO symbols (name, path, line, kind, scope) VALUES (?, ?, ?, ?, ?)",
  ].map((sql) => database.prepare(sql));
  function write(symbols: SourceSymbol[], replaces: boolean): number {
    begin.run();
    const removed = replaces ? Number(remove.run(symbols[0].path).changes) : 0;
    for (const { name, path, line, kind, scope } of symbols) insert.run(name, path, line, kind, scope ?? null);
    commit.run();
    return removed;
  }
  const lastLines = reader(COLUMNS, "ORDER BY line DESC, id DESC LIMIT 20");
  const count = reader<{ count: number }>("count(*) AS count", "WHERE kind = ?");

  return {
    add: (symbols) => write(symbols, false),
    save: (symbols) => write(symbols, true),
    checkpoint: () => void database.exec("PRAGMA wal_checkpoint(TRUNCATE)"),
    definitions: reader(COLUMNS, "WHERE name = ? ORDER BY id"),
    outline: reader(COLUMNS, "WHERE path = ? ORDER BY line, id"),
    narrowOutline: reader("id AS rid, name, line", "WHERE path = ? ORDER BY line, id"),
    prefixFolded: prefixReader("name, id LIMIT 100"),
    prefixByName: prefixReader("name COLLATE BINARY, id LIMIT 100"),
    prefixById: prefixReader("id LIMIT 50"),
    countOfKind: (kind) => count(kind)[0].count,
    lastLines: () => lastLines(),
    groupByKind: reader<Group>("kind AS value, count(*) AS count", "GROUP BY kind ORDER BY kind"),
    buildIndex: (field) => void database.exec(`CREATE INDEX by_${field} ON symbols (${field})`),
    close: () => void database.close(),
  };
}
