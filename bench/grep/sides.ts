import { spawnSync } from "node:child_process";
import { join } from "node:path";
import Database from "better-sqlite3";
import { open, type Store } from "sectord";
import type { MaybePromise } from "../measure.ts";
import type { Question, SourceFile } from "./workload.ts";

export interface Keeper {
  add(files: SourceFile[]): MaybePromise<unknown>;
  save(file: SourceFile): MaybePromise<unknown>;
  checkpoint(): MaybePromise<unknown>;
  close(): MaybePromise<unknown>;
}

export interface Searcher {
  /** Answers a function that spells the lines as `path:line:text`, which is not timed. */
  search(question: Question, limit: number): MaybePromise<() => string[]>;
}

export async function openSectord(directory: string): Promise<Keeper & Searcher & { store: Store }> {
  const store = await open(join(directory, "store"));
  const files = await store.define<SourceFile>("files", { key: "path", trigrams: ["text"] });
  return {
    store,
    add: (records) => files.put(records),
    save: (record) => files.put([record]),
    checkpoint: () => store.checkpoint(),
    close: () => store.close(),
    async search({ pattern, ...options }, limit) {
      const lines = await files.grep("text", pattern, { ...options, limit });
      return () =>
        lines.map(({ record, line, text, column }) => `${record.path}:${line}:${column === undefined ? text : ""}`);
    },
  };
}

/** With a limit it is cut off by `head`, as a tool that has enough would stop reading. */
export function openRipgrep(tree: string): Searcher {
  return {
    search({ pattern, regex, ignoreCase }, limit) {
      const command = ["rg", "-n", ...(regex ? [] : ["-F"]), ...(ignoreCase ? ["-i"] : []), "-e", pattern];
      const [program, ...args] = Number.isFinite(limit)
        ? ["sh", "-c", `"$@" | head -n ${limit}`, "sh", ...command]
        : command;
      const { status, stdout, stderr, error } = spawnSync(program, args, {
        cwd: tree,
        stdio: ["ignore", "pipe", "pipe"],
        maxBuffer: Number.POSITIVE_INFINITY,
      });
      if (status !== 0 && status !== 1) throw new Error(`ripgrep failed: ${error ?? stderr}`);
      return () => stdout.toString().split(/\r?\n/).slice(0, -1).map(withoutLongText);
    },
  };
}

/** sectord answers only a part of a line over 1,000 characters, so of those only the place is compared. */
function withoutLongText(line: string): string {
  const [place] = /^.*?:\d+:/.exec(line) as RegExpExecArray;
  return line.length > 1000 && [...line.slice(place.length)].length > 1000 ? place : line;
}

export function openFts5(directory: string): Keeper {
  const database = new Database(join(directory, "files.db"));
  // With contentless_delete, FTS5 keeps no second copy of a text, and deletes it without splitting it again.
  database.exec(`
    PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA cache_size = -65536;
    CREATE TABLE files (id INTEGER PRIMARY KEY, path TEXT UNIQUE, text TEXT);
    CREATE VIRTUAL TABLE trigrams USING fts5(text, tokenize = 'trigram', content = '', contentless_delete = 1)`);
  const put = database
    .prepare<SourceFile, number>(
      "INSERT INTO files (path, text) VALUES (:path, :text) ON CONFLICT (path) DO UPDATE SET text = :text RETURNING id",
    )
    .pluck();
  const index = database.prepare("INSERT OR REPLACE INTO trigrams (rowid, text) VALUES (?, ?)");
  const add = database.transaction((files: SourceFile[]) => {
    for (const file of files) index.run(BigInt(put.get(file) as number), file.text);
  });
  return {
    add,
    save: (file) => add([file]),
    checkpoint: () => database.pragma("wal_checkpoint(TRUNCATE)"),
    close: () => database.close(),
  };
}
