// A loop over all of a query's results.

import { invalidParameter } from "./errors.ts";
import type { OrderItem, RecordEntry, Where } from "./generated/protocol.ts";
import type { RecordFileQueryOptions } from "./generated/stubs.ts";
import { PageSize } from "./page-size.ts";
import type { OrderOf } from "./query-types.ts";
import type { Selection } from "./selection.ts";

export interface EntriesOptions<
  Fields extends Selection = Selection,
  Shape = unknown,
  Others = unknown,
  Selections = unknown,
> extends RecordFileQueryOptions<Shape, Fields, Others, Selections> {
  /** How many results at most, on all pages together. By default, all. */
  limit?: number;
  /** How many records to fetch at a time, at most. By default pages grow from 256 to 16,384. */
  pageSize?: number;
}

/** Keeps the narrow `where` and `orderBy` of earlier releases, as programs read them back out of it. */
export interface QueryOptions<Fields extends Selection = Selection>
  extends Omit<EntriesOptions<Fields>, "where" | "orderBy" | "include"> {
  where?: Where;
  orderBy?: string | readonly (string | OrderItem)[];
}

const FIRST_PAGE_SIZE = 256;
/** An order that no index gives costs a scan for each page, so pages grow fast and far. */
const LARGEST_PAGE_SIZE = 16_384;

/** Each page starts behind the last entry of the one before, so writes between them shift nothing. */
export async function* allEntries<Entry extends RecordEntry>(
  fetchPage: (query: EntriesOptions) => Promise<Entry[]>,
  { pageSize, limit = Number.POSITIVE_INFINITY, ...query }: EntriesOptions,
): AsyncGenerator<Entry, void> {
  if (typeof limit !== "number") throw invalidParameter("limit", "must be a number");
  const size = new PageSize(pageSize, FIRST_PAGE_SIZE, LARGEST_PAGE_SIZE);
  for (let remaining = limit; ; ) {
    const [page, count] = await size.fetch((count) => fetchPage({ ...query, limit: Math.min(count, remaining) }));
    remaining -= page.length;
    const isLast = page.length < count || remaining === 0;
    // Before the loop's body has had the chance to change the record.
    if (!isLast) query = { ...query, offset: 0, after: placeOf(page[page.length - 1], query.orderBy) };
    for (const entry of page) {
      query.signal?.throwIfAborted();
      yield entry;
    }
    if (isLast) return;
  }
}

/** An entry as `after` needs it: the id and the fields of the order, however large the record is. */
export function placeOf({ rid, record }: RecordEntry, orderBy: OrderOf<unknown> = []): RecordEntry {
  const fields = [orderBy].flat().map((item) => String(typeof item === "string" ? item : item?.field));
  return { rid, record: fields.length === 0 ? null : partOf(record, fields) };
}

/** A copy of what these dotted paths can reach. A member's own name may hold dots. */
function partOf(value: unknown, paths: string[]): unknown {
  if (Array.isArray(value)) return value.map((element) => partOf(element, paths));
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return value;
  const members = Object.entries(value).flatMap(([name, member]) => {
    const rests = paths.filter((path) => path.startsWith(`${name}.`)).map((path) => path.slice(name.length + 1));
    return rests.length > 0 || paths.includes(name) ? [[name, partOf(member, rests)]] : [];
  });
  return Object.fromEntries(members);
}
