// Loops over all of a call's results.

import type { Page, PageParams } from "../../protocol/pages.ts";
import { invalidParameter } from "./errors.ts";
import type { OrderItem, RecordEntry, Where } from "./generated/protocol.ts";
import type { RecordFileQueryOptions } from "./generated/stubs.ts";
import type { OrderOf } from "./query-types.ts";
import type { Selection } from "./selection.ts";
import { resultAs, type Translation } from "./translation.ts";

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

/** How many items the first page has, and any later one at most. */
export interface PageSizes {
  first: number;
  largest: number;
}

/** The daemon ends each page, and says how to ask for the next. */
export async function* pagesOf<Items>(
  fetchPage: (place: PageParams) => Promise<Page<Items>>,
  pageSize: number | undefined,
  { first, largest }: PageSizes,
): AsyncGenerator<Items, void> {
  if (pageSize !== undefined && !(Number.isSafeInteger(pageSize) && pageSize > 0)) {
    throw invalidParameter("pageSize", "must be a positive integer");
  }
  for (let next: PageParams | null = { pageLimit: pageSize ?? first }; next; ) {
    const page: Page<Items> = await fetchPage({ ...next, pageLimit: Math.min(next.pageLimit, pageSize ?? largest) });
    next = page.next;
    yield page.items;
  }
}

/** A call's translation, for when it answers a page. */
export function pageTranslation(translation: Translation | undefined): Translation | undefined {
  const decodeItems = translation?.decodeResult;
  if (!decodeItems) return translation;
  const decodePage = ({ items, next }: Page<unknown>): Page<unknown> => ({ items: decodeItems(items), next });
  return { ...translation, ...resultAs(decodePage) };
}

/** An entry as `after` needs it. Members that the order cannot reach stay behind, since they may be large. */
export function placeOf({ rid, record }: RecordEntry, orderBy: OrderOf<unknown> = []): RecordEntry {
  const fields = [orderBy].flat().map((item) => String(typeof item === "string" ? item : item?.field));
  if (fields.length === 0) return { rid, record: null };
  if (typeof record !== "object" || record === null || Array.isArray(record)) return { rid, record };
  const members = Object.entries(record).filter(([name]) => fields.some((field) => field.startsWith(name)));
  return { rid, record: Object.fromEntries(members) };
}
