import type { Command } from "commander";
import { type ListedFile, withStore } from "../access/connection.ts";
import { report } from "../terminal/output.ts";
import { drawTable } from "../terminal/table.ts";
import { formatCount, formatSize } from "../terminal/text.ts";
import { storeCommand } from "./command.ts";

const COLUMNS = [
  { title: "file" },
  { title: "kind" },
  { title: "entries", isNumeric: true },
  { title: "size", isNumeric: true },
  { title: "holds" },
];

export function addLs(program: Command): void {
  storeCommand(program, "ls", "list the store's files", ["sectord ls store", "sectord ls store --json"]).action(
    async (directory: string) => {
      const files = await withStore(directory, (connection) => connection.list());
      await report(program.opts().json, files, () =>
        files.length === 0 ? ["The store has no files."] : drawTable(COLUMNS, files.map(rowOf)),
      );
    },
  );
}

function rowOf(listed: ListedFile): string[] {
  return [listed.file, listed.kind, formatCount(listed.count), formatSize(listed.sizeBytes), contentsOf(listed)];
}

function contentsOf({ kind, encoding, recsPerKey, valueType, source, unique, ignoreCase }: ListedFile): string {
  if (kind === "vfile") return `${encoding} records`;
  if (kind === "key") return `keys with ${recsPerKey === "one" ? "one record id" : "many record ids"}`;
  const origin = source ? ` from "${source.field}" in ${source.file}` : "";
  return `${valueType} values${origin}${unique ? ", unique" : ""}${ignoreCase ? ", ignoring case" : ""}`;
}
