// What the store holds, and how a tags file gets into it. Nothing here needs the editor.

import { createReadStream, type Stats } from "node:fs";
import { stat } from "node:fs/promises";
import { createInterface } from "node:readline";
import { open, type Store, type Transaction } from "sectord";
import { parseTag, type Tag } from "./tags-file.ts";

const TAGS_PER_APPEND = 2000;

export const defineTags = (session: Store | Transaction) => session.define<Tag>("tags", { indexes: ["name"] });

/** One record, which tells the version of the tags file that the tags came from. */
const openStamp = (session: Store | Transaction) =>
  session.createRecordFile("stamp", { encoding: "text", ifMissing: true });

export async function statIfFile(path: string): Promise<Stats | undefined> {
  const stats = await stat(path).catch(() => undefined);
  return stats?.isFile() ? stats : undefined;
}

function stampOf(stats: Stats | undefined): string {
  return stats ? `${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : "missing";
}

export async function isLoaded(session: Store | Transaction, stats: Stats | undefined): Promise<boolean> {
  return (await (await openStamp(session)).fetch(1)) === stampOf(stats);
}

/**
 * Replaces all tags in one transaction, and answers how many there are, or undefined if another window got there first.
 * It has a connection of its own, because a connection's other calls wait for its transaction, and searches must not.
 */
export async function load(
  directory: string,
  tagsPath: string,
  onProgress: (fraction: number) => void,
  signal: AbortSignal,
): Promise<number | undefined> {
  await using store = await open(directory);
  const replaceAll = async (transaction: Transaction): Promise<number | undefined> => {
    // Only one window at a time is in here, so those that waited find the work done.
    const stats = await statIfFile(tagsPath);
    if (await isLoaded(transaction, stats)) return undefined;
    const [tags, stamp] = [await defineTags(transaction), await openStamp(transaction)];
    await Promise.all([tags.clear(), stamp.clear()]);
    if (stats) {
      for await (const { batch, bytesRead } of readTags(tagsPath)) {
        await tags.append(batch, { signal });
        onProgress(Math.min(1, bytesRead / (stats.size || 1)));
      }
    }
    await stamp.insert(1, stampOf(stats));
    return tags.count();
  };
  return await store.transaction(replaceAll, { signal });
}

async function* readTags(path: string): AsyncGenerator<{ batch: Tag[]; bytesRead: number }> {
  const input = createReadStream(path);
  try {
    let batch: Tag[] = [];
    for await (const line of createInterface({ input })) {
      const tag = parseTag(line);
      if (tag) batch.push(tag);
      if (batch.length < TAGS_PER_APPEND) continue;
      yield { batch, bytesRead: input.bytesRead };
      batch = [];
    }
    yield { batch, bytesRead: input.bytesRead };
  } finally {
    // `await using` would end an unfinished stream with an error, which readline throws where nothing can catch it.
    input.destroy();
  }
}
