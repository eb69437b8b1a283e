import { DataFile } from "./data-file.ts";
import type { DiskFile } from "./disk-file.ts";
import { isFailure } from "./failures.ts";
import type { DiskIdentity } from "./file-header.ts";
import {
  SECTOR_BYTES,
  SECTOR_CHECKSUM,
  SECTOR_DISK_ID,
  SECTOR_GENERATION,
  SECTOR_NUMBER,
  sectorChecksum,
  stampOf,
} from "./format.ts";
import type { FreeSpace } from "./free-space.ts";
import { type FrameOwner, SCRATCH_FRAME, type SectorCache } from "./sector-cache.ts";
import type { Task } from "./task.ts";

const UNCACHED = 0;
const WRITE_RUN_SECTORS = 16;

const writeRun = Buffer.alloc(WRITE_RUN_SECTORS * SECTOR_BYTES);

/** What the layer above knows about the bytes after a sector's header. */
export interface SectorLayout {
  isSound(view: DataView, address: number): boolean;
  /** Zeroes unused bytes, which may hold deleted data or another file's. */
  scrub(cache: SectorCache, address: number): void;
}

/** A disk file as numbered, checksummed sectors in the shared cache. Addresses hold until the cache is next used. */
export class SectorFile extends DataFile implements FrameOwner {
  /** Known only once the file has been prepared for writing. */
  space: FreeSpace | undefined;
  /** Sectors that reached the disk, and were then changed or freed in the same generation. */
  readonly rewritten = new Set<number>();
  private frames = new Int32Array(16);
  private frameCount = 0;
  private isChanged = false;

  constructor(
    disk: DiskFile,
    identity: DiskIdentity,
    readonly cache: SectorCache,
    private readonly layout: SectorLayout,
    /** Readers of earlier generations do not see the file. */
    readonly bornIn = 0,
  ) {
    super(disk, identity);
  }

  /** The file's size once everything in the cache has been written. */
  get sizeBytes(): number {
    return Math.max(this.diskBytes, (this.space?.end ?? 0) * SECTOR_BYTES);
  }

  /** For a caller that holds one sector at a time. It works even when a full disk keeps the cache from evicting. */
  read(sector: number, stamp: number): number {
    const frame = this.frames[sector];
    if (frame > UNCACHED) {
      this.cache.touch(frame);
      return frame * SECTOR_BYTES;
    }
    return this.load(sector, stamp, this.frameOrScratch(sector));
  }

  /** As `read`, for the leaves of a long scan: it reads ahead, and leaves half of the cache to other work. */
  readOnce(sector: number, stamp: number): number {
    const { cache } = this;
    if (this.frames[sector] > UNCACHED) {
      cache.hits++;
      return this.frames[sector] * SECTOR_BYTES;
    }
    cache.epoch++;
    const frame = cache.admitsScan(this.frameCount) ? this.frameOrScratch(sector) : SCRATCH_FRAME;
    const ahead = this.findAhead(sector, stamp);
    if (ahead === undefined) return this.load(sector, stamp, frame);
    cache.misses++;
    if (frame === SCRATCH_FRAME) return ahead;
    cache.bytes.copyWithin(frame * SECTOR_BYTES, ahead, ahead + SECTOR_BYTES);
    return frame * SECTOR_BYTES;
  }

  /** Its address if it is in the cache, or else that of the scratch frame. It does not count as a use. */
  peek(sector: number): number {
    return sector < this.frames.length ? this.frames[sector] * SECTOR_BYTES : 0;
  }

  /** For a caller that holds several sectors at once, and may change them. */
  hold(sector: number, stamp: number): number {
    this.cache.epoch++;
    return this.frames[sector] > UNCACHED
      ? this.read(sector, stamp)
      : this.load(sector, stamp, this.acquireFrame(sector));
  }

  /** Reads what a fresh start would see: the disk, unless the sector has yet to be written there. */
  readFromDisk(sector: number, stamp: number): number {
    return this.isDirty(sector) ? this.frames[sector] * SECTOR_BYTES : this.load(sector, stamp, SCRATCH_FRAME);
  }

  /** For a sector that the running change made, and is about to change again. */
  markDirty(address: number): void {
    const frame = address / SECTOR_BYTES;
    if (this.cache.isDirty[frame]) return;
    this.rewritten.add(this.cache.view.getUint32(address + SECTOR_NUMBER, true));
    this.cache.isDirty[frame] = 1;
    this.isChanged = true;
  }

  setGeneration(address: number, generation: number): void {
    this.cache.view.setFloat64(address + SECTOR_GENERATION, generation, true);
    this.cache.isDirty[address / SECTOR_BYTES] = 1;
    this.isChanged = true;
  }

  /** Gives a newly allocated sector a frame and a header. */
  initialize(sector: number, generation: number): number {
    const address = this.acquireFrame(sector) * SECTOR_BYTES;
    const view = this.cache.view;
    view.setUint32(address + SECTOR_NUMBER, sector, true);
    view.setUint32(address + SECTOR_DISK_ID, this.identity.diskId, true);
    this.setGeneration(address, generation);
    return address;
  }

  /** For a sector that was read once, and will not be wanted again soon. */
  evict(sector: number): void {
    if (this.frames[sector] > UNCACHED && !this.isDirty(sector)) this.cache.drop(this.frames[sector]);
  }

