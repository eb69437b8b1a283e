import { MAX_CACHE_MEBIBYTES, MAX_SNAPSHOT_MEBIBYTES } from "../../protocol/serve-limits.ts";
import { invalidParameter } from "./errors.ts";

export interface OpenOptions {
  /** The sector cache's size in MiB. Default 64. It counts in the daemon that owns the store. */
  cacheMb?: number;
  /** How much space a snapshot may hold back before it expires, in MiB. Default 512. */
  snapshotMb?: number;
  /** `full` (default) answers a write once it is synced; `relaxed` once the OS has it, and syncs within a second. */
  durability?: "full" | "relaxed";
  /** Writes nothing to the directory, and needs no right to. The store must exist. */
  readOnly?: boolean;
  /** How long writes wait for another program's transaction before they are `Busy`. Default 10,000. */
  lockTimeoutMs?: number;
  /** How long calls wait for a transaction of this client that makes no calls of its own. Default 10,000. */
  busyTimeoutMs?: number;
  /** The path of `sectord.cjs`. Default: `SECTORD_DAEMON`, else beside this code, else in `node_modules` above it. */
  daemonPath?: string;
  /** The runtime that runs the daemon. Default: the one that runs this code. */
  nodePath?: string;
  /** Hears how far it is, from 0 to 1, while a write upgrades the store from an earlier format. */
  onUpgrade?: (fraction: number) => void;
}

/** In place of a directory, this asks for a store that is removed when it closes. SQLite has the same name. */
export const TEMPORARY = ":memory:";

type Rule = [isValid: (value: unknown) => boolean, expected: string];

const LONGEST_TIMER_MS = 2 ** 31 - 1;

const POSITIVE: Rule = [(value) => typeof value === "number" && value > 0, "a number above 0"];
const PATH: Rule = [(value) => typeof value === "string" && value !== "" && !value.includes("\0"), "a path"];
const RULES: Record<keyof OpenOptions, Rule> = {
  cacheMb: positiveUpTo(MAX_CACHE_MEBIBYTES),
  snapshotMb: positiveUpTo(MAX_SNAPSHOT_MEBIBYTES),
  durability: [(value) => value === "full" || value === "relaxed", '"full" or "relaxed"'],
  readOnly: [(value) => typeof value === "boolean", "true or false"],
  lockTimeoutMs: [(value) => typeof value === "number" && value >= 0, "a number, 0 or more"],
  busyTimeoutMs: POSITIVE,
  daemonPath: PATH,
  nodePath: PATH,
  onUpgrade: [(value) => typeof value === "function", "a function"],
};

function positiveUpTo(most: number): Rule {
  return [(value) => typeof value === "number" && value > 0 && value <= most, `a number above 0 and up to ${most}`];
}

function check(name: string, value: unknown, [isValid, expected]: Rule): void {
  if (!isValid(value)) throw invalidParameter(name, `must be ${expected}`);
}

export function checkOpening(directory: string, options: OpenOptions): void {
  check("directory", directory, PATH);
  if (typeof options !== "object" || options === null) throw invalidParameter("options", "must be an object");
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(RULES, name)) {
      throw invalidParameter(name, `is unknown. The options are ${Object.keys(RULES).join(", ")}`);
    }
    if (value !== undefined) check(name, value, RULES[name as keyof OpenOptions]);
  }
  if (directory === TEMPORARY && options.readOnly) {
    throw invalidParameter("readOnly", "cannot be set for a temporary store, which starts empty");
  }
}

/** The nearest wait that a timer can count. */
export function timerMs(milliseconds: number): number {
  return Math.min(Math.ceil(milliseconds), LONGEST_TIMER_MS);
}

export function serveFlags({ cacheMb, snapshotMb, durability, readOnly, lockTimeoutMs }: OpenOptions): string[] {
  const values = {
    "cache-mb": cacheMb,
    "snapshot-mb": snapshotMb,
    durability,
    "busy-timeout-ms": lockTimeoutMs && timerMs(lockTimeoutMs),
  };
  const given = Object.entries(values).filter(([, value]) => value !== undefined);
  return [...given.map(([flag, value]) => `--${flag}=${value}`), ...(readOnly ? ["--read-only"] : [])];
}
