import type { Directory, OpenFile } from "./directory.ts";
import { ioError } from "./failures.ts";

const CLOSED = -1;
let useClock = 0;

/** One file in a store's directory. Its descriptor comes and goes, and failed calls become `IoError`. */
export class DiskFile implements OpenFile {
  lastUse = 0;
  mustStayOpen = false;
  hasUnsyncedWrites = false;
  private descriptor = CLOSED;

  constructor(
    readonly directory: Directory,
    public name: string,
    /** What errors call the file, which may be under a temporary name for now. */
    readonly label: string = name,
  ) {}

  get isOpen(): boolean {
    return this.descriptor !== CLOSED;
  }

  /** Makes the file, or empties it. */
  create(): void {
    this.abandon();
    this.open(true);
  }

  /** Answers how much it read, which is less than `length` only at the end of the file. */
  read(buffer: Uint8Array, offset: number, length: number, position: number): number {
    const descriptor = this.use();
    let done = 0;
    try {
      while (done < length) {
        const count = this.directory.fileSystem.read(descriptor, buffer, offset + done, length - done, position + done);
        if (count === 0) break;
        done += count;
      }
    } catch (error) {
      throw ioError("read", this.label, error);
    }
    return done;
  }

  /** The file up to `maxBytes`, or undefined when it is missing. */
  readAll(maxBytes: number): Buffer | undefined {
    const sizeBytes = this.directory.sizeBytes(this.name);
    if (sizeBytes === undefined) return undefined;
    const contents = Buffer.allocUnsafe(Math.min(sizeBytes, maxBytes));
    return contents.subarray(0, this.read(contents, 0, contents.length, 0));
  }

  /** As `readAll`, for a file that is replaced under its name. */
  readAndClose(maxBytes: number): Buffer | undefined {
    try {
      return this.readAll(maxBytes);
    } finally {
      this.abandon();
    }
  }

  write(buffer: Uint8Array, offset: number, length: number, position: number): void {
    this.directory.checkTrusted();
    const descriptor = this.use();
    this.hasUnsyncedWrites = true;
    try {
      for (let done = 0; done < length; ) {
        done += this.directory.fileSystem.write(descriptor, buffer, offset + done, length - done, position + done);
      }
    } catch (error) {
      throw ioError("write", this.label, error);
    }
  }

  truncate(sizeBytes: number): void {
    try {
      this.directory.fileSystem.truncate(this.use(), sizeBytes);
    } catch (error) {
      throw ioError("shorten", this.label, error);
    }
  }

  sync(): void {
    if (!this.hasUnsyncedWrites) return;
    this.hasUnsyncedWrites = false;
    try {
      this.directory.fileSystem.sync(this.descriptor);
    } catch (error) {
      throw this.directory.noteSyncFailure(this.label, error);
    }
  }

  async syncInBackground(): Promise<void> {
    if (!this.hasUnsyncedWrites) return;
    this.hasUnsyncedWrites = false;
    this.mustStayOpen = true;
    try {
      await this.directory.fileSystem.syncInBackground(this.descriptor);
    } catch (error) {
      throw this.directory.noteSyncFailure(this.label, error);
    } finally {
      this.mustStayOpen = false;
    }
  }

  rename(name: string): void {
    if (name !== this.name) this.directory.rename(this.name, name);
    this.name = name;
  }

  /** Syncs first, because a write that fails after the close may never be reported. */
  close(): void {
    try {
      this.sync();
    } finally {
      this.abandon();
    }
  }

  /** Closes with no regard for unsynced writes. */
  abandon(): void {
    if (!this.isOpen) return;
    const descriptor = this.descriptor;
    this.descriptor = CLOSED;
    this.hasUnsyncedWrites = false;
    this.directory.openFiles.delete(this);
    try {
      this.directory.fileSystem.close(descriptor);
    } catch {
      // The descriptor is gone either way, and what mattered was synced before.
    }
  }

  private use(): number {
    if (!this.isOpen) this.open(false);
    this.lastUse = ++useClock;
    return this.descriptor;
  }

  private open(create: boolean): void {
    try {
      this.descriptor = this.directory.openDescriptor(this, create);
    } catch (error) {
      throw ioError(create ? "create" : "open", this.label, error);
    }
  }
}
