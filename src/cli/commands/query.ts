import { type Command, Option } from "commander";
import { DEFAULT_PAGE_LIMIT } from "../../../protocol/limits.ts";
import { readStore } from "../access/connection.ts";
import { printFromSnapshot } from "../access/snapshot-output.ts";
import { isGrouping, type QueryOptions } from "../query/plan.ts";
import { runQuery } from "../query/query.ts";
import { UsageError } from "../terminal/failures.ts";
import { printDiagnostic } from "../terminal/output.ts";
import { repeated, storeCommand, wholeNumber, withRecordOptions } from "./command.ts";

export function addQuery(program: Command): void {
  const command = storeCommand(program, "query", "print the records that meet conditions, or their totals", [
    "sectord query store symbols --where 'kind in class,struct' --where 'line>=10' --order-by path,line --limit 20",
    "sectord query store symbols --where name^=str --ignore-case --order-by name:ignore-case --select name,path",
    "sectord query store symbols --where 'scope is null' --count",
    "sectord query store parts --group-by shop,kind --sum price --order-by sum_price:desc --format csv",
    `sectord query store symbols --where '{"$or": [{"kind": {"eq": "f"}}, {"line": {"lt": 5}}]}' --json`,
  ]).argument("<name>", 'a record file; or a key file or an index, whose one field is "key" or "value"');
  withRecordOptions(command)
    .option(
      "--order-by <fields>",
      "sort by A, or by A,B; each may end in :desc, :ignore-case, :ignore-accents, :numeric or :locale=de (default: the record id)",
      repeated,
    )
    .option("--desc, --reverse", "go from last to first")
    .option(
      "--limit <count>",
      `print at most this many (default: ${DEFAULT_PAGE_LIMIT}, but all as csv or jsonl)`,
      (text) => wholeNumber(text),
    )
    .option("--offset <count>", "skip this many first", (text) => wholeNumber(text), 0)
    .option("--after <row>", "start behind this record: its id, or its entry as --json prints it")
    .option("--count", "print only how many match")
    .addOption(new Option("--format <format>", "what to write (default: table)").choices(["table", "csv", "jsonl"]))
    .option("--ids", "give each record's id in csv and jsonl too")
    .optionsGroup("Groups and totals (--order-by then takes count, or a total such as sum_price):")
    .option("--group-by <fields>", "count the records that have each value of A, or of A,B", repeated)
    .option("--sum <fields>", "add up these fields, for each group or for all records", repeated)
    .option("--avg <fields>", "their average", repeated)
    .option("--min <fields>", "their lowest value", repeated)
    .option("--max <fields>", "their highest value", repeated)
    .action(async (directory: string, file: string, given: QueryOptions) => {
      const options = { ...given, json: program.opts().json };
      checkFlags(options);
      const remarks = await readStore(directory, (connection) =>
        printFromSnapshot(connection, (snapshot, print) => runQuery(connection, { file, snapshot }, options, print)),
      );
      for (const remark of remarks) await printDiagnostic(remark);
    });
}

function checkFlags(options: QueryOptions): void {
  const { json, format, select, after, ids, count, limit, offset } = options;
  if (json && format) throw new UsageError(`Choose --json or --format ${format}.`);
  if (isGrouping(options)) {
    if (select || after || ids) throw new UsageError("Groups and totals take no --select, --after or --ids.");
  } else if (count && (limit !== undefined || offset > 0 || after)) {
    throw new UsageError("--count counts all that match, so it takes no --limit, --offset or --after.");
  }
}
