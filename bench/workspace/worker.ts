import { type MaybePromise, type Measurer, type Samples, work } from "../measure.ts";
import { readSymbols } from "../symbols.ts";
import { measureLoadInFlight, measureTable } from "./measure-table.ts";
import { readQuestions, type WorkspaceJob } from "./questions.ts";
import { openAsReleased, openTuned } from "./sectord.ts";
import { openSqlite } from "./sqlite.ts";
import { measureStalls } from "./stalls.ts";
import type { SymbolTable } from "./symbol-table.ts";
import { measureTenTimes } from "./ten-times.ts";
import { openThreaded } from "./threaded.ts";

async function closing(table: SymbolTable, samples: Promise<Samples>): Promise<Samples> {
  try {
    return await samples;
  } finally {
    await table.close();
  }
}

function wholeJob(open: (directory: string) => MaybePromise<SymbolTable>): Measurer<WorkspaceJob> {
  return async (job) => {
    const table = await open(job.directory);
    return closing(table, measureTable(table, job.directory, readSymbols(job.symbolsPath), readQuestions(job)));
  };
}

async function tenTimes(job: WorkspaceJob): Promise<Samples> {
  const table = await openTuned(job.directory);
  return closing(table, measureTenTimes(table, readSymbols(job.symbolsPath), readQuestions(job)));
}

/** Loads with calls in flight, and then has a second window wait behind the worst cases. */
async function concurrently({ directory, symbolsPath }: WorkspaceJob): Promise<Samples> {
  const table = await openTuned(directory);
  const files = readSymbols(symbolsPath);
  const measure = async (): Promise<Samples> => ({
    ...(await measureLoadInFlight(table, files)),
    ...(await measureStalls(table, files.flat())),
  });
  return closing(table, measure());
}

await work<WorkspaceJob>({
  sectord: (job) => (job.scale === "large" ? tenTimes(job) : wholeJob(openTuned)(job)),
  "sectord-concurrent": concurrently,
  "sectord-released": wholeJob(openAsReleased),
  "sectord-lts": wholeJob(openTuned),
  "better-sqlite3": wholeJob(async (directory) => openSqlite((await import("better-sqlite3")).default, directory)),
  "sqlite-thread": wholeJob(openThreaded),
  "node-sqlite": wholeJob((directory) => openSqlite(process.getBuiltinModule("node:sqlite").DatabaseSync, directory)),
});
