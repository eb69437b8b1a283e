import { join } from "node:path";
import { open } from "sectord";
import { residentBytes } from "../footprint.ts";
import { BEST, type Contender, type Found } from "./contender.ts";
import type { Chunk } from "./workload.ts";

export interface OurContender extends Contender {
  searchWithTypos(words: string[]): Promise<Found[]>;
  residentBytes(): number;
}

export async function openSectord(directory: string): Promise<OurContender> {
  const store = await open(join(directory, "store"));
  const chunks = await store.createRecordFile<Chunk>("chunks", { encoding: "json" });
  const index = await store.createTextIndex("words", { source: { file: "chunks", fields: ["text"] } });
  return {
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
    searchWithTypos: (words) => index.search(words.join(" "), { typos: true, limit: BEST }),
    residentBytes: () => residentBytes(store.processId),
    close: () => store.close(),
  };
}
