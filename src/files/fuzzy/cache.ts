import type { SectorFile } from "../../storage/sector-file.ts";

/** At the default size this holds some three million names. */
const SIZE_BESIDE_SECTOR_CACHE = 1.5;

interface Sized {
  readonly sizeBytes: number;
}

interface Shelf<Item> {
  sectors: SectorFile;
  /** By sector number, so a sector that is used again pushes out what was known of it. */
  leaves: Map<number, { stamp: number; item: Item }>;
  usedBytes: number;
}

/**
 * What fuzzy search has worked out about leaves. A finished sector never changes, so its number and stamp name its
 * contents: nothing is ever invalidated, and writers do not know of this cache.
 */
export class FuzzyCache<Item extends Sized = Sized> {
  private readonly capacityBytes: number;
  private usedBytes = 0;
  /** By file name, the least recently searched first. */
  private readonly shelves = new Map<string, Shelf<Item>>();

  constructor(sectorCacheBytes: number) {
    this.capacityBytes = Math.floor(SIZE_BESIDE_SECTOR_CACHE * sectorCacheBytes);
  }

  get stats(): { capacityBytes: number; usedBytes: number } {
    return { capacityBytes: this.capacityBytes, usedBytes: this.usedBytes };
  }
}
