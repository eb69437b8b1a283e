import type { Command } from "commander";
import { readStore } from "../access/connection.ts";
import { describeContents, type ListedFile } from "../access/listed-files.ts";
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
      const files = await readStore(directory, (connection) => connection.list());
      await report(program.opts().json, files, () =>
        files.length === 0 ? ["The store has no files."] : drawTable(COLUMNS, files.map(rowOf)),
      );
    },
  );
}

function rowOf(listed: ListedFile): string[] {
  return [listed.file, listed.kind, formatCount(listed.count), formatSize(listed.sizeBytes), describeContents(listed)];
}
