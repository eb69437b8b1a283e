import type { Span } from "../access/pages.ts";
import type { Folding } from "../arguments/conditions.ts";

export interface QueryOptions extends Span, Folding {
  where?: string[];
  orderBy?: string[];
  reverse?: boolean;
  select?: string[];
  after?: string;
  groupBy?: string;
  json?: boolean;
}

export interface Subject {
  file: string;
  snapshot: number;
}

/** How to answer a query on one kind of file. */
export interface Plan<Entry extends object = object> {
  pages(span: Span): AsyncIterable<Entry[]>;
  draw(entries: Entry[]): string[];
  /** The flag that gives the rows behind this one, if there is a better one than --offset. */
  flagToGoOn?(last: Entry): string;
  /** What to say in any case, and if nothing matches. */
  remarks?: string[];
  hints?: string[];
}
