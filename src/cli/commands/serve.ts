import type { Command } from "commander";
import { MEBIBYTE } from "../../../protocol/limits.ts";
import { DEFAULT_BUSY_TIMEOUT_MS } from "../../server/session/write-turn.ts";
import { DEFAULT_CACHE_BYTES, DEFAULT_SNAPSHOT_BYTES } from "../../store/store.ts";
import { UsageError } from "../terminal/failures.ts";
import { exampleText } from "./command.ts";

/** Only the help is here. The daemon starts from main.ts, without loading this. */
export function addServe(program: Command): void {
  program
    .command("serve")
    .description("answer JSON-RPC on standard input and output")
    .argument("[dir]", "the store's directory, created when missing (default: what initialize names, else .sectord)")
    .option("--stdio", "accepted because LSP clients pass it")
    .option("--cache-mb <size>", `the sector cache, in MiB (default: ${DEFAULT_CACHE_BYTES / MEBIBYTE})`)
    .option("--snapshot-mb <size>", `what a snapshot may hold back (default: ${DEFAULT_SNAPSHOT_BYTES / MEBIBYTE})`)
    .option("--durability <mode>", "full answers after the sync; relaxed syncs within a second (default: full)")
    .option("--read-only", "write nothing to the store, which must exist")
    .option("--temporary", "make a new store, with relaxed durability, and remove it on leaving")
    .option(
      "--busy-timeout-ms <ms>",
      `how long a write waits for another's transaction (default: ${DEFAULT_BUSY_TIMEOUT_MS})`,
    )
    .option("--clientProcessId <pid>", "leave when this process dies")
    .addHelpText(
      "after",
      exampleText([
        "sectord serve .sectord --cache-mb 256",
        `echo '{"jsonrpc":"2.0","id":1,"method":"initialize"}' | sectord serve store`,
      ]),
    )
    .action(() => {
      throw new UsageError("serve must be the first argument.");
    });
}
