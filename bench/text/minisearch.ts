import MiniSearch from "minisearch";
import { type Samples, timeLoad } from "../measure.ts";
import { type Chunk, type TextJob, Workload, wordsOf } from "./workload.ts";

/** Only its load is compared. It is in memory, and syncs nothing. */
export async function measureMiniSearch(job: TextJob): Promise<Samples> {
  const index = new MiniSearch<Chunk & { id: number }>({ fields: ["text"], tokenize: wordsOf, processTerm: String });
  const append = (chunks: Chunk[]): void => {
    for (const chunk of chunks) index.add({ id: index.documentCount + 1, ...chunk });
  };
  return { load: await timeLoad(new Workload(job).commits(), append, () => {}) };
}
