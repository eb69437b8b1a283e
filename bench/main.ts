import { existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Command, InvalidArgumentError, Option } from "commander";
import { buildDaemon } from "../scripts/build-daemon.ts";
import { BASELINE } from "./baseline.ts";
import { BENCH, buildWorker, installPeers } from "./runner.ts";
import type { Run, Suite } from "./suite.ts";

interface Options extends Omit<Run, "name"> {
  only: string[];
}

function count(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("It must be a whole number.");
  return Number(text);
}

function share(text: string): number {
  if (!(Number(text) > 0 && Number(text) <= 1)) throw new InvalidArgumentError("It must be above 0, and at most 1.");
  return Number(text);
}

const suiteNames = readdirSync(BENCH).filter((name) => existsSync(join(BENCH, name, "suite.ts")));
const program = new Command("npm run bench --")
  .description("Measures sectord and its peers in turn, and prints the medians.")
  .addOption(new Option("--only <suites...>", "run only these").choices(suiteNames).default(suiteNames, "all"))
  .option("--sides <names...>", "measure only these sides of a suite")
  .option("--against-baseline", `measure against ${BASELINE} in place of the peers; workspace always has both`)
  .option("--rounds <count>", "rounds to take the median of", count, 3)
  .option("--large-rounds <count>", "rounds with ten times the data", count, 1)
  .option("--fraction <share>", "use this share of the data, such as 0.1", share, 1)
  .option("--source <directory>", "the C and C++ tree to take symbols and text from", "/usr/include")
  .option("--tags <file>", "JSON that ctags has already written for that tree")
  .option("--cranfield <directory>", "the Cranfield collection, for the rows on ranking")
  .option("--scratch <directory>", "where the stores go; it must be on a real disk", tmpdir());
const options = program.parse().opts<Options>();
if (!existsSync(options.source)) program.error(`${options.source} does not exist. Name a source tree with --source.`);

const scratch = mkdtempSync(join(options.scratch, "sectord-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));
installPeers();
await buildDaemon();

for (const name of options.only) {
  const suite: Suite = (await import(`./${name}/suite.ts`)).default;
  if (existsSync(join(BENCH, name, "worker.ts"))) await buildWorker(name);
  const report = await suite({ ...options, name, scratch });
  console.log(`## ${name}\n\n${report.text}\n`);
}
