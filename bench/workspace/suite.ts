// An editor's real work: the symbols of a workspace as JSON records with bound indexes, against SQLite.

import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { REPOSITORY_ROOT } from "../../scripts/output.ts";
import { describeRun, installed, pythonVersion } from "../report/machine.ts";
import { comparisonTable } from "../report/tables.ts";
import { BENCH, buildWorker, takeTurns } from "../runner.ts";
import type { Report, Run } from "../suite.ts";
import { prepareSymbols, readSymbols } from "../symbols.ts";
import { ONE_BY_ONE_ROWS, OTHER_PAIRS, rowsAgainst, STALL_ROWS, TEN_TIMES_ROWS } from "./comparisons.ts";
import { type WorkspaceInput, writeQuestions } from "./questions.ts";

const NEWEST_LTS = 26;
const RELEASE_WITHOUT_BLOCKS = "0.2.0";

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

/** Built from the history, as CI does it. */
function builtRelease(): string {
  const script = `source .ci/common.sh; need_release ${RELEASE_WITHOUT_BLOCKS} >&2; echo "$cache/release-${RELEASE_WITHOUT_BLOCKS}"`;
  return execFileSync("bash", ["-c", script], { cwd: REPOSITORY_ROOT, encoding: "utf8" }).trim();
}

export default async function runWorkspace(run: Run): Promise<Report> {
  const runs = (job: string): boolean => run.rounds > 0 && (run.sides?.includes(job) ?? true);
  const input = {
    symbolsPath: await prepareSymbols(run),
    questionsPath: join(run.scratch, "questions.json"),
    release: runs("one-by-one") ? builtRelease() : "",
  };
  const files = readSymbols(input.symbolsPath);
  writeQuestions(files, input.questionsPath, run.fraction);
  await Promise.all(["sqlite-thread.ts", "second-window.ts"].map((entry) => buildWorker(run.name, entry)));
  const [ltsNode, ...ltsVersion] = runs("lts") ? fetchLtsNode() : [];

  const results = takeTurns<WorkspaceInput>(run, {
    sides: ["flat", "concurrent", "nested", "one-by-one"],
    onceSides: ["first-guide", "lts", "python-client", "python-sqlite3"],
    largeSides: ["ten-times"],
    input,
    commandOf(side, worker) {
      if (side.startsWith("python")) return ["python3", join(BENCH, "workspace/workspace_side.py")];
      return side === "lts" ? [ltsNode, worker] : undefined;
    },
  });
  const [symbolCount, fileCount] = [files.flat(), files].map(({ length }) => length.toLocaleString("en"));
  const method = describeRun(run, [installed("better-sqlite3"), ...ltsVersion, pythonVersion()]);
  return {
    text: [
      `${method}\n${symbolCount} symbols in ${fileCount} files.`,
      comparisonTable(
        rowsAgainst("sectord", "better-sqlite3", (work) => work.target),
        results,
      ),
      "### Against SQLite in a worker thread",
      comparisonTable(
        rowsAgainst("sectord", "sqlite-thread", (work) => work.threadTarget),
        results,
      ),
      "### One record at a time, against 0.2.0",
      comparisonTable(ONE_BY_ONE_ROWS, results),
      ...OTHER_PAIRS.flatMap(([title, ours, theirs]) => [
        `### ${title}`,
        comparisonTable(
          rowsAgainst(ours, theirs, () => undefined),
          results,
        ),
      ]),
      "### Ten times the records",
      comparisonTable(TEN_TIMES_ROWS, results),
      "### A second window's longest wait",
      comparisonTable(STALL_ROWS, results),
    ].join("\n\n"),
  };
}
