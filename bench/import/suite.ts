// `sectord import` of the symbols as CSV with one index, against the sqlite3 shell.

import { execFileSync } from "node:child_process";
import { appendFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describeRun } from "../report/machine.ts";
import { type Comparison, figure } from "../report/outcomes.ts";
import { comparisonTable } from "../report/tables.ts";
import { takeTurns } from "../runner.ts";
import type { Report, Run } from "../suite.ts";
import { prepareSymbols, readSymbols } from "../symbols.ts";
import type { ImportInput } from "./worker.ts";

const COLUMNS = ["name", "path", "line", "kind", "scope"] as const;
const BUSY_MICROSECONDS = 10e6;
const MEMORY_LIMIT_BYTES = 256e6;

const ROWS: Comparison[] = [
  {
    work: "Import, with one index",
    ours: ["sectord", "import"],
    against: "sqlite3 shell",
    theirs: ["sqlite3", "import"],
    target: 0.5,
  },
  {
    work: "Longest wait of an editor's write meanwhile",
    ours: ["beside-editor", "wait"],
    against: "`Busy`",
    theirs: BUSY_MICROSECONDS,
    target: 1,
  },
  {
    work: "Peak memory with ten times the rows",
    ours: ["sectord", "memory", "large"],
    against: "The limit",
    theirs: MEMORY_LIMIT_BYTES,
    target: 1,
    unit: "bytes",
  },
];

function csvCell(value: string | number = ""): string {
  return /[",\n]|^\s|\s$/.test(String(value)) ? `"${String(value).replaceAll('"', '""')}"` : String(value);
}

function sqliteVersion(): string {
  try {
    return `sqlite3 ${execFileSync("sqlite3", ["--version"], { encoding: "utf8" }).split(" ")[0]}`;
  } catch (cause) {
    throw new Error("This suite needs the sqlite3 shell on the PATH.", { cause });
  }
}

export default async function runImport(run: Run): Promise<Report> {
  const method = describeRun(run, [sqliteVersion()]);
  const symbols = readSymbols(await prepareSymbols(run)).flat();
  const rows = symbols.map((symbol) => `${COLUMNS.map((column) => csvCell(symbol[column]))}\n`).join("");
  const writeCsv = (name: string, copies: number): string => {
    const path = join(run.scratch, name);
    writeFileSync(path, `${COLUMNS}\n`);
    for (let copy = 0; copy < copies; copy++) appendFileSync(path, rows);
    return path;
  };
  const paths = { normal: writeCsv("symbols.csv", 1), large: writeCsv("more.csv", run.largeRounds > 0 ? 10 : 0) };
  const results = await takeTurns<ImportInput>(run, {
    sides: ["sectord", "sqlite3", "beside-editor"],
    largeSides: ["sectord"],
    ourSides: ["sectord", "beside-editor"],
    input: { paths },
  });
  const size = `The file has ${symbols.length.toLocaleString("en")} rows in ${figure(statSync(paths.normal).size, "bytes")}.`;
  return { text: `${method}\n${size}\n\n${comparisonTable(ROWS, results)}` };
}
