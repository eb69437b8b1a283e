import { work } from "../measure.ts";
import { measurePrepared, measureSnapshot } from "./fuzzysort-speed.ts";
import type { FuzzyJob } from "./job.ts";
import { judgeFuzzysort, judgeFzf, judgeSectord } from "./ranking.ts";
import { measureSectord } from "./sectord-speed.ts";

await work<FuzzyJob>({
  sectord: measureSectord,
  fuzzysort: measurePrepared,
  "fuzzysort-snapshot": measureSnapshot,
  "sectord-ranking": judgeSectord,
  "fuzzysort-ranking": judgeFuzzysort,
  "fzf-ranking": judgeFzf,
});
