import { type Command, Option } from "commander";
import { readStore } from "../access/connection.ts";
import { printFromSnapshot } from "../access/snapshot-output.ts";
import { type GrepOptions, runGrep } from "../grep/grep.ts";
import { printDiagnostic } from "../terminal/output.ts";
import { storeCommand, wholeNumber, withWhere } from "./command.ts";

const NO_MATCH_STATUS = 1;
/** As in ripgrep, where 1 says that nothing matched. */
export const GREP_FAILURE_STATUS = 2;

export function addGrep(program: Command): void {
  const command = storeCommand(program, "grep", "print the lines that match a pattern, as path:line:text", [
    String.raw`sectord grep store files 'func \w+Reader\(' -C 2`,
    "sectord grep store files -iw max_retries --where path^=net/",
    "sectord grep store files -lF -- '->next'",
  ])
    .argument("<name>", "a record file, or a trigram index")
    .argument("<pattern>", "a regular expression in JavaScript's syntax")
    .option("-F, --fixed-strings", "the pattern is plain text")
    .option("-i, --ignore-case", "upper and lower case match each other")
    .option("-w, --word-regexp", "match whole words only")
    .option("-C, --context <count>", "also print so many lines above and below", (text) => wholeNumber(text))
    .addOption(new Option("-l, --files-with-matches", "print only the paths").conflicts("count"))
    .option("-c, --count", "print each path with its number of matching lines")
    .option("--field <field>", "the field to search (default: the one with a trigram index, else text)")
    .option("--path-field <field>", "the field to print as the path (default: path, else the key, else the id)");
  withWhere(command)
    .addHelpText("after", "\nExit status: 0 some line matched, 1 none did, 2 an error.")
    .action(async (directory: string, name: string, pattern: string, given: GrepOptions) => {
      const options = { ...given, json: program.opts().json };
      const { hasMatched, hints } = await readStore(directory, (connection) =>
        printFromSnapshot(connection, (snapshot, print) =>
          runGrep(connection, snapshot, name, pattern, options, print),
        ),
      );
      if (hasMatched) return;
      for (const hint of hints) await printDiagnostic(hint);
      process.exitCode = NO_MATCH_STATUS;
    });
}
