import { type Command, Option } from "commander";
import { DEFAULT_PAGE_LIMIT } from "../../../protocol/limits.ts";
import { readStore } from "../access/connection.ts";
import { printFromSnapshot } from "../access/snapshot-output.ts";
import type { QueryOptions } from "../query/plan.ts";
import { runQuery } from "../query/query.ts";
import { printDiagnostic } from "../terminal/output.ts";
import { repeated, storeCommand, wholeNumber, withRecordOptions } from "./command.ts";

export function addQuery(program: Command): void {
  const command = storeCommand(program, "query", "print the records that meet conditions, as a table", [
    "sectord query store symbols --where 'kind in class,struct' --where 'line>=10' --order-by path,line --limit 20",
    "sectord query store symbols --where name^=str --ignore-case --order-by name:ignore-case --select name,path",
    "sectord query store symbols --group-by kind",
    `sectord query store symbols --where '{"$or": [{"kind": {"eq": "f"}}, {"line": {"lt": 5}}]}' --json`,
  ]).argument("<name>", 'a record file; or a key file or an index, whose one field is "key" or "value"');
  const grouping = new Option("--group-by <field>", "count the records that have each value, in order of value");
  withRecordOptions(command)
    .option(
      "--order-by <fields>",
      "sort by A, or by A,B; each may end in :desc, :ignore-case or :ignore-accents (default: the record id)",
      repeated,
    )
    .option("--desc, --reverse", "go from last to first")
    .addOption(grouping.conflicts(["orderBy", "select", "after"]))
    .option("--limit <count>", "print at most this many", (text) => wholeNumber(text), DEFAULT_PAGE_LIMIT)
    .option("--offset <count>", "skip this many first", (text) => wholeNumber(text), 0)
    .option("--after <row>", "start behind this record: its id, or its entry as --json prints it")
    .action(async (directory: string, file: string, options: QueryOptions) => {
      const remarks = await readStore(directory, (connection) =>
        printFromSnapshot(connection, (snapshot, print) =>
          runQuery(connection, { file, snapshot }, { ...options, ...program.opts() }, print),
        ),
      );
      for (const remark of remarks) await printDiagnostic(remark);
    });
}
