// An editor's real work: the symbols of a workspace as JSON records with bound indexes, against the baseline and SQLite.

import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { builtBaseline } from "../baseline.ts";
import { describeRun, installed, pythonVersion } from "../report/machine.ts";
import { outcomesOf } from "../report/outcomes.ts";
import { comparisonTable } from "../report/tables.ts";
import { BENCH, buildWorker, takeTurns } from "../runner.ts";
import type { Report, Run } from "../suite.ts";
import { prepareSymbols, readSymbols } from "../symbols.ts";
import { TABLES } from "./comparisons.ts";
import { type WorkspaceInput, writeQuestions } from "./questions.ts";
import { Editor } from "./saves.ts";

const NEWEST_LTS = 26;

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

export default async function runWorkspace(run: Run): Promise<Report> {
  const runs = (job: string): boolean => run.rounds > 0 && (run.sides?.includes(job) ?? true);
  const input = {
    symbolsPath: await prepareSymbols(run),
    questionsPath: join(run.scratch, "questions.json"),
    savesPath: join(run.scratch, "saves.json"),
    baseline: builtBaseline(),
  };
  const files = readSymbols(input.symbolsPath);
  const { saveCount } = writeQuestions(files, input.questionsPath, run.fraction);
  const editor = new Editor(files);
  writeFileSync(input.savesPath, JSON.stringify(Array.from({ length: saveCount }, () => editor.edited())));
  await Promise.all(["sqlite-thread.ts", "second-window.ts"].map((entry) => buildWorker(run.name, entry)));
  const [ltsNode, ...ltsVersion] = runs("lts") ? fetchLtsNode() : [];

  const results = await takeTurns<WorkspaceInput>(run, {
    sides: ["flat", "concurrent", "nested", "one-by-one", "threaded", "python"],
    onceSides: ["first-guide", "lts"],
    largeSides: ["ten-times"],
    input,
    commandOf(side, worker) {
      if (side === "python") return ["python3", join(BENCH, "workspace/workspace_side.py")];
      return side === "lts" ? [ltsNode, worker] : undefined;
    },
  });
  const [symbolCount, fileCount] = [files.flat(), files].map(({ length }) => length.toLocaleString("en"));
  const method = describeRun(run, [installed("better-sqlite3"), ...ltsVersion, pythonVersion()]);
  const tables = Object.entries(TABLES)
    .filter(([, rows]) => outcomesOf(rows, results).length > 0)
    .map(([title, rows]) => `### ${title}\n\n${comparisonTable(rows, results)}`);
  return { text: [`${method}\n${symbolCount} symbols in ${fileCount} files.`, ...tables].join("\n\n") };
}
