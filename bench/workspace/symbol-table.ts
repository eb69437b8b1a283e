import { digestInAnyOrder, type MaybePromise, mix, mixText } from "../measure.ts";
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
  /** One synced commit. Answers how many symbols that path had before. */
  save(symbols: SourceSymbol[]): MaybePromise<number>;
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

function columnsOf(row: Row): Columns {
  return "record" in row ? row.record : row;
}

function lineAndLengths({ name, line, path, kind, scope }: Columns): number {
  return line + name.length + (path?.length ?? 0) + (kind?.length ?? 0) + (scope?.length ?? 0);
}

/** Cheap enough to be inside the timing. `workspace_side.py` repeats it. */
export function digestOfRows(rows: Row[]): number {
  let digest = 0;
  for (const row of rows) digest = mix(mix(digest, row.rid), lineAndLengths(columnsOf(row)));
  return digest;
}

/** As cheap, and the same whatever the ids and the order. */
export function digestWithoutIds(rows: Row[]): number {
  return digestInAnyOrder(rows, (row) => lineAndLengths(columnsOf(row)));
}

/** Covers every character, whatever the ids and the order. */
export function digestOfContents(rows: Row[]): number {
  return digestInAnyOrder(rows.map(columnsOf), ({ name, path, line, kind, scope }) =>
    mixText(0, [name, path, line, kind, scope].join()),
  );
}

export function digestOfGroups(groups: Group[]): number {
  return groups.reduce((digest, { value, count }) => mix(mixText(digest, String(value)), count), 0);
}
