// The executable that runs this code, and whether it can run the daemon too.

import { writeSync } from "node:fs";
import { SectordError } from "./errors.ts";

interface Runtimes {
  Bun?: { isStandaloneExecutable?: boolean };
  Deno?: { build: { standalone?: boolean } };
}

/** With these, Electron and a program that Bun compiled run the script that they are given, and not their own. */
export const AS_RUNTIME = { ELECTRON_RUN_AS_NODE: "1", BUN_BE_BUN: "1", SECTORD_STARTED_AS_DAEMON: "1" };

/** What made this program and its runtime one file, if it says so. */
export function singleFileHost(): "Bun" | "Deno" | "Node" | undefined {
  const { Bun, Deno } = globalThis as Runtimes;
  if (Bun?.isStandaloneExecutable) return "Bun";
  if (Deno?.build.standalone) return "Deno";
  const sea = process.getBuiltinModule?.("node:sea") as { isSea?(): boolean } | undefined;
  return sea?.isSea?.() ? "Node" : undefined;
}

function cannotRunDaemon(): string {
  const advice = 'Pass a Node as nodePath: its path, or "node" for the one on the PATH.';
  return `${process.execPath} runs only its own program, so it cannot run the sectord daemon. ${advice}`;
}

export function ownRuntime(): string {
  const host = singleFileHost();
  if (host && host !== "Bun") throw new SectordError("DaemonNotFound", cannotRunDaemon());
  return process.execPath;
}

/**
 * A host that nothing gives away runs its own program in place of the daemon, and that copy would start the next. It exits,
 * since it might catch an error and stay. The program that started it then hears why.
 */
export function exitIfStartedAsDaemon(): void {
  if (!process.env.SECTORD_STARTED_AS_DAEMON) return;
  writeSync(2, `${cannotRunDaemon()}\n`);
  process.exit(1);
}
