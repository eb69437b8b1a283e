import { figure, outcomeOf } from "../report/outcomes.ts";
import { table, verdict } from "../report/tables.ts";
import type { Results } from "../results.ts";
import { ENGINE_PEERS, ENGINE_ROWS } from "./comparisons.ts";

export function engineTable(results: Results): string {
  const rows = ENGINE_ROWS.flatMap(({ work, sample, targets, unit }) => {
    const ours = results.median(["sectord", sample]);
    const cells = ENGINE_PEERS.map((peer) => {
      const outcome = outcomeOf(
        { work, ours: ["sectord", sample], against: peer, theirs: [peer, sample], target: targets[peer], unit },
        results,
      );
      return outcome ? `${outcome.theirs}: ${verdict(outcome)}` : "";
    });
    return ours === undefined ? [] : [[work, figure(ours, unit), ...cells]];
  });
  return table(["Work", "sectord", ...ENGINE_PEERS], rows);
}
