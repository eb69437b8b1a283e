import { MEBIBYTE } from "../../protocol/limits.ts";
import { MAX_CACHE_MEBIBYTES, MAX_SNAPSHOT_MEBIBYTES } from "../../protocol/serve-limits.ts";
import { Daemon, type DaemonOptions } from "../server/daemon/daemon.ts";
import { openStandardOutput } from "../server/wire/standard-output.ts";
import { UsageError } from "./terminal/failures.ts";

const MAX_INT32 = 2 ** 31 - 1;

function numberIn(flag: string, text: string | undefined, max: number): number {
  const value = Number(text);
  if (value > 0 && value <= max) return value;
  throw new UsageError(`${flag} needs a number above 0 and up to ${max}.`);
}

function milliseconds(flag: string, text: string | undefined): number {
  if (/^\d+$/.test(text ?? "") && Number(text) <= MAX_INT32) return Number(text);
  throw new UsageError(`${flag} needs a whole number from 0 to ${MAX_INT32}.`);
}

/** Parses by hand, because loading a command-line library would slow every editor's start. */
export function parseServeArguments(args: string[]): DaemonOptions {
  // A store that nobody will open again has no use for a sync before each answer.
  const options: DaemonOptions = { settings: { durability: args.includes("--temporary") ? "relaxed" : "full" } };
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
      options.snapshotBytes = MEBIBYTE * numberIn(flag, value(), MAX_SNAPSHOT_MEBIBYTES);
    } else if (flag === "--clientProcessId") {
      options.clientProcessId = numberIn(flag, value(), MAX_INT32);
    } else if (flag === "--durability") {
      const durability = value();
      if (durability !== "full" && durability !== "relaxed") throw new UsageError(`${flag} must be full or relaxed.`);
      options.settings.durability = durability;
    } else if (flag === "--busy-timeout-ms") {
      options.settings.busyTimeoutMs = milliseconds(flag, value());
    } else if (flag === "--read-only" || flag === "--temporary") {
      if (inline !== undefined) throw new UsageError(`${flag} takes no value.`);
      if (flag === "--read-only") options.settings.readOnly = true;
      else options.isTemporary = true;
    } else if (flag !== "--stdio") {
      throw new UsageError(`serve has no option ${flag}. See sectord serve --help.`);
    }
  }
  if (options.isTemporary && (options.directory !== undefined || options.settings.readOnly))
    throw new UsageError("--temporary makes a new, empty store, so it takes neither a directory nor --read-only.");
  return options;
}

export async function serve(options: DaemonOptions): Promise<never> {
  const daemon = new Daemon(options, process.stdin, openStandardOutput());
  for (const signal of ["SIGTERM", "SIGINT", "SIGHUP"]) process.on(signal, () => daemon.interrupt());
  // A client that has gone takes our standard error with it.
  process.stderr.on("error", () => {});
  process.exit(await daemon.finished);
}
