import { join } from "node:path";
import { open } from "sectord";
import { type ChunkStore, DIMENSIONS, EDIT_WORD, type EmbeddedChunk } from "./workload.ts";

const ALL = Number.MAX_SAFE_INTEGER;

export async function openSectord(directory: string): Promise<ChunkStore> {
  const store = await open(join(directory, "store"));
  const file = await store.define<EmbeddedChunk>("chunks", {
    indexes: ["path"],
    text: { fields: ["text"] },
    vector: { field: "embedding", dimensions: DIMENSIONS },
  });
  return {
    append: (chunks) => file.append(chunks),
    checkpoint: () => store.checkpoint(),
    save: ({ chunks, sparse }) => file.replaceWhere({ path: chunks[0].path }, sparse, { key: "hash", merge: true }),
    chunksOf: async (path) => (await file.query({ where: { path }, limit: ALL })).map(({ record }) => record),
    countEdited: async () => (await file.search(EDIT_WORD, { select: ["line"], limit: ALL })).length,
    close: () => store.close(),
  };
}
