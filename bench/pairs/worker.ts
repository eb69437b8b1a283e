import { type Measurer, work } from "../measure.ts";
import type { Contender } from "./engine/contender.ts";
import { measureEngine } from "./engine/measure-engine.ts";
import type { PairJob } from "./names.ts";

function engine(open: (directory: string) => Promise<Contender>): Measurer<PairJob> {
  return async (job) => measureEngine(await open(job.directory), job);
}

await work<PairJob>({
  sectord: engine(async (directory) => (await import("./engine/sectord.ts")).openSectord(directory)),
  "better-sqlite3": engine(async (directory) => (await import("./engine/sqlite.ts")).openSqlite(directory)),
  lmdb: engine(async (directory) => (await import("./engine/lmdb.ts")).openLmdb(directory)),
  "classic-level": engine(async (directory) => (await import("./engine/level.ts")).openLevel(directory)),
  "node-client": async (job) => (await import("./daemon/node-client.ts")).measureNodeClient(job),
  "stock-jsonrpc": async (job) => (await import("./daemon/stock-client.ts")).measureStockPair(job),
});
