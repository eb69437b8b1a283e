import { MEBIBYTE } from "../../../protocol/limits.ts";
import type { Params, Result } from "../../../protocol/methods.ts";
import { describeFailure } from "../terminal/failures.ts";
import type { Connection } from "./connection.ts";

const SAMPLE_RECORDS = 16;

export type RecordEntry = Result<"vfile/query">[number];

export interface Span {
  offset: number;
  limit: number;
}

export const EVERYTHING: Span = { offset: 0, limit: Number.POSITIVE_INFINITY };

const SMALL_PAGES = { firstEntries: 16, bytes: MEBIBYTE / 4 };
/** For a query that may have to see every record again for each page. */
export const LARGE_PAGES = { firstEntries: 10_000, bytes: 16 * MEBIBYTE };

/** Reads a span in pages whose length follows the size of their entries, so that memory stays bounded. */
export async function* readPages<Entry>(
  fetch: (page: Span, previous: Entry | undefined) => Promise<Entry[]>,
  { offset, limit } = EVERYTHING,
  size = SMALL_PAGES,
): AsyncGenerator<Entry[]> {
  let pageEntries = size.firstEntries;
  let previous: Entry | undefined;
  for (let done = 0; done < limit; ) {
    const wanted = Math.min(pageEntries, limit - done);
    let entries: Entry[];
    try {
      entries = await fetch({ offset: offset + done, limit: wanted }, previous);
    } catch (error) {
      if (wanted === 1 || !["message", "heap"].includes(describeFailure(error)?.limit ?? "")) throw error;
      pageEntries = Math.ceil(wanted / 8);
      continue;
    }
    if (entries.length > 0) yield entries;
    if (entries.length < wanted) return;
    done += wanted;
    previous = entries.at(-1);
    pageEntries = Math.min(4 * wanted, Math.ceil(size.bytes / JSON.stringify(previous).length));
  }
}

/** Each page starts behind the one before, so no record is passed over twice. */
export function readRecords(
  connection: Connection,
  question: Params<"vfile/query">,
  span = EVERYTHING,
  size = SMALL_PAGES,
): AsyncGenerator<RecordEntry[]> {
  const fetch = ({ offset, limit }: Span, previous: RecordEntry | undefined): Promise<RecordEntry[]> => {
    // Only an order needs the record, which may be large.
    const start = previous ? { after: question.orderBy ? previous : { rid: previous.rid, record: {} } } : { offset };
    return connection.call("vfile/query", { ...question, ...start, limit });
  };
  return readPages(fetch, span, size);
}

/** The first few records, which show what a file's fields are called and what they hold. */
export async function sampleRecords(connection: Connection, file: string, snapshot?: number): Promise<unknown[]> {
  await connection.call("vfile/attach", { file });
  for await (const entries of readRecords(connection, { file, snapshot }, { offset: 0, limit: SAMPLE_RECORDS })) {
    return entries.map((entry) => entry.record);
  }
  return [];
}
