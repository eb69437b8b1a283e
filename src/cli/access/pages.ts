import { MEBIBYTE } from "../../../protocol/limits.ts";
import type { MethodName, Params, Result } from "../../../protocol/methods.ts";
import type { Page, PageParams } from "../../../protocol/pages.ts";
import type { Connection } from "./connection.ts";

const SAMPLE_RECORDS = 16;
/** A query may have to see every record again for each page, so even the first is long. */
const FIRST_PAGE_LIMIT = 10_000;
/** In a file's own order a page costs no scan, so it can keep to little memory. */
export const SMALL_PAGES = { pageLimit: 16, pageBytes: MEBIBYTE / 2 };

export type RecordEntry = Result<"vfile/query">[number];

export interface Span {
  offset: number;
  /** Undefined for all. */
  limit?: number;
}

type ListMethod = Extract<MethodName, "vfile/query" | "vfile/group" | "vfile/grep" | "index/scan" | "key/scan">;

/** All of a call's results, in pages that are not empty. */
export async function* readPages<Name extends ListMethod>(
  connection: Connection,
  method: Name,
  params: Params<Name> & Partial<Span>,
): AsyncGenerator<Result<Name>> {
  for (let next: PageParams | null = { pageLimit: params.pageLimit ?? FIRST_PAGE_LIMIT }; next; ) {
    const page = (await connection.call(method, { ...params, ...next })) as unknown as Page<Result<Name>>;
    if (page.items.length > 0) yield page.items;
    next = page.next;
  }
}

/** The first few records, which show what a file's fields are called and what they hold. */
export async function sampleRecords(connection: Connection, file: string, snapshot?: number): Promise<unknown[]> {
  await connection.call("vfile/attach", { file });
  for await (const entries of readPages(connection, "vfile/query", { file, snapshot, limit: SAMPLE_RECORDS })) {
    return entries.map((entry) => entry.record);
  }
  return [];
}
