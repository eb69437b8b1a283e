// Bare index pairs: the engine against other engines, and what a request through the daemon costs.

import { join } from "node:path";
import { describeRun, installed, pythonVersion } from "../report/machine.ts";
import { comparisonTable } from "../report/tables.ts";
import { BENCH, buildWorker, takeTurns } from "../runner.ts";
import type { Report, Run } from "../suite.ts";
import { DAEMON_ROWS, ENGINE_PEERS } from "./comparisons.ts";
import { engineTable } from "./engine-table.ts";
import { BATCH_SIZE, extractNames, type PairInput } from "./names.ts";

const PAIR_COUNT = 1_000_000;
const MIN_NAMES = 10_000;

export default async function runPairs(run: Run): Promise<Report> {
  const namesPath = join(run.scratch, "names");
  const nameCount = extractNames(run.source, namesPath);
  if (nameCount < MIN_NAMES) throw new Error(`${run.source} has only ${nameCount} names. Name a larger tree.`);
  await buildWorker(run.name, "daemon/stock-server.ts");
  const results = await takeTurns<PairInput>(run, {
    sides: ["sectord", ...ENGINE_PEERS, "node-client", "stock-jsonrpc", "python-client", "python-sqlite3"],
    largeSides: ["sectord", "node-client", "better-sqlite3"],
    ourSides: ["sectord", "node-client", "python-client"],
    input: { namesPath, pairCount: BATCH_SIZE * Math.ceil((run.fraction * PAIR_COUNT) / BATCH_SIZE) },
    commandOf: (side) => (side.startsWith("python") ? ["python3", join(BENCH, "pairs/pairs_side.py")] : undefined),
  });
  const method = describeRun(run, [pythonVersion(), ...ENGINE_PEERS.map(installed)]);
  return {
    text: [
      `${method}\nNames are drawn from ${nameCount.toLocaleString("en")} distinct identifiers.`,
      "### The engine alone, in process",
      engineTable(results),
      "### Through the daemon",
      comparisonTable(DAEMON_ROWS, results),
    ].join("\n\n"),
  };
}
