import { MEBIBYTE } from "../../../protocol/limits.ts";
import { describeFailure } from "../terminal/failures.ts";
import type { Connection } from "./connection.ts";

const FIRST_PAGE_ENTRIES = 16;
const SAMPLE_RECORDS = 16;

export interface Span {
  offset: number;
  limit: number;
}

/** Reads a span in pages whose length follows the size of their entries, so that memory stays bounded. */
export async function* readPages<Entry>(
  fetch: (page: Span) => Promise<Entry[]>,
  { offset, limit }: Span = { offset: 0, limit: Number.POSITIVE_INFINITY },
  pageEntries = FIRST_PAGE_ENTRIES,
  pageBytes = MEBIBYTE / 4,
): AsyncGenerator<Entry[]> {
  for (let done = 0; done < limit; ) {
    const wanted = Math.min(pageEntries, limit - done);
    let entries: Entry[];
    try {
      entries = await fetch({ offset: offset + done, limit: wanted });
    } catch (error) {
      if (wanted === 1 || describeFailure(error)?.limit !== "message") throw error;
      pageEntries = Math.ceil(wanted / 8);
      continue;
    }
    if (entries.length > 0) yield entries;
    if (entries.length < wanted) return;
    done += wanted;
    pageEntries = Math.min(4 * wanted, Math.ceil(pageBytes / JSON.stringify(entries.at(-1)).length));
  }
}

/** The first few records, which show what a file's fields are called and what they hold. */
export async function sampleRecords(connection: Connection, file: string, snapshot?: number): Promise<unknown[]> {
  const pages = readPages((page) => connection.call("vfile/query", { file, snapshot, ...page }), {
    offset: 0,
    limit: SAMPLE_RECORDS,
  });
  for await (const entries of pages) return entries.map((entry) => entry.record);
  return [];
}
