import { SECTOR_BYTES, viewOf } from "./format.ts";
import { READ_AHEAD_SECTORS, ReadAhead } from "./read-ahead.ts";
import { allocateMemory, type WebAssemblyMemory } from "./web-assembly.ts";

/** A tree operation holds at most four frames, and those must not be the oldest. */
const MIN_FRAMES = 16;
/** Frame 0 heads the LRU ring and caches nothing, so its bytes serve reads that bypass the cache. */
export const SCRATCH_FRAME = 0;
/** Room for the longest vector, at two bytes a dimension and with padding. */
const WORKSPACE_SECTORS = 3;

const PROCESSOR_LINE_BYTES = 64;

export interface FrameOwner {
  writeFrame(sector: number, frame: number): void;
  forgetFrame(sector: number): void;
}

export interface CacheStats {
  capacityBytes: number;
  usedBytes: number;
  hits: number;
  misses: number;
  evictions: number;
}

/**
 * One arena of sector-sized frames for all files, evicted least recently used first.
 * A frame's address in the arena is its number times the sector size.
 */
export class SectorCache {
  /** The arena, so that vector kernels read sectors where they lie, or why the runtime refused that. */
  readonly memory: WebAssemblyMemory | Error;
  readonly bytes: Buffer;
  readonly view: DataView;
  readonly isDirty: Uint8Array;
  /** Its bytes follow the last frame. */
  readonly readAhead: ReadAhead;
  /** Where a kernel finds its other operand. Anyone may overwrite it during a pause. */
  readonly workspace: number;
  /** Rises whenever the bytes at some address may change. While it stays the same, every address holds. */
  epoch = 0;
  hits = 0;
  misses = 0;
  /** It only keeps the compiler from dropping the reads of `prefetch`. */
  prefetched = 0;
  private evictions = 0;
  private readonly capacity: number;
  /** How many frames it grows to. Those that it has never used take no memory. */
  private growthLimit: number;
  private readonly older: Int32Array;
  private readonly newer: Int32Array;
  private readonly sectors: Uint32Array;
  private readonly owners: (FrameOwner | undefined)[] = [undefined];
  /** Last in, first out, so a reused frame is likely still in the processor's cache. */
  private readonly freeFrames: number[] = [];

  constructor(capacityBytes: number) {
    this.capacity = Math.max(MIN_FRAMES, Math.floor(capacityBytes / SECTOR_BYTES));
    this.growthLimit = this.capacity;
    const frameCount = this.capacity + 1;
    this.workspace = (frameCount + READ_AHEAD_SECTORS) * SECTOR_BYTES;
    const arenaBytes = this.workspace + WORKSPACE_SECTORS * SECTOR_BYTES;
    this.memory = allocateMemory(arenaBytes);
    this.bytes = this.memory instanceof Error ? Buffer.alloc(arenaBytes) : Buffer.from(this.memory.buffer);
    this.readAhead = new ReadAhead(this.bytes, frameCount * SECTOR_BYTES);
    this.view = viewOf(this.bytes);
    this.isDirty = new Uint8Array(frameCount);
    this.older = new Int32Array(frameCount);
    this.newer = new Int32Array(frameCount);
    this.sectors = new Uint32Array(frameCount);
  }

  get stats(): CacheStats {
    const { hits, misses, evictions } = this;
    const usedBytes = (this.owners.length - 1 - this.freeFrames.length) * SECTOR_BYTES;
    return { capacityBytes: this.capacity * SECTOR_BYTES, usedBytes, hits, misses, evictions };
  }

  /**
   * Whether a scan may cache one more sector of a file that has this many frames. If it always could, a file larger
   * than the cache would push out all else, and then its own start before the next scan came back to that.
   */
  admitsScan(fileFrames: number): boolean {
    return !this.isFull || fileFrames < (this.owners.length - 1) / 2;
  }

  /** Stops growing early, by up to half, because another cache holds this much memory. */
  leaveRoomFor(bytes: number): void {
    this.growthLimit = Math.max(MIN_FRAMES, this.capacity / 2, this.capacity - bytes / SECTOR_BYTES);
  }

  /**
   * Has the processor fetch some bytes that are about to be read here and there. It waits for all of them together,
   * which takes as long as two or three one after the other.
   */
  prefetch(start: number, end: number): void {
    const { bytes } = this;
    // Finding a page of memory is slow too, so the two halves go side by side.
    const half = (end - start) >> 1;
    let sum = 0;
    for (let at = start; at < start + half; at += PROCESSOR_LINE_BYTES) sum += bytes[at] + bytes[at + half];
    this.prefetched = sum;
  }

  touch(frame: number): void {
    this.hits++;
    this.unlink(frame);
    this.linkAsNewest(frame);
  }

  /** A frame for the sector. Throws if the oldest frame is dirty and cannot be written. */
  acquire(owner: FrameOwner, sector: number): number {
    if (this.isFull) this.evictOldest();
    const frame = this.freeFrames.pop() ?? this.owners.length;
    this.owners[frame] = owner;
    this.sectors[frame] = sector;
    this.linkAsNewest(frame);
    return frame;
  }

  /** Frees a frame without writing it. */
  drop(frame: number): void {
    this.epoch++;
    this.owners[frame]?.forgetFrame(this.sectors[frame]);
    this.owners[frame] = undefined;
    this.isDirty[frame] = 0;
    this.unlink(frame);
    this.freeFrames.push(frame);
  }

  private get isFull(): boolean {
    return this.freeFrames.length === 0 && this.owners.length > this.growthLimit;
  }

  private evictOldest(): void {
    const frame = this.newer[SCRATCH_FRAME];
    if (this.isDirty[frame]) this.owners[frame]?.writeFrame(this.sectors[frame], frame);
    this.drop(frame);
    this.evictions++;
  }

  private unlink(frame: number): void {
    const { older, newer } = this;
    newer[older[frame]] = newer[frame];
    older[newer[frame]] = older[frame];
  }

  private linkAsNewest(frame: number): void {
    const { older, newer } = this;
    const newest = older[SCRATCH_FRAME];
    older[frame] = newest;
    newer[frame] = SCRATCH_FRAME;
    newer[newest] = frame;
    older[SCRATCH_FRAME] = frame;
  }
}
