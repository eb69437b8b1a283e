// The same symbols, shaped like LSP's SymbolInformation. SQLite gets them taken apart into columns, which suits it best.

import { join } from "node:path";
import Database from "better-sqlite3";
import { open, type Store } from "sectord";
import { BASELINE } from "../baseline.ts";
import type { MaybePromise, Samples } from "../measure.ts";
import type { SourceSymbol } from "../symbols.ts";
import { timeInTurns } from "../turns.ts";
import { COUNTS, measureLoad, measureSizes } from "./measure-table.ts";
import { openBaselineStore } from "./sectord.ts";
import { PRAGMAS } from "./sqlite.ts";

interface Position {
  line: number;
  character: number;
}

interface SymbolInformation {
  name: string;
  kind: number;
  location: { uri: string; range: { start: Position; end: Position } };
  containerName?: string;
}

interface NestedTable {
  add(symbols: SymbolInformation[]): MaybePromise<unknown>;
  checkpoint(): MaybePromise<unknown>;
  /** No index helps. */
  countBelowLine(line: number): MaybePromise<number>;
  close(): MaybePromise<unknown>;
}

const LINES = [10, 30, 100, 300, 1000, 20, 50, 200, 500, 2000];

function nestedFiles(files: SourceSymbol[][]): SymbolInformation[][] {
  const kinds = [...new Set(files.flat().map(({ kind }) => kind))];
  const nest = ({ name, path, line, kind, scope }: SourceSymbol): SymbolInformation => {
    // ctags gives no column.
    const character = (line * 7) % 24;
    const range = { start: { line, character }, end: { line, character: character + name.length } };
    return { name, kind: 1 + kinds.indexOf(kind), location: { uri: `file://${path}`, range }, containerName: scope };
  };
  return files.map((symbols) => symbols.map(nest));
}

async function tableIn(store: Store): Promise<NestedTable> {
  const symbols = await store.createRecordFile<SymbolInformation>("symbols", { encoding: "json" });
  await store.createIndex("by-name", { source: { file: "symbols", field: "name" }, ignoreCase: true });
  await store.createIndex("by-uri", { source: { file: "symbols", field: "location.uri" } });
  return {
    add: (found) => symbols.append(found),
    checkpoint: () => store.checkpoint(),
    countBelowLine: (line) => symbols.count({ where: { "location.range.start.line": { gt: line } } }),
    close: () => store.close(),
  };
}

function openSqlite(directory: string): NestedTable {
  const database = new Database(join(directory, "symbols.db"));
  database.exec(`${PRAGMAS}
    CREATE TABLE symbols (id INTEGER PRIMARY KEY, name TEXT COLLATE NOCASE, kind INTEGER, uri TEXT, start_line INTEGER,
      start_character INTEGER, end_line INTEGER, end_character INTEGER, container TEXT);
    CREATE INDEX by_name ON symbols (name);
    CREATE INDEX by_uri ON symbols (uri);`);
  const insert = database.prepare("INSERT INTO symbols VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?)");
  const count = database.prepare("SELECT count(*) FROM symbols WHERE start_line > ?").pluck();
  return {
    add: database.transaction((symbols: SymbolInformation[]) => {
      for (const { name, kind, location, containerName = null } of symbols) {
        const { start, end } = location.range;
        insert.run(name, kind, location.uri, start.line, start.character, end.line, end.character, containerName);
      }
    }),
    checkpoint: () => database.exec("PRAGMA wal_checkpoint(TRUNCATE)"),
    countBelowLine: (line) => count.get(line) as number,
    close: () => database.close(),
  };
}

export async function measureNested(
  directoryOf: (side: string) => string,
  files: SourceSymbol[][],
  baseline: string,
): Promise<Samples> {
  const directories = Object.fromEntries(
    ["sectord", BASELINE, "better-sqlite3"].map((side) => [side, directoryOf(side)]),
  );
  const lines = Array.from({ length: COUNTS }, (_, n) => LINES[n % LINES.length]);
  const tables = {
    sectord: await tableIn(await open(directories.sectord)),
    [BASELINE]: await tableIn(await openBaselineStore(directories[BASELINE], baseline)),
    "better-sqlite3": openSqlite(directories["better-sqlite3"]),
  };
  const samples = {
    ...(await measureLoad("nestedLoad", tables, nestedFiles(files))),
    ...measureSizes("nestedSize", directories),
    ...(await timeInTurns("nestedScan", tables, lines, (table, line) => table.countBelowLine(line))),
  };
  for (const table of Object.values(tables)) await table.close();
  return samples;
}
