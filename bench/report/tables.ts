import { isDeepStrictEqual } from "node:util";
import { BASELINE, BASELINE_TARGET } from "../baseline.ts";
import { type Results, twinOf } from "../results.ts";
import { type Comparison, type Outcome, outcomesOf, rounded } from "./outcomes.ts";

export function table(header: string[], rows: string[][]): string {
  return [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

export function verdict({ ratio, target, isMissed }: Outcome): string {
  const goal = target === undefined ? "" : ` (target ${rounded(target)}${isMissed ? ", **missed**" : ""})`;
  return `**${rounded(ratio)}×**${goal}`;
}

/** Each of our figures once, against its twin's. */
function againstTwins(rows: Comparison[]): Comparison[] {
  return rows
    .filter((row, place) => rows.findIndex(({ ours }) => isDeepStrictEqual(ours, row.ours)) === place)
    .map((row) => {
      const [side, sample, scale] = row.ours;
      return { ...row, against: BASELINE, theirs: [twinOf(side), sample, scale], target: BASELINE_TARGET };
    });
}

/** Leaves out the rows of which a side was not measured. */
export function comparisonTable(rows: Comparison[], results: Results): string {
  return table(
    ["Work", "sectord", "Against", "Theirs", "Ratio"],
    outcomesOf(results.hasTwins ? againstTwins(rows) : rows, results).map((row) => [
      row.work,
      row.ours,
      row.against,
      row.theirs,
      verdict(row),
    ]),
  );
}
