import { type MaybePromise, mix, mixText } from "../measure.ts";
import type { SourceSymbol } from "../symbols.ts";

type Columns = Pick<SourceSymbol, "name" | "line"> & Partial<SourceSymbol>;

/** Each side answers in its own shape, so that none pays for a conversion. */
export type Row = { rid: number; record: Columns } | ({ rid: number } & Columns);
type Rows = MaybePromise<Row[]>;

export interface Group {
  value: unknown;
  count: number;
}

/** The symbols of a workspace, with an index on `name` that ignores case and one on `path`. Ties go by id. */
export interface SymbolTable {
  /** One synced commit. */
  add(symbols: SourceSymbol[]): MaybePromise<unknown>;
  /** One synced commit. Answers how many symbols of that path it removed. */
  replace(symbols: SourceSymbol[]): MaybePromise<number>;
  checkpoint(): MaybePromise<unknown>;
  /** Ignores case. */
  definitions(name: string): Rows;
  outline(path: string): Rows;
  /** The first 100, in the order of their spelling. Like the other prefixes, it ignores case. */
  prefixByName(prefix: string): Rows;
  /** The first 50. */
  prefixById(prefix: string): Rows;
  countOfKind(kind: string): MaybePromise<number>;
  /** The 20 with the highest line, the highest id first. */
  lastLines(): Rows;
  buildIndex(field: "kind" | "scope"): MaybePromise<unknown>;
  close(): MaybePromise<unknown>;

  // The first release could not ask these.
  /** The first 100, in case-folded order. */
  prefixFolded?(prefix: string): Rows;
  /** Only `name` and `line`. */
  narrowOutline?(path: string): Rows;
  groupByKind?(): MaybePromise<Group[]>;
}

/** Cheap enough to be inside the timing. `workspace_side.py` repeats it. */
export function digestOfRows(rows: Row[]): number {
  let digest = 0;
  for (const row of rows) {
    const { name, line, path, kind, scope } = "record" in row ? row.record : row;
    const lengths = name.length + (path?.length ?? 0) + (kind?.length ?? 0) + (scope?.length ?? 0);
    digest = mix(mix(digest, row.rid), line + lengths);
  }
  return digest;
}

export function digestOfGroups(groups: Group[]): number {
  return groups.reduce((digest, { value, count }) => mix(mixText(digest, String(value)), count), 0);
}
