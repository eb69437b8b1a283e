import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { BASELINE } from "../baseline.ts";
import { type MaybePromise, type Measurer, type Samples, work } from "../measure.ts";
import { readSymbols } from "../symbols.ts";
import { measureLoadInFlight, measureTables, type Tables } from "./measure-table.ts";
import { measureOneByOne } from "./one-by-one.ts";
import { readQuestions, type WorkspaceJob } from "./questions.ts";
import { openAsFirstGuide, openBaseline, openTuned, type SectordTable } from "./sectord.ts";
import { openSqlite } from "./sqlite.ts";
import { measureStalls } from "./stalls.ts";
import type { SymbolTable } from "./symbol-table.ts";
import { measureTenTimes } from "./ten-times.ts";
import { openThreaded } from "./threaded.ts";

type Open = (directory: string, baseline: string) => MaybePromise<SymbolTable>;
type Measure = (tables: Tables, directories: Record<string, string>, job: WorkspaceJob) => Promise<Samples>;

function directoryIn({ directory }: WorkspaceJob): (side: string) => string {
  return (side) => mkdirSync(join(directory, side), { recursive: true }) as string;
}

/** A job in which these sides take turns. */
function withTables(sides: Record<string, Open>, measure: Measure): Measurer<WorkspaceJob> {
  return async (job) => {
    const tables: Tables = {};
    const directories: Record<string, string> = {};
    try {
      for (const [side, open] of Object.entries(sides)) {
        directories[side] = directoryIn(job)(side);
        tables[side] = await open(directories[side], job.baseline);
      }
      return await measure(tables, directories, job);
    } finally {
      for (const table of Object.values(tables)) await table.close();
    }
  };
}

const wholeJob: Measure = (tables, directories, job) =>
  measureTables(tables, directories, readSymbols(job.symbolsPath), readQuestions(job));

/** Loads with calls in flight, and then has a second window wait behind the worst cases. */
const concurrently: Measure = async (tables, _directories, { symbolsPath }) => {
  const files = readSymbols(symbolsPath);
  return {
    ...(await measureLoadInFlight(tables, files)),
    ...(await measureStalls(tables.sectord as SectordTable, files.flat())),
  };
};

const betterSqlite: Open = async (directory) => openSqlite((await import("better-sqlite3")).default, directory);
const nodeSqlite: Open = (directory) => openSqlite(process.getBuiltinModule("node:sqlite").DatabaseSync, directory);

const MAIN_SIDES = { sectord: openTuned, [BASELINE]: openBaseline, "better-sqlite3": betterSqlite };

await work<WorkspaceJob>({
  flat: withTables(MAIN_SIDES, wholeJob),
  concurrent: withTables(MAIN_SIDES, concurrently),
  nested: async (job) =>
    (await import("./nested.ts")).measureNested(directoryIn(job), readSymbols(job.symbolsPath), job.baseline),
  "one-by-one": (job) => measureOneByOne(directoryIn(job), readSymbols(job.symbolsPath), job.baseline),
  threaded: withTables({ "sectord-beside-thread": openTuned, "sqlite-thread": openThreaded }, wholeJob),
  "first-guide": withTables({ "first-guide": openAsFirstGuide, "first-guide-sqlite": betterSqlite }, wholeJob),
  lts: withTables({ "sectord-lts": openTuned, "node-sqlite": nodeSqlite }, wholeJob),
  "ten-times": withTables({ sectord: openTuned }, ({ sectord }, _directories, job) =>
    measureTenTimes(sectord as SectordTable, readSymbols(job.symbolsPath), readQuestions(job)),
  ),
});
