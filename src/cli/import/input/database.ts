import { looseName } from "../../formats/field-names.ts";
import { InputError, shellWord } from "../../terminal/failures.ts";
import type { Input } from "./input.ts";

const SQLITE_START = "SQLite format 3\0";
const TABLE = /CREATE (?:TABLE|VIEW) (?!sqlite_)("[^"]+"|\[[^\]]+\]|`[^`]+`|[^\s("']+)/g;

/** Refuses an SQLite database, with the command that imports a table of it. `args` are those that import was given. */
export async function refuseDatabase(input: Input, path: string, into: string, args: string[]): Promise<void> {
  const { value: head } = await input.chunks().next();
  if (head?.toString("latin1", 0, SQLITE_START.length) !== SQLITE_START) return;
  // The schema is text on the first page, with the oldest table last.
  const tables = Array.from((head as Buffer).toString().matchAll(TABLE), ([, name]) => name);
  const table =
    tables.find((name) => looseName(name.replace(/["`[\]]/g, "")) === looseName(into)) ?? tables.at(-1) ?? "TABLE";
  const reading = ["sqlite3", "-json", path === "-" ? "FILE" : path, `SELECT * FROM ${table}`];
  const importing = ["sectord", ...args.with(args.indexOf(path), "-"), "--format", "json", "--encoding", "utf-8"];
  const command = [reading, importing].map((words) => words.map(shellWord).join(" ")).join(" | ");
  const more = "sqlite3's .tables lists the others. Select a BLOB as hex(column), since JSON has no bytes.";
  throw new InputError(`It is an SQLite database. Import one table at a time, as in \`${command}\`. ${more}`);
}
