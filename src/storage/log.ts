import type { Directory } from "./directory.ts";
import { DiskFile } from "./disk-file.ts";
import { isFailure, tryTidying, unsupportedFormat } from "./failures.ts";
import {
  claimedLength,
  FRAME_HEADER_BYTES,
  isSealed,
  type ParsedLog,
  parseLog,
  sealFrame,
  writerOf,
} from "./log-frames.ts";
import { type LogEpoch, LogWitness } from "./log-witness.ts";
import type { RedoBuffer } from "./redo.ts";
import type { Task } from "./task.ts";

export const LOG_NAME = ".sectord-log";
/** Bounds the log on disk, and with it the time that recovery takes. */
export const MAX_LOG_BYTES = 8 * 1024 * 1024;
/** The log is written and synced without a pause. A larger commit goes by a checkpoint, which has them. */
export const MAX_LOGGED_COMMIT_BYTES = 2 * 1024 * 1024;

const MIN_GROWTH_BYTES = 32 * 1024;
const MAX_GROWTH_BYTES = 256 * 1024;

/** The store's one redo log. Commits gather in memory, and go out together as one frame. */
export class Log {
  readonly witness: LogWitness;
  private readonly disk: DiskFile;
  /** Undefined until a checkpoint starts a log that may be appended to. */
  private epoch: LogEpoch | undefined;
  /** The log that recovery read, and where its frames ended. */
  private recovered: { salt: number; end: number } | undefined;
  private readonly frame: Buffer;
  private frameLength = 0;
  private writtenEnd = 0;
  private syncedEnd = 0;
  private reservedBytes = 0;

  constructor(
    directory: Directory,
    private readonly capacityBytes: number,
  ) {
    this.disk = new DiskFile(directory, LOG_NAME);
    this.disk.mustStayOpen = true;
    this.witness = new LogWitness(directory);
    this.frame = Buffer.alloc(capacityBytes);
  }

  get sizeBytes(): number {
    return this.writtenEnd + this.frameLength;
  }

  get hasUnsyncedCommits(): boolean {
    return this.sizeBytes > this.syncedEnd;
  }

  /** The first checkpoint would write over another store's commits. */
  checkOwner(storeId: number): void {
    let contents: Buffer | undefined;
    try {
      contents = this.disk.directory.sizeBytes(LOG_NAME) ? this.disk.readAll(MAX_LOG_BYTES) : undefined;
    } catch (error) {
      // A closed store can be read without its log.
      if (!isFailure(error, "IoError")) throw error;
    }
    if (contents && (writerOf(contents) ?? storeId) !== storeId) {
      throw unsupportedFormat(LOG_NAME, "is from another store; put the right log back, or move this one away");
    }
  }

  /** The frames to replay, or undefined when the file is missing. */
  readCommits(salt: number): ParsedLog | undefined {
    let parsed = this.read(salt);
    if (parsed?.strays.length && this.disk.directory.isReadOnly) {
      // A writer that overtook our read leaves a gap too, but by now it has filled that.
      const again = this.read(salt);
      if (again && again.end > parsed.end) parsed = { ...again, strays: [] };
    }
    this.recovered = parsed && { salt, end: parsed.end };
    return parsed;
  }

  /** Whether another process has added a frame to those that `readCommits` found. */
  hasGrown(): boolean {
    const { recovered } = this;
    return recovered !== undefined && frameLengthAt(this.disk, recovered.salt, recovered.end) > 0;
  }

  /** Where the frames on disk break off, if that is before the end of what was written. */
  *findDamage(): Task<number | undefined> {
    const { epoch, writtenEnd } = this;
    if (epoch && !this.disk.directory.has(LOG_NAME)) return 0;
    // A checkpoint during a pause starts another log.
    for (let offset = 0; epoch && epoch === this.epoch && offset < writtenEnd; ) {
      const length = frameLengthAt(this.disk, epoch.salt, offset);
      if (length === 0) return offset;
      offset += length;
      yield;
    }
    return undefined;
  }

  /** Makes the file if it is missing, and says so: the directory then needs a sync. */
  ensureExists(): boolean {
    const sizeBytes = this.disk.directory.sizeBytes(LOG_NAME);
    if (sizeBytes === undefined) this.disk.create();
    this.reservedBytes = sizeBytes ?? 0;
    return sizeBytes === undefined;
  }

  /** Starts over after a checkpoint, which holds every commit made so far. */
  restart(epoch: LogEpoch): void {
    this.epoch = epoch;
    this.frameLength = 0;
    this.writtenEnd = 0;
    this.syncedEnd = 0;
    this.witness.begin(epoch);
  }

  /** Gives the log's space back after the store's last checkpoint. */
  retire(): void {
    this.epoch = undefined;
    tryTidying(() => this.disk.truncate(0));
  }

  /** Takes a commit, unless there is no room for it here or on disk. */
  tryAppend(redo: RedoBuffer, fileIds: number[]): boolean {
    const start = this.frameLength || FRAME_HEADER_BYTES;
    const end = this.writtenEnd + start + redo.length;
    if (this.epoch === undefined || redo.isOverflowed || end > this.capacityBytes || !this.reserve(end)) return false;
    this.frameLength = start + redo.bytes.copy(this.frame, start, 0, redo.length);
    for (const fileId of fileIds) this.witness.noteChange(fileId, end);
    return true;
  }

  write(): void {
    if (this.frameLength === 0 || this.epoch === undefined) return;
    sealFrame(this.frame.subarray(0, this.frameLength), this.epoch, this.writtenEnd, this.syncedEnd);
    this.disk.write(this.frame, 0, this.frameLength, this.writtenEnd);
    this.writtenEnd += this.frameLength;
    this.frameLength = 0;
  }

  sync(): void {
    if (!this.hasUnsyncedCommits) return;
    this.write();
    this.disk.sync();
    this.syncedEnd = this.writtenEnd;
    this.witness.testify(this.syncedEnd);
  }

  /** The frames that recovery read may have been written by a process that never synced them. */
  syncRecovered(): void {
    this.disk.hasUnsyncedWrites ||= this.disk.isOpen && this.epoch === undefined;
    this.disk.sync();
  }

  private read(salt: number): ParsedLog | undefined {
    const contents = this.disk.readAll(MAX_LOG_BYTES);
    return contents && parseLog(contents, salt);
  }

  /**
   * Zero-fills ahead of the frames. A full disk then shows here, while the commit can still be refused,
   * and most syncs have no file size to update.
   */
  private reserve(end: number): boolean {
    if (end <= this.reservedBytes) return true;
    const growth = Math.min(Math.max(this.reservedBytes, MIN_GROWTH_BYTES), MAX_GROWTH_BYTES);
    const target = Math.min(Math.max(end, this.reservedBytes + growth), this.capacityBytes);
    const start = Math.max(this.reservedBytes, this.writtenEnd);
    try {
      this.disk.write(Buffer.alloc(target - start), 0, target - start, start);
    } catch (error) {
      if (!isFailure(error, "IoError")) throw error;
      // What did fit would only keep the disk full.
      tryTidying(() => this.disk.truncate(start));
      return false;
    }
    this.reservedBytes = target;
    return true;
  }
}

/** 0 unless a sound frame starts there. */
function frameLengthAt(disk: DiskFile, salt: number, offset: number): number {
  const read = (length: number): Buffer => {
    const bytes = Buffer.alloc(length);
    disk.read(bytes, 0, length, offset);
    return bytes;
  };
  const frame = read(Math.min(claimedLength(read(FRAME_HEADER_BYTES), salt), MAX_LOG_BYTES));
  return isSealed(frame, offset) ? frame.length : 0;
}
