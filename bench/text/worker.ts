import { work } from "../measure.ts";
import type { TextJob } from "./workload.ts";

await work<TextJob>({
  "node-client": async (job) => (await import("./sectord.ts")).measureSectord(job),
  fts5: async (job) => (await import("./fts5.ts")).measureFts5(job),
  minisearch: async (job) => (await import("./minisearch.ts")).measureMiniSearch(job),
});
