import type { Command } from "commander";
import { readStore } from "../access/connection.ts";
import { type SearchOptions, search } from "../search/search.ts";
import { printDiagnostic, printLines, write } from "../terminal/output.ts";
import { repeated, storeCommand, wholeNumber, withRecordOptions } from "./command.ts";

const DEFAULT_LIMIT = 20;

export function addSearch(program: Command): void {
  const command = storeCommand(program, "search", "find names fuzzily, or words in full text; the best come first", [
    "sectord search store symbols readfile --where kind=function",
    "sectord search store symbols btreeins --field path",
    `sectord search store notes.text '"sector cache" evict' --prefix`,
    `sectord search store notes 'title:budget -draft' --operators --order-by date:desc`,
  ])
    .argument(
      "<name>",
      "a text index, for full text; a key file or an index, for fuzzy matches; a vector index; or a record file",
    )
    .argument("<query...>", "what a person would type; for a vector index, a JSON array")
    .option("--field <field>", "match this field fuzzily (default: the text index, else the indexed field, else name)")
    .option("--typos", "also find words with one letter wrong, missing, extra or swapped");
  withRecordOptions(command)
    .option("--limit <count>", "print at most this many", (text) => wholeNumber(text), DEFAULT_LIMIT)
    .optionsGroup("For full text:")
    .option("--any", "one of the words is enough")
    .option("--prefix", "the last word may be unfinished")
    .option("--operators", 'read -word, -"a phrase", one OR other, word* and field:word')
    .option("--fields <fields>", "search only these of the index's fields, as A,B", repeated)
    .option("--order-by <fields>", "sort the hits as query does, in place of best first", repeated)
    .option("--similar <vector>", "merge in the records nearest to this embedding, a JSON array")
    .action(async (directory: string, name: string, words: string[], options: SearchOptions) => {
      const { hits, lines, searched, hints } = await readStore(directory, (connection) =>
        search(connection, name, words.join(" "), options),
      );
      const isJson = program.opts().json;
      if (isJson) await printLines([JSON.stringify(hits)]);
      else if (hits.length > 0) await write(`${lines.join("\n")}\n`);
      if (hits.length === 0 && (!isJson || hints.length > 0))
        await printDiagnostic(["Nothing matches.", `Searched ${searched}.`, ...hints].join(" "));
    });
}
