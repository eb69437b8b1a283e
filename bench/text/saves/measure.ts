// Saving a file of chunks that has text and vector indexes, when one chunk has changed.

import { digestInAnyOrder, mixText, type Samples, whenReady } from "../../measure.ts";
import { timeInTurns } from "../../turns.ts";
import { type TextJob, Workload } from "../workload.ts";
import { openSectord } from "./sectord.ts";
import { openSqlite } from "./sqlite.ts";
import { type ChunkStore, drawSaves, type EmbeddedChunk, embedded, type Save } from "./workload.ts";

const FILES_TO_A_COMMIT = 100;

/** Covers the chunks of the saved files, with their embeddings, and what the text index finds. */
async function digestOfSaved(store: ChunkStore, saves: Save[]): Promise<number> {
  const chunks: EmbeddedChunk[] = [];
  for (const path of new Set(saves.map((save) => save.chunks[0].path))) chunks.push(...(await store.chunksOf(path)));
  const digest = digestInAnyOrder(chunks, ({ path, line, hash, text, embedding }) =>
    mixText(0, [path, line, hash, text, embedding].join()),
  );
  return mixText(digest, String(await store.countEdited()));
}

export async function measureChunkSaves(job: TextJob): Promise<Samples> {
  const byPath = new Map<string, EmbeddedChunk[]>();
  for (const chunk of new Workload(job).chunks)
    byPath.set(chunk.path, [...(byPath.get(chunk.path) ?? []), embedded(chunk)]);
  const files = [...byPath.values()];
  const sides = { "node-client": await openSectord(job.directory), "fts5-and-vec": openSqlite(job.directory) };
  for (const store of Object.values(sides)) {
    for (let first = 0; first < files.length; first += FILES_TO_A_COMMIT) {
      await store.append(files.slice(first, first + FILES_TO_A_COMMIT).flat());
    }
    await store.checkpoint();
  }
  const saves = drawSaves(files, job.saveCount);
  const samples = await timeInTurns("save", sides, saves, (store, save) => whenReady(store.save(save), () => 0));
  for (const [name, store] of Object.entries(sides)) {
    samples[`${name}/save`].digest = await digestOfSaved(store, saves);
    await store.close();
  }
  return samples;
}
