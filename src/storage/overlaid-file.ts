import { DiskFile } from "./disk-file.ts";
import { SECTOR_BYTES } from "./format.ts";

/** A data file of a read-only store. Sectors that the log's replay changes stay in memory, laid over those on disk. */
export class OverlaidFile extends DiskFile {
  /** By position in the file. */
  private readonly sectors = new Map<number, Uint8Array>();

  override read(buffer: Uint8Array, offset: number, length: number, position: number): number {
    let done = this.readBeneath(buffer, offset, length, position);
    for (let at = 0; at < length && at <= done; at += SECTOR_BYTES) {
      const sector = this.sectors.get(position + at);
      if (!sector) continue;
      buffer.set(sector, offset + at);
      done = Math.max(done, at + SECTOR_BYTES);
    }
    return done;
  }

  override write(buffer: Uint8Array, offset: number, length: number, position: number): void {
    for (let at = 0; at < length; at += SECTOR_BYTES) {
      this.sectors.set(position + at, new Uint8Array(buffer.subarray(offset + at, offset + at + SECTOR_BYTES)));
    }
  }

  override truncate(): void {}

  protected readBeneath(buffer: Uint8Array, offset: number, length: number, position: number): number {
    return super.read(buffer, offset, length, position);
  }
}

/** One that has nothing on disk. */
export class MemoryFile extends OverlaidFile {
  override get isOpen(): boolean {
    return true;
  }

  protected override readBeneath(): number {
    return 0;
  }
}
