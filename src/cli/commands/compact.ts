import type { Command } from "commander";
import { PROGRESS, withStore } from "../access/connection.ts";
import { report } from "../terminal/output.ts";
import { formatSize } from "../terminal/text.ts";
import { storeCommand } from "./command.ts";

export function addCompact(program: Command): void {
  storeCommand(program, "compact", "rewrite files without their free space", [
    "sectord compact store",
    "sectord compact store symbols",
  ])
    .argument("[name]", "compact only this file")
    .action(async (directory: string, file: string | undefined) => {
      const sizes = await withStore(directory, (connection) =>
        connection.repeatOn("OutcomeUnknown", () => connection.call("store/compact", { file, ...PROGRESS })),
      );
      await report(program.opts().json, sizes, () => [
        `Compacted from ${formatSize(sizes.bytesBefore)} to ${formatSize(sizes.bytesAfter)}.`,
      ]);
    });
}
