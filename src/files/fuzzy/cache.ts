import type { FileVersion } from "../schema/file-version.ts";
import { type LeafPointer, Shelf } from "./shelf.ts";
import type { Summary } from "./summary.ts";

/** Beside the default sector cache, this holds some two and a half million names. */
const SIZE_BESIDE_SECTOR_CACHE = 1.5;

/**
 * Summaries of leaves. A finished sector never changes, so its number and stamp name its contents: nothing is ever
 * invalidated, and writers do not know of this cache.
 */
export class FuzzyCache {
  private readonly capacityBytes: number;
  private usedBytes = 0;
  /** By file name, from the one that was searched longest ago. */
  private readonly shelves = new Map<string, Shelf>();

  constructor(sectorCacheBytes: number) {
    this.capacityBytes = Math.floor(SIZE_BESIDE_SECTOR_CACHE * sectorCacheBytes);
  }

  get stats(): { capacityBytes: number; usedBytes: number } {
    return { capacityBytes: this.capacityBytes, usedBytes: this.usedBytes };
  }

  /** For the start of a search. */
  shelfOf({ name, sectors }: FileVersion): Shelf {
    const { diskId } = sectors.identity;
    if (this.shelves.get(name)?.diskId !== diskId) this.drop(name);
    const shelf = this.shelves.get(name) ?? new Shelf(diskId);
    this.shelves.delete(name);
    this.shelves.set(name, shelf);
    return shelf;
  }

  /**
   * Makes room only at the cost of other files. Each search reads all of a file's leaves, so pushing out its own would
   * leave none for the next one.
   */
  keep(version: FileVersion, shelf: Shelf, leaf: LeafPointer, summary: Summary): boolean {
    // The running change may write to its own sectors again, and another search may have dropped the shelf.
    if (leaf.stamp === version.editor?.draft.stamp || this.shelves.get(version.name) !== shelf) return false;
    const before = shelf.sizeBytes;
    const isKept = shelf.put(leaf, summary, this.capacityBytes);
    this.usedBytes += shelf.sizeBytes - before;
    for (const name of this.shelves.keys()) {
      if (this.usedBytes <= this.capacityBytes) break;
      if (name !== version.name) this.drop(name);
    }
    version.sectors.cache.leaveRoomFor(this.usedBytes);
    return isKept;
  }

  private drop(name: string): void {
    this.usedBytes -= this.shelves.get(name)?.sizeBytes ?? 0;
    this.shelves.delete(name);
  }
}