  release(sector: number): void {
    if (this.frames[sector] > UNCACHED) this.cache.drop(this.frames[sector]);
    this.space?.release(sector);
    this.isChanged = true;
  }

  /** Writes every dirty sector, in file order, and neighbours in one call. */
  *flush(): Task<void> {
    const { cache } = this;
    for (let first = 1; this.isChanged && first < this.frames.length; first++) {
      let count = 0;
      for (; count < WRITE_RUN_SECTORS && this.isDirty(first + count); count++) {
        const address = this.seal(this.frames[first + count]);
        cache.bytes.copy(writeRun, count * SECTOR_BYTES, address, address + SECTOR_BYTES);
      }
      if (count === 0) continue;
      this.write(first, count, writeRun, 0);
      first += count - 1;
      yield;
    }
  }

  /** For when a checkpoint has made every sector durable. */
  endCheckpoint(): void {
    if (this.isChanged) this.trim();
    this.isChanged = false;
  }

  /** Gives the file's free tail back to the OS. */
  trim(): void {
    if (!this.space || this.disk.directory.syncFailure) return;
    this.space.collect();
    // A file that is discarded meanwhile needs no more trimming.
    this.disk.directory.chores.start(
      this.cutDownTo(() => (this.space?.end ?? Number.POSITIVE_INFINITY) * SECTOR_BYTES),
    );
  }

  /** Forgets the file and removes it from disk. */
  discard(): void {
    for (const frame of this.frames) {
      if (frame !== UNCACHED) this.cache.drop(frame);
    }
    this.space = undefined;
    this.disk.directory.chores.start(this.remove());
  }

  writeFrame(sector: number, frame: number): void {
    this.write(sector, 1, this.cache.bytes, this.seal(frame));
  }

  forgetFrame(sector: number): void {
    this.frames[sector] = UNCACHED;
    this.frameCount--;
  }

  private isDirty(sector: number): boolean {
    return this.frames[sector] > UNCACHED && this.cache.isDirty[this.frames[sector]] === 1;
  }

  /** Makes a frame ready for the disk, and answers its address. */
  private seal(frame: number): number {
    const address = frame * SECTOR_BYTES;
    this.layout.scrub(this.cache, address);
    this.cache.view.setUint32(address + SECTOR_CHECKSUM, this.checksum(address), true);
    return address;
  }

  private write(first: number, count: number, bytes: Uint8Array, offset: number): void {
    this.reopen();
    this.cache.readAhead.forget();
    this.disk.write(bytes, offset, count * SECTOR_BYTES, first * SECTOR_BYTES);
    for (let sector = first; sector < first + count; sector++) this.cache.isDirty[this.frames[sector]] = 0;
  }

  private acquireFrame(sector: number): number {
    if (sector >= this.frames.length) {
      if (sector * SECTOR_BYTES >= this.sizeBytes) {
        this.reopen();
        throw this.damageAt(sector, "the file ends before it");
      }
      const larger = new Int32Array(sector * 2);
      larger.set(this.frames);
      this.frames = larger;
    }
    const frame = this.cache.acquire(this, sector);
    this.frames[sector] = frame;
    this.frameCount++;
    return frame;
  }

  private frameOrScratch(sector: number): number {
    try {
      return this.acquireFrame(sector);
    } catch (error) {
      if (!isFailure(error, "IoError", "Corrupt", "UnsupportedFormat")) throw error;
      return SCRATCH_FRAME;
    }
  }

  /** Any trouble is left for `load` to meet again, since it may lie in a neighbour that nobody asked for. */
  private findAhead(sector: number, stamp: number): number | undefined {
    if (!this.disk.isOpen) return undefined;
    try {
      const address = this.cache.readAhead.find(this.disk, sector);
      return address === undefined || this.findProblem(address, sector, stamp) ? undefined : address;
    } catch (error) {
      if (!isFailure(error, "IoError")) throw error;
      return undefined;
    }
  }

  private load(sector: number, stamp: number, frame: number): number {
    const address = frame * SECTOR_BYTES;
    this.cache.misses++;
    if (frame === SCRATCH_FRAME) this.cache.epoch++;
    try {
      this.reopen();
      const length = this.disk.read(this.cache.bytes, address, SECTOR_BYTES, sector * SECTOR_BYTES);
      const problem = length < SECTOR_BYTES ? "the file ends before it" : this.findProblem(address, sector, stamp);
      if (problem) throw this.damageAt(sector, problem);
      return address;
    } catch (error) {
      if (frame !== SCRATCH_FRAME) this.cache.drop(frame);
      throw error;
    }
  }

  private findProblem(address: number, sector: number, stamp: number): string | undefined {
    const view = this.cache.view;
    if (view.getUint32(address + SECTOR_CHECKSUM, true) !== this.checksum(address)) return "its checksum is wrong";
    if (
      view.getUint32(address + SECTOR_NUMBER, true) !== sector ||
      view.getUint32(address + SECTOR_DISK_ID, true) !== this.identity.diskId
    ) {
      return "it holds a sector that belongs elsewhere";
    }
    if (stampOf(view.getFloat64(address + SECTOR_GENERATION, true)) !== stamp) return "it is from another time";
    return this.layout.isSound(view, address) ? undefined : "its contents are malformed";
  }

  private checksum(address: number): number {
    return sectorChecksum(this.cache.bytes, address, this.identity.storeId);
  }
}
