import { execFile } from "node:child_process";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { open } from "sectord";
import { type Job, mixText, type Samples, type Scale, work } from "../measure.ts";

export interface ImportInput {
  paths: Record<Scale, string>;
}

type ImportJob = Job & ImportInput;

const run = promisify(execFile);
const DAEMON = process.env.SECTORD_DAEMON as string;
const REPORT_MEMORY = "data:text/javascript,process.on('exit',()=>console.error(process.resourceUsage().maxRSS))";
const PAUSE_BETWEEN_WRITES_MS = 20;

async function microsecondsOf(action: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await action();
  return 1000 * (performance.now() - start);
}

/** Resolves with the command's peak memory in bytes. */
async function importCsv({ directory, paths, scale }: ImportJob): Promise<number> {
  const command = ["import", directory, paths[scale], "--into", "symbols", "--index", "name"];
  const { stderr } = await run(process.execPath, ["--import", REPORT_MEMORY, DAEMON, ...command]);
  return 1024 * Number(stderr.trim().split("\n").at(-1));
}

async function measureSectord(job: ImportJob): Promise<Samples> {
  let memory = 0;
  const value = await microsecondsOf(async () => {
    memory = await importCsv(job);
  });
  await using store = await open(job.directory);
  const symbols = await store.openRecordFile("symbols");
  const counts = [await symbols.count(), await symbols.count({ where: { name: { ge: "m" }, line: { gt: 100 } } })];
  return { import: { value, digest: mixText(0, counts.join("|")) }, memory: { value: memory } };
}

async function measureSqlite({ directory, paths, scale }: ImportJob): Promise<Samples> {
  const database = join(directory, "symbols.db");
  const value = await microsecondsOf(() =>
    run("sqlite3", [
      database,
      "CREATE TABLE symbols (name TEXT, path TEXT, line INTEGER, kind TEXT, scope TEXT)",
      `.import --csv --skip 1 '${paths[scale]}' symbols`,
      "CREATE INDEX by_name ON symbols (name)",
    ]),
  );
  const { stdout } = await run("sqlite3", [database, "SELECT count(*), sum(name >= 'm' AND line > 100) FROM symbols"]);
  return { import: { value, digest: mixText(0, stdout.trim()) } };
}

/** An editor owns the store, and keeps writing while the command imports through it. */
async function measureWait(job: ImportJob): Promise<Samples> {
  await using store = await open(job.directory, { lockTimeoutMs: 600_000 });
  const edits = await store.createRecordFile("edits", { encoding: "json" });
  const imported = importCsv(job).then(() => true);
  let longest = 0;
  while (!(await Promise.race([imported, sleep(PAUSE_BETWEEN_WRITES_MS, false)]))) {
    longest = Math.max(longest, await microsecondsOf(() => edits.append([{ at: Date.now() }])));
  }
  return { wait: { value: longest } };
}

await work<ImportJob>({ sectord: measureSectord, sqlite3: measureSqlite, "beside-editor": measureWait });
