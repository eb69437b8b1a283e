import type { DiskFile } from "./disk-file.ts";
import { SECTOR_BYTES } from "./format.ts";

/** One call for this many sectors costs less than half of a call for each. More gain little. */
export const READ_AHEAD_SECTORS = 8;
/** Leaves that were written in order lie in order, with a branch or a free sector in between now and then. */
const MAX_STRIDE = 4;

/** The run of sectors that a scan is about to ask for, as they are on disk and not yet checked. */
export class ReadAhead {
  private disk: DiskFile | undefined;
  private first = 0;
  private end = 0;
  private previous = 0;

  constructor(
    private readonly bytes: Buffer,
    private readonly address: number,
  ) {}

  /** Where the sector's bytes are. Undefined if the scan jumps about, so that a run would be read in vain. */
  find(disk: DiskFile, sector: number): number | undefined {
    const stride = sector - this.previous;
    this.previous = sector;
    if (!this.holds(disk, sector) && stride > 0 && stride <= MAX_STRIDE) this.fill(disk, sector);
    return this.holds(disk, sector) ? this.address + (sector - this.first) * SECTOR_BYTES : undefined;
  }

  forget(): void {
    this.disk = undefined;
  }

  private holds(disk: DiskFile, sector: number): boolean {
    return disk === this.disk && sector >= this.first && sector < this.end;
  }

  private fill(disk: DiskFile, sector: number): void {
    this.forget();
    const length = disk.read(this.bytes, this.address, READ_AHEAD_SECTORS * SECTOR_BYTES, sector * SECTOR_BYTES);
    this.disk = disk;
    this.first = sector;
    this.end = sector + Math.floor(length / SECTOR_BYTES);
  }
}
