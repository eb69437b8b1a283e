import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { availableParallelism, cpus, totalmem, type } from "node:os";
import { BASELINE } from "../baseline.ts";
import type { Run } from "../suite.ts";

/** The name and version of a package in bench/node_modules. */
export function installed(name: string): string {
  const { version } = JSON.parse(
    readFileSync(new URL(`../node_modules/${name}/package.json`, import.meta.url), "utf8"),
  );
  return `${name} ${version}`;
}

export function pythonVersion(): string {
  return execFileSync("python3", ["--version"], { encoding: "utf8" }).trim();
}

/** Where and how a suite ran. `versions` are those of what it ran beside Node. */
export function describeRun({ rounds, largeRounds, againstBaseline }: Run, versions: string[]): string {
  return [
    `${type()}, ${availableParallelism()} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB.`,
    `${[`Node ${process.versions.node}`, ...versions].join(", ")}.`,
    `Each figure is the median of its rounds: ${rounds}, and ${largeRounds} for any with ten times the data.`,
    ...(againstBaseline ? [`${BASELINE} takes turns with this release, with its own client and daemon.`] : []),
  ].join("\n");
}
