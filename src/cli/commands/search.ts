import type { Command } from "commander";
import { readStore } from "../access/connection.ts";
import { type SearchOptions, search } from "../search/search.ts";
import { printDiagnostic, printLines, write } from "../terminal/output.ts";
import { storeCommand, wholeNumber, withRecordOptions } from "./command.ts";

const DEFAULT_LIMIT = 20;

export function addSearch(program: Command): void {
  const command = storeCommand(program, "search", "find names fuzzily, or words in full text; the best come first", [
    "sectord search store symbols readfile --where kind=function",
    "sectord search store symbols btreeins --field path",
    `sectord search store notes.text '"sector cache" evict' --prefix`,
  ])
    .argument("<name>", "a text index, for full text; a key file or an index, for fuzzy matches; or a record file")
    .argument("<query...>", "what a person would type")
    .option("--field <field>", "match this field fuzzily (default: the text index, else the indexed field, else name)")
    .option("--any", "in full text, one of the words is enough")
    .option("--prefix", "in full text, the last word may be unfinished");
  withRecordOptions(command)
    .option("--limit <count>", "print at most this many", (text) => wholeNumber(text), DEFAULT_LIMIT)
    .action(async (directory: string, name: string, words: string[], options: SearchOptions) => {
      const { hits, lines, hints } = await readStore(directory, (connection) =>
        search(connection, name, words.join(" "), options),
      );
      const isJson = program.opts().json;
      if (isJson) await printLines([JSON.stringify(hits)]);
      else if (hits.length > 0) await write(`${lines.join("\n")}\n`);
      if (hits.length === 0 && (!isJson || hints.length > 0))
        await printDiagnostic(["Nothing matches.", ...hints].join(" "));
    });
}
