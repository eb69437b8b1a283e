import { join } from "node:path";
import { open } from "sectord";
import { residentBytes } from "../footprint.ts";
import type { Samples } from "../measure.ts";
import { BEST, type Contender, measureContender } from "./contender.ts";
import type { Chunk, TextJob } from "./workload.ts";

export async function measureSectord(job: TextJob): Promise<Samples> {
  const store = await open(join(job.directory, "store"));
  const chunks = await store.createRecordFile<Chunk>("chunks", { encoding: "json" });
  const index = await store.createTextIndex("words", { source: { file: "chunks", fields: ["text"] } });
  const contender: Contender = {
    append: (records) => chunks.append(records),
    checkpoint: () => store.checkpoint(),
    search: (words, kind) =>
      index.search(kind === "phrase" ? `"${words.join(" ")}"` : words.join(" "), {
        mode: kind === "any" ? "any" : "all",
        prefix: kind === "prefix",
        limit: BEST,
      }),
    replace: (rid, chunk) => chunks.restore(rid, chunk),
    indexBytes: async () => (await store.inspect("words")).sizeBytes,
  };
  const samples = await measureContender(contender, job);
  samples.memory = { value: residentBytes(store.processId) };
  await store.close();
  return samples;
}
