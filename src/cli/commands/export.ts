import { type Command, Option } from "commander";
import { isOutputToFile } from "../../server/wire/standard-output.ts";
import { type Connection, readStore } from "../access/connection.ts";
import { type Print, printFromSnapshot } from "../access/snapshot-output.ts";
import { writeCsv } from "../export/csv.ts";
import { readEntries } from "../export/entries.ts";
import { jsonLine } from "../export/json.ts";
import { type Columns, fieldColumns, recordColumns } from "../formats/columns.ts";
import { UsageError } from "../terminal/failures.ts";
import { showProgress } from "../terminal/progress.ts";
import { safeLines } from "../terminal/text.ts";
import { storeCommand } from "./command.ts";

interface ExportOptions {
  format: "jsonl" | "csv";
  ids?: boolean;
}

export function addExport(program: Command): void {
  storeCommand(program, "export", "write a file of any kind to standard output, as of one moment", [
    "sectord export store symbols > symbols.jsonl",
    "sectord export store symbols --format csv --ids > symbols.csv",
  ])
    .argument("<name>", "the file to export")
    .addOption(new Option("--format <format>", "what to write").choices(["jsonl", "csv"]).default("jsonl"))
    .option("--ids", "give each record's id too")
    .action(async (directory: string, file: string, options: ExportOptions) => {
      if (program.opts().json && options.format === "csv") throw new UsageError("Choose --json or --format csv.");
      await readStore(directory, (connection) =>
        printFromSnapshot(connection, (snapshot, print) => exportFile(connection, snapshot, file, options, print)),
      );
    });
}

async function exportFile(
  connection: Connection,
  snapshot: number,
  file: string,
  { format, ids }: ExportOptions,
  print: Print,
): Promise<void> {
  const listed = await connection.open(file, snapshot);
  const withIds = ids === true && listed.kind === "vfile";
  // A bar would tangle with the output of `| head` or `| less`.
  const showsProgress = isOutputToFile();
  async function* pass(title: string): AsyncGenerator<unknown[]> {
    let done = 0;
    for await (const entries of readEntries(connection, listed, snapshot, withIds)) {
      yield entries;
      done += entries.length;
      if (showsProgress) showProgress(title, done / listed.count);
    }
  }
  const columns: Columns<unknown> = withIds ? recordColumns(undefined, true) : fieldColumns();
  if (format === "csv") await writeCsv(pass, columns, print);
  else for await (const entries of pass("Exporting")) await print(safeLines(entries.map(jsonLine)));
}
