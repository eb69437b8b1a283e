import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";

/** The peak on Linux. Elsewhere only the present figure can be had. */
export function residentBytes(processId: number): number {
  const kibibytes =
    process.platform === "linux"
      ? /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${processId}/status`, "latin1"))?.[1]
      : execFileSync("ps", ["-o", "rss=", "-p", String(processId)]);
  return 1024 * Number(kibibytes);
}

export function directoryBytes(directory: string): number {
  return readdirSync(directory).reduce((bytes, name) => bytes + statSync(join(directory, name)).size, 0);
}
