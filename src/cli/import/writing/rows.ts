// Sends the input's records to the store, and traces what it refuses to a line.

import type { Connection } from "../../access/connection.ts";
import { describeFailure, InputError } from "../../terminal/failures.ts";
import type { Row, Source } from "../source.ts";
import type { KeyCheck } from "./keys.ts";

/** With some waiting, another process that owns the store is never idle, and gets its write turn back sooner. */
const MAX_UNANSWERED_BATCHES = 3;

export const REPEATED_KEY = "An earlier row has the same key. Remove one of them, or add a field to --key.";

type Write = (rows: Row[]) => Promise<unknown>;

export function appending(connection: Connection, file: string): Write {
  return (rows) => connection.call("vfile/append", { file, records: rows.map((row) => row.record) });
}

/** A stored record keeps the fields that its row lacks. A second row with its key would undo the first. */
export function updating(connection: Connection, file: string): Write {
  // One bit for each id, since the keys themselves may not fit in memory.
  const written = new Map<number, number>();
  return async (rows) => {
    const rids = await connection.call("vfile/put", { file, records: rows.map((row) => row.record), merge: true });
    for (const [at, rid] of rids.entries()) {
      const [word, bit] = [Math.floor(rid / 30), 1 << (rid % 30)];
      const bits = written.get(word) ?? 0;
      if (bits & bit) throw new InputError(REPEATED_KEY, rows[at].line);
      written.set(word, bits | bit);
    }
  };
}

/** Answers how many there were. */
export async function writeRows(source: Source, checkKeys: KeyCheck, write: Write): Promise<number> {
  let count = 0;
  const unanswered: Promise<void>[] = [];
  const awaitOldest = (): Promise<void> | undefined =>
    unanswered.shift()?.catch(async (error: unknown) => {
      // None may still be trying its records when the transaction ends.
      await Promise.allSettled(unanswered);
      throw error;
    });
  for await (const rows of source.batches()) {
    if (rows.length === 0) continue;
    if (unanswered.length === MAX_UNANSWERED_BATCHES) await awaitOldest();
    const writing = writeBatch(rows, checkKeys, write);
    // A failure is thrown when its turn comes, and must not count as unhandled until then.
    writing.catch(() => {});
    unanswered.push(writing);
    count += rows.length;
  }
  while (unanswered.length > 0) await awaitOldest();
  return count;
}

async function writeBatch(rows: Row[], checkKeys: KeyCheck, write: Write): Promise<void> {
  checkKeys(rows);
  try {
    await write(rows);
  } catch (error) {
    const { name = "", message = "", item } = describeFailure(error) ?? {};
    if (item === undefined && !["InvalidParams", "LimitExceeded"].includes(name)) throw error;
    const row = rows.length === 1 ? rows[0] : rows[item ?? -1];
    if (row) throw new InputError(message.replace(/^(Parameter "records\[\d+\]"|The message)/, "The record"), row.line);
    // A limit on the whole message does not say which record passed it.
    for (const single of rows) await writeBatch([single], checkKeys, write);
    // They may have fitted one by one, but then behind later batches.
    throw error;
  }
}

/** In a new file, a record's id is its place in the input. */
export async function lineOfRecord(source: Source, rid: number): Promise<number | undefined> {
  let place = 0;
  for await (const rows of source.batches()) {
    for (const { line } of rows) if (++place === rid) return line;
  }
  return undefined;
}
