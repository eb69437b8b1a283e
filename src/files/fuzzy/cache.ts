import type { FileVersion } from "../schema/file-version.ts";
import { FileSummaries, type LeafPointer } from "./file-summaries.ts";
import type { LeafSummary } from "./leaf-summary.ts";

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
  private readonly byFile = new Map<string, FileSummaries>();

  constructor(sectorCacheBytes: number) {
    this.capacityBytes = Math.floor(SIZE_BESIDE_SECTOR_CACHE * sectorCacheBytes);
  }

  get stats(): { capacityBytes: number; usedBytes: number } {
    return { capacityBytes: this.capacityBytes, usedBytes: this.usedBytes };
  }

  /** For the start of a search. */
  summariesOf({ name, sectors }: FileVersion): FileSummaries {
    const { diskId } = sectors.identity;
    if (this.byFile.get(name)?.diskId !== diskId) this.drop(name);
    const summaries = this.byFile.get(name) ?? new FileSummaries(diskId);
    this.byFile.delete(name);
    this.byFile.set(name, summaries);
    return summaries;
  }

  /**
   * Makes room only at the cost of other files. Each search reads all of a file's leaves, so pushing out its own would
   * leave none for the next one.
   */
  keep(version: FileVersion, summaries: FileSummaries, leaf: LeafPointer, summary: LeafSummary): boolean {
    // The running change may write to its own sectors again, and another search may have dropped the file's summaries.
    if (leaf.stamp === version.editor?.draft.stamp || this.byFile.get(version.name) !== summaries) return false;
    const before = summaries.sizeBytes;
    const isKept = summaries.put(leaf, summary, this.capacityBytes);
    this.usedBytes += summaries.sizeBytes - before;
    for (const name of this.byFile.keys()) {
      if (this.usedBytes <= this.capacityBytes) break;
      if (name !== version.name) this.drop(name);
    }
    version.sectors.cache.leaveRoomFor(this.usedBytes);
    return isKept;
  }

  private drop(name: string): void {
    this.usedBytes -= this.byFile.get(name)?.sizeBytes ?? 0;
    this.byFile.delete(name);
  }
}
