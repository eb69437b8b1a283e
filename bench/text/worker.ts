import { type Samples, work } from "../measure.ts";
import { hasTwin } from "../twin.ts";
import type { QueryKind } from "./contender.ts";
import { openFts5 } from "./fts5.ts";
import { measureRanking } from "./ranking.ts";
import { measureEdits, measureLoad, measureQueries, type Sides } from "./rows.ts";
import { openSectord } from "./sectord.ts";
import { measureTypos } from "./typos.ts";
import { type TextJob, Workload } from "./workload.ts";

/** The large run is compared with the normal one, and so has no FTS5. */
async function measureInTurns(job: TextJob): Promise<Samples> {
  const isLarge = job.scale === "large";
  const workload = new Workload(job);
  const ours = await openSectord(job.directory);
  const sides: Sides =
    isLarge || hasTwin ? { "node-client": ours } : { "node-client": ours, fts5: openFts5(job.directory) };
  const samples = await measureLoad(sides, workload);
  const kinds: QueryKind[] = isLarge ? ["all", "any"] : ["all", "any", "prefix", "phrase"];
  for (const kind of kinds) Object.assign(samples, await measureQueries(sides, workload, kind));
  if (!isLarge) Object.assign(samples, await measureTypos(ours, workload));
  Object.assign(samples, await measureEdits(sides, workload));
  samples["node-client/memory"] = { value: ours.residentBytes() };
  for (const side of Object.values(sides)) await side.close();
  return samples;
}

await work<TextJob>({
  speed: measureInTurns,
  saves: async (job) => (await import("./saves/measure.ts")).measureChunkSaves(job),
  minisearch: async (job) => (await import("./minisearch.ts")).measureMiniSearch(job),
  ranking: (job) => measureRanking(job.cranfield as string, job.directory),
});
