import type { Results } from "../results.ts";
import { type Comparison, type Outcome, outcomesOf, rounded } from "./outcomes.ts";

export function table(header: string[], rows: string[][]): string {
  return [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

export function verdict({ ratio, target, isMissed }: Outcome): string {
  const goal = target === undefined ? "" : ` (target ${rounded(target)}${isMissed ? ", **missed**" : ""})`;
  return `**${rounded(ratio)}×**${goal}`;
}

/** Leaves out the rows of which a side was not measured. */
export function comparisonTable(rows: Comparison[], results: Results): string {
  return table(
    ["Work", "sectord", "Against", "Theirs", "Ratio"],
    outcomesOf(rows, results).map((row) => [row.work, row.ours, row.against, row.theirs, verdict(row)]),
  );
}
