import { join } from "node:path";
import { type Job, mixText, type Sample, type Samples, timeEach, work } from "../measure.ts";
import { timeInTurns } from "../turns.ts";
import { hasTwin } from "../twin.ts";
import { type GraphStore, readGraph } from "./graph.ts";
import { type Call, ROWS } from "./rows.ts";
import { openSectord } from "./sectord.ts";
import { openSqlite } from "./sqlite.ts";

/** An entry or a group as SQLite's row. */
function asRow(item: unknown): unknown {
  if (typeof item !== "object") return item;
  const { record, totals, ...rest } = item as { record?: object; totals?: object };
  return { ...rest, ...record, ...totals };
}

/** The digest covers every field of every answer, so it is made once the clock has stopped. */
async function time(store: GraphStore, calls: Call[]): Promise<Sample> {
  const answers: unknown[] = [];
  const { value } = await timeEach(calls, async (call) => answers.push(await call(store)));
  return { value, digest: mixText(0, JSON.stringify(answers.flat().map(asRow))) };
}

async function measure({ directory, symbolsPath }: Job & { symbolsPath: string }): Promise<Samples> {
  const graph = readGraph(symbolsPath);
  const sides: Record<string, GraphStore> = { sectord: await openSectord(join(directory, "store")) };
  if (!hasTwin) sides["better-sqlite3"] = openSqlite(join(directory, "graph.db"));
  const samples: Samples = {};
  try {
    for (const store of Object.values(sides)) await store.load(graph);
    for (const row of ROWS) {
      const calls = row.calls(graph);
      if (calls.length > 1) Object.assign(samples, await timeInTurns(row.work, sides, calls, () => 0, { time }));
    }
  } finally {
    for (const store of Object.values(sides)) await store.close();
  }
  return samples;
}

await work({ both: measure });
