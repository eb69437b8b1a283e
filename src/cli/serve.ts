import { createWriteStream } from "node:fs";
import { MEBIBYTE } from "../../protocol/limits.ts";
import { Daemon, type DaemonOptions } from "../server/daemon/daemon.ts";
import { UsageError } from "./terminal/failures.ts";

/** The cache is one buffer, addressed with 31 bits. */
export const MAX_CACHE_MEBIBYTES = 2000;

function numberIn(flag: string, text: string | undefined, max: number): number {
  const value = Number(text);
  if (value > 0 && value <= max) return value;
  throw new UsageError(`${flag} needs a number above 0 and up to ${max}.`);
}

/** Parses by hand, because loading a command-line library would slow every editor's start. */
export function parseServeArguments(args: string[]): DaemonOptions {
  const options: DaemonOptions = { durability: "full" };
  const rest = [...args];
  for (let argument = rest.shift(); argument !== undefined; argument = rest.shift()) {
    const [, flag, inline] = /^(-[^=]+)(?:=(.*))?$/.exec(argument) ?? [];
    const value = (): string | undefined => inline ?? rest.shift();
    if (flag === undefined) {
      if (options.directory !== undefined || argument === "") throw new UsageError("serve takes one directory.");
      options.directory = argument;
    } else if (flag === "--cache-mb") {
      options.cacheBytes = MEBIBYTE * numberIn(flag, value(), MAX_CACHE_MEBIBYTES);
    } else if (flag === "--snapshot-mb") {
      options.snapshotBytes = MEBIBYTE * numberIn(flag, value(), 2 ** 30);
    } else if (flag === "--clientProcessId") {
      options.clientProcessId = numberIn(flag, value(), 2 ** 31 - 1);
    } else if (flag === "--durability") {
      const durability = value();
      if (durability !== "full" && durability !== "relaxed") throw new UsageError(`${flag} must be full or relaxed.`);
      options.durability = durability;
    } else if (flag !== "--stdio") {
      throw new UsageError(`serve has no option ${flag}. See sectord serve --help.`);
    }
  }
  return options;
}

export async function serve(options: DaemonOptions): Promise<never> {
  // On Windows process.stdout blocks on a full pipe, which would stop us reading from a client that is still writing.
  const output = process.platform === "win32" ? createWriteStream("", { fd: 1 }) : process.stdout;
  const daemon = new Daemon(options, process.stdin, output);
  for (const signal of ["SIGTERM", "SIGINT", "SIGHUP"]) process.on(signal, () => daemon.interrupt());
  // A client that has gone takes our standard error with it.
  process.stderr.on("error", () => {});
  process.exit(await daemon.finished);
}
