// The calls that answer a list can answer it in pages. docs/wire.md describes them.

/** What to add to a call's parameters to get a page of its results. */
export interface PageParams {
  pageLimit: number;
  offset?: number;
  limit?: number;
  after?: { rid: number; record: unknown; line?: number };
}

/** What a call with `pageLimit` or `pageBytes` answers. `items` has the form of the method's usual result. */
export interface Page<Items> {
  items: Items;
  next: PageParams | null;
}
