import { join } from "node:path";
import { quantile, type Samples, work } from "../measure.ts";
import { hasTwin } from "../twin.ts";
import { MODEL_DIMENSIONS } from "./embeddings.ts";
import { Rows } from "./rows.ts";
import { Sectord } from "./sectord.ts";
import { SqliteVec } from "./sqlite-vec.ts";
import { openUsearch } from "./usearch.ts";
import { COMMIT_RECORDS, LARGE_COPIES, type VectorJob } from "./workload.ts";

type Sides = { sectord: Sectord; "sqlite-vec"?: SqliteVec };

const QUERIES_AT_EACH_SIZE = 11;

async function measureNormal(rows: Rows, sides: Sides): Promise<void> {
  await rows.load(sides, 1, rows.workload.count);
  for (const [name, side] of Object.entries(sides)) {
    await side.close();
    rows.samples[`${name}/size`] = { value: side.sizeBytes() };
    await side.start();
  }
  await rows.firstSearch(sides);
  sides["sqlite-vec"]?.cacheEverything();
  // Wider vectors are there to outgrow the cache, and their table has no other searches.
  if (rows.workload.corpus.dimensions > MODEL_DIMENSIONS) return rows.search("all", sides);
  await rows.search("all", hasTwin ? sides : { ...sides, usearch: openUsearch(rows.workload) });
  await rows.search("unindexed filter", sides, true);
  await sides.sectord.indexShards();
  await rows.search("filter", sides, true);
}

/** It also times our search after each tenth of the load. */
async function measureLarge(rows: Rows, sides: Sides): Promise<void> {
  const { count, queries } = rows.workload;
  const commitsUpTo = (tenth: number): number => Math.ceil((count * tenth) / LARGE_COPIES / COMMIT_RECORDS);
  for (let tenth = 1; tenth <= LARGE_COPIES; tenth++) {
    await rows.load(sides, 1 + COMMIT_RECORDS * commitsUpTo(tenth - 1), COMMIT_RECORDS * commitsUpTo(tenth));
    const times: number[] = [];
    for (const query of queries.slice(0, QUERIES_AT_EACH_SIZE)) {
      const start = performance.now();
      await sides.sectord.search(query);
      times.push(1000 * (performance.now() - start));
    }
    rows.samples[`sectord/after tenth ${tenth}`] = { value: quantile(times, 0.5) };
  }
  sides["sqlite-vec"]?.cacheEverything();
  await rows.search("all", sides);
  rows.samples["sectord/memory"] = { value: sides.sectord.peakResidentBytes() };
}

async function measure(job: VectorJob): Promise<Samples> {
  const rows = new Rows(job);
  const sides: Sides = { sectord: new Sectord(join(job.directory, "sectord"), job.corpus.dimensions) };
  if (!hasTwin) sides["sqlite-vec"] = new SqliteVec(join(job.directory, "sqlite"), job.corpus.dimensions);
  for (const side of Object.values(sides)) await side.start();
  await (job.scale === "large" ? measureLarge : measureNormal)(rows, sides);
  for (const side of Object.values(sides)) await side.close();
  return rows.samples;
}

await work<VectorJob>({ "256": measure, "768": measure });
