// An editor's real work: the symbols of a workspace as JSON records with bound indexes, against SQLite.

import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { describeRun, installed, pythonVersion } from "../report/machine.ts";
import { outcomeOf, outcomesOf } from "../report/outcomes.ts";
import { comparisonTable, table, verdict } from "../report/tables.ts";
import type { Results } from "../results.ts";
import { BENCH, buildWorker, takeTurns } from "../runner.ts";
import type { Report, Run } from "../suite.ts";
import { prepareSymbols, readSymbols } from "../symbols.ts";
import { MAIN_ROWS, OTHER_PAIRS, STALL_ROWS, TEN_TIMES_ROWS, WORKS } from "./comparisons.ts";
import { type WorkspaceInput, writeQuestions } from "./questions.ts";

const NEWEST_LTS = 26;
const LTS_SIDES = ["sectord-lts", "node-sqlite"];

/** Its path, and its name and version. npm keeps the download. */
function fetchLtsNode(): string[] {
  const system = { win32: "win", darwin: process.arch === "arm64" ? "bin-darwin" : "darwin" }[
    process.platform as string
  ];
  const flags = ["--yes", `--package=node-${system ?? process.platform}-${process.arch}@${NEWEST_LTS}`];
  const output = execFileSync("npm", ["exec", ...flags, "--", "node"], {
    input: 'console.log(JSON.stringify([process.execPath, "Node " + process.versions.node + " as the LTS"]))',
    encoding: "utf8",
    shell: process.platform === "win32",
  });
  return JSON.parse(output);
}

function mainTable(results: Results): string {
  const rows = outcomesOf(MAIN_ROWS, results).map((row) => [row.work, row.ours, row.theirs, verdict(row)]);
  return table(["Work", "sectord", "better-sqlite3", "Ratio"], rows);
}

function otherPairsTable(results: Results): string {
  const rows = WORKS.filter(({ ours }) => !ours).map(({ work, sample, unit }) => [
    work,
    ...OTHER_PAIRS.map(([against, ours, theirs]) => {
      const outcome = outcomeOf({ work, against, unit, ours: [ours, sample], theirs: [theirs, sample] }, results);
      return outcome ? `${outcome.ours} to ${outcome.theirs}: ${verdict(outcome)}` : "";
    }),
  ]);
  return table(["Work", ...OTHER_PAIRS.map(([title]) => title)], rows);
}

export default async function runWorkspace(run: Run): Promise<Report> {
  const input = { symbolsPath: await prepareSymbols(run), questionsPath: join(run.scratch, "questions.json") };
  const files = readSymbols(input.symbolsPath);
  writeQuestions(files, input.questionsPath, run.fraction);
  await Promise.all(["sqlite-thread.ts", "second-window.ts"].map((entry) => buildWorker(run.name, entry)));
  const needsLts = run.rounds > 0 && (run.sides ?? LTS_SIDES).some((side) => LTS_SIDES.includes(side));
  const [ltsNode, ...ltsVersion] = needsLts ? fetchLtsNode() : [];

  const results = takeTurns<WorkspaceInput>(run, {
    sides: ["sectord", "better-sqlite3", "sectord-concurrent"],
    onceSides: ["sectord-released", "sqlite-thread", ...LTS_SIDES, "python-client", "python-sqlite3"],
    largeSides: ["sectord"],
    input,
    commandOf(side, worker) {
      if (side.startsWith("python")) return ["python3", join(BENCH, "workspace/workspace_side.py")];
      return LTS_SIDES.includes(side) ? [ltsNode, worker] : undefined;
    },
  });
  const [symbolCount, fileCount] = [files.flat(), files].map(({ length }) => length.toLocaleString("en"));
  const method = describeRun(run, [installed("better-sqlite3"), ...ltsVersion, pythonVersion()]);
  return {
    text: [
      `${method}\n${symbolCount} symbols in ${fileCount} files.`,
      mainTable(results),
      "### Other programs and runtimes",
      "Each cell has our figure, theirs and the ratio. Sides that are not in the table above ran once.",
      otherPairsTable(results),
      "### Ten times the records",
      comparisonTable(TEN_TIMES_ROWS, results),
      "### A second window's longest wait",
      comparisonTable(STALL_ROWS, results),
    ].join("\n\n"),
    charted: { "Through the Node client": outcomesOf(MAIN_ROWS, results) },
  };
}
