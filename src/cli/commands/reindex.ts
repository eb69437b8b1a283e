import type { Command } from "commander";
import { PROGRESS, withStore } from "../access/connection.ts";
import { report } from "../terminal/output.ts";
import { storeCommand } from "./command.ts";

export function addReindex(program: Command): void {
  storeCommand(program, "reindex", "build an index again from its records, even a damaged one", [
    "sectord reindex store symbols-by-name",
    "sectord reindex store symbols",
  ])
    .argument("<name>", "an index, or a record file for all of its indexes")
    .action(async (directory: string, file: string) => {
      const result = await withStore(directory, (connection) =>
        connection.repeatOn("OutcomeUnknown", () => connection.call("store/reindex", { file, ...PROGRESS })),
      );
      await report(program.opts().json, result, () =>
        result.indexes.length > 0 ? result.indexes.map((index) => `Built ${index} again.`) : [`${file} has no index.`],
      );
    });
}
