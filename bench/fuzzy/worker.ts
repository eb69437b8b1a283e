import { work } from "../measure.ts";
import type { FuzzyJob } from "./job.ts";
import { judgeFuzzysort, judgeFzf, judgeSectord, judgeTypos } from "./ranking.ts";
import { measureSpeed } from "./speed.ts";

await work<FuzzyJob>({
  sectord: measureSpeed,
  "sectord-ranking": judgeSectord,
  "0.2.0-ranking": (job) => judgeSectord(job, process.env.SECTORD_0_2_0),
  "fuzzysort-ranking": judgeFuzzysort,
  "fzf-ranking": judgeFzf,
  typos: judgeTypos,
});
