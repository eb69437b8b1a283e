// A call with `pageLimit` or `pageBytes` answers as much of its list as fits a page, and the parameters that ask for the rest.

import { type ErrorDetails, ProtocolError } from "../../../protocol/errors.ts";
import { DEFAULT_PAGE_LIMIT, limits, MEBIBYTE } from "../../../protocol/limits.ts";
import type { Page, PageParams } from "../../../protocol/pages.ts";
import type { Order } from "../../files/query/order.ts";
import type { BlockReader } from "../../files/record-file/block-reader.ts";
import type { Members } from "../../files/values/members.ts";
import { Projection } from "../../files/values/projection.ts";
import { resultOf, type Task } from "../../storage/task.ts";
import type { CallContext } from "../session/call-context.ts";
import { JsonBytes } from "../wire/json-bytes.ts";
import { finishResult } from "../wire/result.ts";

const DEFAULT_PAGE_BYTES = 16 * MEBIBYTE;
const GROWTH = 4;
const PLACE_NAMES = ["after", "offset", "limit", "count"];

export interface PagedParams extends Partial<PageParams> {
  pageBytes?: number;
  /** A cursor's name for `limit`. */
  count?: number;
  orderBy?: unknown;
}

interface End {
  count: number;
  /** Where the last item stands, in a list that goes on with `after`. */
  after?: PageParams["after"];
}

export function isPaged({ pageLimit, pageBytes }: Pick<PagedParams, "pageLimit" | "pageBytes">): boolean {
  return pageLimit !== undefined || pageBytes !== undefined;
}

/** A list that has been written already, and so cannot be asked how it ends. */
export class WrittenList extends JsonBytes implements End {
  constructor(
    json: JsonBytes,
    readonly count: number,
    readonly after: End["after"],
  ) {
    super();
    this.append(json);
  }
}

/** A record as `after` needs it: with only the fields of the order, however large it is. */
export function* placeOf(rid: number, reader: BlockReader, { fields }: Order): Task<{ rid: number; record: unknown }> {
  const block = reader.get(rid);
  return { rid, record: yield* block.record(block.rowOf(rid), new Projection(fields)) };
}

/** A page that turns out too large is begun again with fewer items. It reads the same commit each time. */
export function* answerPage(
  params: PagedParams,
  context: CallContext,
  answer: (params: Members) => unknown,
): Task<Page<unknown> | JsonBytes> {
  const { budget, session } = context;
  const { changeCount } = session.state;
  for (let limit = firstLimitOf(params); ; limit = shorterLimit(limit)) {
    // An item that is larger than a page still gets through, alone.
    budget.startOver(limit > 1 ? pageBytesOf(params) : undefined);
    try {
      const list = yield* resultOf(answer(withLimit(params, limit)));
      const items = yield* resultOf(finishResult(list, budget, session.peer.takesJsonBytes));
      const bytes = items instanceof JsonBytes ? items.byteLength : budget.unsettledBytes;
      const page = pageOf(items, nextOf(params, limit, list, bytes));
      budget.startOver();
      budget.spendOffHeap(page instanceof JsonBytes ? page.byteLength : bytes);
      return page;
    } catch (error) {
      if (limit <= 1 || !(error instanceof ProtocolError && isOverflow(error.details))) throw error;
      session.state.undoChanges(changeCount);
    }
  }
}

/** Whether a shorter page may stay within the limit that this error names. */
export function isOverflow(details: ErrorDetails | undefined): boolean {
  return details?.limit === "message" || details?.limit === "heap";
}

function shorterLimit(limit: number): number {
  return Math.ceil(limit / GROWTH);
}

export function pageOf(items: unknown, next: PageParams | null): Page<unknown> | JsonBytes {
  if (!(items instanceof JsonBytes)) return { items, next };
  return new JsonBytes().append('{"items":', items, `,"next":${JSON.stringify(next)}}`);
}

function pageBytesOf({ pageBytes = DEFAULT_PAGE_BYTES }: PagedParams): number {
  return Math.min(pageBytes, limits.messageBytes);
}

function limitNameOf(params: PagedParams): "count" | "limit" {
  return params.count === undefined ? "limit" : "count";
}

export function firstLimitOf(params: PagedParams): number {
  return Math.min(params.pageLimit ?? DEFAULT_PAGE_LIMIT, params[limitNameOf(params)] ?? Number.POSITIVE_INFINITY);
}

export function withLimit(params: PagedParams, limit: number): Members {
  return { ...params, [limitNameOf(params)]: limit };
}

/** What follows a list of this many bytes, which is the answer to `withLimit(params, limit)`. */
export function nextOf(params: PagedParams, limit: number, list: unknown, bytes: number): PageParams | null {
  const { count, after } = list instanceof WrittenList ? list : endOf(list, params);
  const limitName = limitNameOf(params);
  const wanted = params[limitName];
  if (count < limit || count === wanted) return null;
  // Aiming at half of a page leaves room for larger items.
  const fitting = Math.ceil((count * pageBytesOf(params)) / 2 / bytes);
  const next: PagedParams & PageParams = { pageLimit: Math.min(GROWTH * count, fitting), ...(after && { after }) };
  if (wanted !== undefined) next[limitName] = wanted - count;
  // A cursor knows where it stands.
  if (limitName === "count") return next;
  if (!after) next.offset = (params.offset ?? 0) + count;
  else if (params.offset !== undefined) next.offset = 0;
  return next;
}

/** In place of a page that overflowed with this limit. It has the caller ask for the same again, with a shorter one. */
export function emptyPage(params: PagedParams, limit: number): Page<unknown> {
  const place = Object.entries(params).filter(([name, value]) => PLACE_NAMES.includes(name) && value !== undefined);
  const items = limitNameOf(params) === "count" ? { lrs: [], values: [] } : [];
  return { items, next: { ...Object.fromEntries(place), pageLimit: shorterLimit(limit) } };
}

function endOf(list: unknown, { orderBy }: PagedParams): End {
  const items = Array.isArray(list) ? list : (list as { lrs: number[] }).lrs;
  const { rid, record } = items.at(-1) ?? {};
  return { count: items.length, after: rid && { rid, record: orderBy ? record : null } };
}
