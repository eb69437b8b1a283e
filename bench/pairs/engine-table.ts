import { BASELINE } from "../baseline.ts";
import { type Comparison, figure, outcomeOf } from "../report/outcomes.ts";
import { comparisonTable, table, verdict } from "../report/tables.ts";
import type { Results } from "../results.ts";
import { ENGINE_PEERS, ENGINE_ROWS, type EngineRow } from "./comparisons.ts";

function against(peer: string, { work, sample, targets, unit }: EngineRow): Comparison {
  return { work, ours: ["sectord", sample], against: peer, theirs: [peer, sample], target: targets[peer], unit };
}

export function engineTable(results: Results): string {
  if (results.hasTwins)
    return comparisonTable(
      ENGINE_ROWS.map((row) => against(BASELINE, row)),
      results,
    );
  const rows = ENGINE_ROWS.flatMap((row) => {
    const { work, sample, unit } = row;
    const ours = results.median(["sectord", sample]);
    const cells = ENGINE_PEERS.map((peer) => {
      const outcome = outcomeOf(against(peer, row), results);
      return outcome ? `${outcome.theirs}: ${verdict(outcome)}` : "";
    });
    return ours === undefined ? [] : [[work, figure(ours, unit), ...cells]];
  });
  return table(["Work", "sectord", ...ENGINE_PEERS], rows);
}
