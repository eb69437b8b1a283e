import type { ProtocolError } from "../../protocol/errors.ts";
import type { Chore } from "./chores.ts";
import { DiskFile } from "./disk-file.ts";
import { corrupt, isFailure } from "./failures.ts";
import { checkFileHeader, type DiskIdentity, writeFileHeader } from "./file-header.ts";

/** The OS takes a few milliseconds to free this much. */
export const CUT_BYTES = 16 * 1024 * 1024;

/** A disk file whose header ties it to a store. Nothing is done to it before that is known to be right. */
export class DataFile {
  /** What to do about damage to it, if that is not the usual. */
  advice: string | undefined;
  private isHeaderChecked = false;

  constructor(
    readonly disk: DiskFile,
    readonly identity: DiskIdentity,
  ) {}

  create(): void {
    this.disk.create();
    writeFileHeader(this.disk, this.identity);
    this.isHeaderChecked = true;
  }

  checkHeaderOnce(): void {
    if (!this.isHeaderChecked) this.reopen();
  }

  /** Checks the file that has the name now, which our own descriptor may no longer lead to. */
  checkHeader(): void {
    const named = new DiskFile(this.disk.directory, this.disk.name, this.disk.label);
    this.checkHeaderOf(named);
    named.abandon();
  }

  damageAt(sector: number, problem: string): ProtocolError {
    this.disk.directory.checkUndisturbed();
    return corrupt(this.disk.label, sector, problem, this.advice);
  }

  protected get diskBytes(): number {
    return this.disk.directory.sizeBytes(this.disk.name) ?? 0;
  }

  /** A closed file is opened by name, and something else may have taken the name meanwhile. */
  protected reopen(): void {
    if (this.disk.isOpen) return;
    this.checkHeaderOf(this.disk);
    this.isHeaderChecked = true;
  }

  /** Shortens the file step by step. What it needs may grow in between. */
  protected *cutDownTo(neededBytes: () => number): Chore {
    for (let sizeBytes = this.diskBytes; sizeBytes > neededBytes(); ) {
      sizeBytes = Math.max(neededBytes(), sizeBytes - CUT_BYTES);
      this.reopen();
      this.disk.truncate(sizeBytes);
      if (sizeBytes > neededBytes()) yield;
    }
  }

  protected *remove(): Chore {
    try {
      yield* this.cutDownTo(() => CUT_BYTES);
    } catch (error) {
      // A damaged file goes in one step.
      if (!isFailure(error, "IoError", "Corrupt")) throw error;
    } finally {
      this.disk.abandon();
    }
    this.disk.directory.remove(this.disk.name);
  }

  private checkHeaderOf(disk: DiskFile): void {
    try {
      checkFileHeader(disk, this.identity, this.advice);
    } catch (error) {
      // The next use must look at whatever file has the name by then.
      disk.abandon();
      disk.directory.checkUndisturbed();
      throw error;
    }
  }
}
