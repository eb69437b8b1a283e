import type { Span } from "../access/pages.ts";
import type { Folding } from "../arguments/conditions.ts";
import type { Columns } from "../formats/columns.ts";

export const TOTAL_KINDS = ["sum", "avg", "min", "max"] as const;
export type TotalKind = (typeof TOTAL_KINDS)[number];

export interface QueryOptions extends Folding, Partial<Record<TotalKind, string[]>> {
  where?: string[];
  orderBy?: string[];
  reverse?: boolean;
  select?: string[];
  after?: string;
  groupBy?: string[];
  offset: number;
  limit?: number;
  count?: boolean;
  format?: "table" | "csv" | "jsonl";
  ids?: boolean;
  json?: boolean;
}

export interface Subject {
  file: string;
  snapshot: number;
}

/** How to answer one kind of query. */
export interface Plan<Entry extends object = object> {
  pages(span: Span): AsyncIterable<Entry[]>;
  /** How many entries there are. Groups have none, since each shows its own. */
  count?(): Promise<number>;
  columns: Columns<Entry>;
  /** What a line of JSON Lines holds, if not the entry. */
  lineOf?(entry: Entry): unknown;
  /** The flag that gives the rows behind this one, if there is a better one than --offset. */
  flagToGoOn?(last: Entry): string;
  /** What to say in any case, and if nothing matches. */
  remarks?: string[];
  hints?: string[];
}

export function isGrouping(options: QueryOptions): boolean {
  return options.groupBy !== undefined || TOTAL_KINDS.some((kind) => options[kind]);
}
