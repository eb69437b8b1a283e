// What the store holds, and how a tags file gets into it. Nothing here needs the editor.

import { createReadStream, type Stats } from "node:fs";
import { stat } from "node:fs/promises";
import { createInterface } from "node:readline";
import { type DefinedFile, open, SectordError, type Store, type Transaction } from "sectord";
import { parseTag, type Tag } from "./tags-file.ts";

const TAGS_PER_BATCH = 2000;
/** A batch goes on to the last tag of a name, but it must fit in a message. */
const MAX_TAGS_PER_BATCH = 50_000;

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
 * Makes the stored tags those of the file, in one transaction that writes only what differs. Answers how many there
 * are, or undefined if another window got there first.
 * It has a connection of its own, because a connection's other calls wait for its transaction, and searches must not.
 */
export async function load(
  directory: string,
  tagsPath: string,
  onProgress: (fraction: number) => void,
  signal: AbortSignal,
): Promise<number | undefined> {
  await using store = await open(directory);
  const replaceAll = async (transaction: Transaction, isDamaged = false): Promise<number | undefined> => {
    // Only one window at a time is in here, so those that waited find the work done.
    const stats = await statIfFile(tagsPath);
    if (await isLoaded(transaction, stats)) return undefined;
    const [tags, stamp] = [await defineTags(transaction), await openStamp(transaction)];
    if (isDamaged) await tags.clear();
    let lastName = "";
    if (stats) {
      for await (const { batch, bytesRead } of readTags(tagsPath)) {
        lastName = await saveBatch(tags, batch, lastName, signal);
        onProgress(Math.min(1, bytesRead / (stats.size || 1)));
      }
    }
    await tags.deleteWhere({ name: { gt: lastName } }, { signal });
    await stamp.clear();
    await stamp.insert(1, stampOf(stats));
    return tags.count();
  };
  try {
    return await store.transaction((transaction) => replaceAll(transaction), { signal });
  } catch (error) {
    if (!(error instanceof SectordError && error.name === "Corrupt")) throw error;
    // Damaged tags cannot be compared with the file's, but they can be cleared.
    return await store.transaction((transaction) => replaceAll(transaction, true), { signal });
  }
}

/**
 * ctags sorts by name, so a batch takes the place of one range of names, and the file need not fit in memory. The names
 * up to `after` have been replaced already. Answers the name up to which that holds now.
 */
async function saveBatch(tags: DefinedFile<Tag>, batch: Tag[], after: string, signal: AbortSignal): Promise<string> {
  const inRange: Tag[] = [];
  const outOfOrder: Tag[] = [];
  let last = after;
  for (const tag of batch) {
    (follows(tag.name, after) ? inRange : outOfOrder).push(tag);
    if (follows(tag.name, last)) last = tag.name;
  }
  await tags.replaceWhere({ name: { gt: after, le: last } }, inRange, { signal });
  if (outOfOrder.length > 0) await tags.append(outOfOrder, { signal });
  return last;
}

/** By code point, as the store compares. JavaScript's `>` differs beyond U+FFFF. */
function follows(name: string, other: string): boolean {
  return Buffer.compare(Buffer.from(name), Buffer.from(other)) > 0;
}

async function* readTags(path: string): AsyncGenerator<{ batch: Tag[]; bytesRead: number }> {
  const input = createReadStream(path);
  try {
    let batch: Tag[] = [];
    for await (const line of createInterface({ input })) {
      const tag = parseTag(line);
      if (!tag) continue;
      if (batch.length >= (tag.name === batch.at(-1)?.name ? MAX_TAGS_PER_BATCH : TAGS_PER_BATCH)) {
        yield { batch, bytesRead: input.bytesRead };
        batch = [];
      }
      batch.push(tag);
    }
    yield { batch, bytesRead: input.bytesRead };
  } finally {
    // `await using` would end an unfinished stream with an error, which readline throws where nothing can catch it.
    input.destroy();
  }
}
