import { describeRun, installed } from "../report/machine.ts";
import type { Comparison } from "../report/outcomes.ts";
import { comparisonTable } from "../report/tables.ts";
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
  const results = await takeTurns(run, { sides: ["both"], ourSides: ["both"], input: { symbolsPath } });
  const data = `${fileCount} files, ${inclusionCount} \`#include\` lines between them, and ${symbolCount} symbols.`;
  return {
    text: [`${describeRun(run, [installed("better-sqlite3")])}\n${data}`, comparisonTable(COMPARISONS, results)].join(
      "\n\n",
    ),
  };
}
