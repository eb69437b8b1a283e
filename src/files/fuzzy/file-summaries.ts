import type { LeafSummary } from "./leaf-summary.ts";
import { BITMAPS_BYTES, groupsOf, LetterBitmaps, ROWS } from "./letter-bitmaps.ts";
import { isExtensionOf, type Pattern } from "./pattern.ts";
import type { SectorSet } from "./sector-set.ts";

export interface LeafPointer {
  sector: number;
  stamp: number;
}

/**
 * The summaries of one file's leaves, whichever versions of it they belong to. One goes only when its sector is used
 * again, which no reader that can still see the leaf allows. So a search that has paused finds its rows where they were.
 */
export class FileSummaries {
  sizeBytes = 0;
  readonly tables: LetterBitmaps[] = [];
  /** The latest query, which the bitmaps' candidates are for. */
  typed: Pattern | undefined = undefined;
  /** The leaves of the tree that was searched last, if all have summaries. It spares walking that tree again. */
  lastTree: (LeafPointer & { leaves: SectorSet }) | undefined = undefined;
  /** By sector. It is apart from `leaves` because each search asks for every leaf's. */
  private readonly stamps: number[] = [];
  private readonly leaves = new Map<number, { rows: number[]; sizeBytes: number }>();
  /** Rows are numbered through all the tables. */
  private readonly freeRows: number[] = [];

  /** A file that is compacted, or made again under its name, gets another `diskId`. */
  constructor(readonly diskId: number) {}

  has(sector: number, stamp: number): boolean {
    return this.stamps[sector] === stamp;
  }

  /** A query that goes on from the one before need not look again at what that one ruled out. */
  startTyping(pattern: Pattern): void {
    if (this.typed && !isExtensionOf(pattern, this.typed)) for (const table of this.tables) table.resetCandidates();
    this.typed = pattern;
  }

  /** `false` if they would outgrow `maxBytes`. */
  put({ sector, stamp }: LeafPointer, summary: LeafSummary, maxBytes: number): boolean {
    if (this.has(sector, stamp)) return true;
    this.remove(sector);
    const groups = groupsOf(summary);
    const newTables = Math.ceil(Math.max(0, groups.length - this.freeRows.length) / ROWS);
    const sizeBytes = this.sizeBytes + summary.sizeBytes + newTables * BITMAPS_BYTES;
    if (sizeBytes > maxBytes) return false;
    const rows = groups.map((group) => {
      const row = this.takeRow();
      this.tables[Math.floor(row / ROWS)].fill(row % ROWS, sector, group);
      return row;
    });
    this.sizeBytes = sizeBytes;
    this.leaves.set(sector, { rows, sizeBytes: summary.sizeBytes });
    // An array with wide gaps would turn into a dictionary.
    while (this.stamps.length < sector) this.stamps.push(Number.NaN);
    this.stamps[sector] = stamp;
    return true;
  }

  private remove(sector: number): void {
    const leaf = this.leaves.get(sector);
    if (!leaf) return;
    for (const row of leaf.rows) this.tables[Math.floor(row / ROWS)].clear(row % ROWS);
    this.freeRows.push(...leaf.rows);
    this.sizeBytes -= leaf.sizeBytes;
    this.leaves.delete(sector);
    this.stamps[sector] = Number.NaN;
  }

  private takeRow(): number {
    if (this.freeRows.length === 0) {
      const end = ROWS * this.tables.push(new LetterBitmaps());
      for (let row = end - 1; row >= end - ROWS; row--) this.freeRows.push(row);
    }
    return this.freeRows.pop() as number;
  }
}
