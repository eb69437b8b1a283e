import { describeRun, installed } from "../report/machine.ts";
import { type Comparison, outcomesOf } from "../report/outcomes.ts";
import { table, verdict } from "../report/tables.ts";
import { takeTurns } from "../runner.ts";
import type { Report, Run } from "../suite.ts";
import { prepareSymbols } from "../symbols.ts";
import { readGraph } from "./graph.ts";
import { ROWS } from "./rows.ts";

const COMPARISONS = ROWS.map(
  ({ work, target }): Comparison => ({
    work,
    target,
    ours: ["sectord", work],
    against: "better-sqlite3",
    theirs: ["better-sqlite3", work],
  }),
);

export default async function runGraph(run: Run): Promise<Report> {
  const symbolsPath = await prepareSymbols(run);
  const { files, inclusions, symbols } = readGraph(symbolsPath);
  const [fileCount, inclusionCount, symbolCount] = [files, inclusions, symbols].map(({ length }) =>
    length.toLocaleString("en"),
  );
  // One process runs both databases, which take turns within each row.
  const results = takeTurns(run, { sides: ["both"], input: { symbolsPath } });
  const rows = outcomesOf(COMPARISONS, results).map((row) => [row.work, row.ours, row.theirs, verdict(row)]);
  const data = `${fileCount} files, ${inclusionCount} \`#include\` lines between them, and ${symbolCount} symbols.`;
  return {
    text: [
      `${describeRun(run, [installed("better-sqlite3")])}\n${data}`,
      table(["Work", "sectord", "better-sqlite3", "Ratio"], rows),
    ].join("\n\n"),
  };
}
