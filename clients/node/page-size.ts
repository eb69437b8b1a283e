import { invalidParameter, SectordError } from "./errors.ts";

/** How many items a loop fetches next: few for a quick start, then many, but no more than fit one answer. */
export class PageSize {
  count: number;
  private readonly largest: number;
  private growth = 4;

  constructor(pageSize: number | undefined, first: number, largest: number) {
    if (pageSize !== undefined && !(Number.isSafeInteger(pageSize) && pageSize > 0)) {
      throw invalidParameter("pageSize", "must be a positive integer");
    }
    this.count = pageSize ?? first;
    this.largest = pageSize ?? largest;
  }

  /** Fetches a page, with ever smaller counts while it overflows an answer. Also gives the count that it took. */
  async fetch<Page>(fetchPage: (count: number) => Promise<Page>): Promise<[page: Page, count: number]> {
    while (true) {
      const { count } = this;
      try {
        const page = await fetchPage(count);
        this.count = Math.min(Math.ceil(count * this.growth), this.largest);
        return [page, count];
      } catch (error) {
        if (count === 1 || !(error instanceof SectordError) || error.name !== "LimitExceeded") throw error;
        this.count = Math.ceil(count / 4);
        // An overflow is costly, so the next one should be far off.
        this.growth = 1.25;
      }
    }
  }
}
