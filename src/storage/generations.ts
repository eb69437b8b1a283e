import { SECTOR_BYTES } from "./format.ts";
import type { SectorFile } from "./sector-file.ts";

/** Pins from `bornIn` up to, and not including, `retiredIn` need what has this span. */
interface Lifespan {
  bornIn: number;
  /** 0 until the change that retired it commits. */
  retiredIn: number;
}

/** A sector that the current trees no longer use. */
export interface RetiredSector extends Lifespan {
  file: SectorFile;
  sector: number;
}

interface RetiredFile extends Lifespan {
  file: SectorFile;
  sizeBytes: number;
}

/** Keeps the trees of one generation from being overwritten: for the last checkpoint, or for a reader. */
export interface Pin {
  readonly generation: number;
  /** Each retired sector is with the newest reader that needs it, or failing that with the checkpoint. */
  held: RetiredSector[];
  /** For a reader, the retired space that it can see, whether or not others can too. */
  heldBytes: number;
}

/**
 * Decides when space may be reused. Every change runs in a new generation, and a retired sector
 * is needed by exactly those pins that were taken between its birth and its retirement.
 */
export class Generations {
  /** The generation of the last commit. */
  committed: number;
  private latest: number;
  private checkpoint: Pin;
  /** Oldest first. */
  private readonly readers: Pin[] = [];
  private readonly retiredFiles = new Set<RetiredFile>();

  constructor(committed: number) {
    this.committed = committed;
    this.latest = committed;
    this.checkpoint = pinAt(committed);
  }

  get highest(): number {
    return this.latest;
  }

  /** The space that all readers together hold back. */
  get heldBytes(): number {
    const sectors = this.readers.reduce((count, reader) => count + reader.held.length, 0);
    return [...this.retiredFiles].reduce((bytes, file) => bytes + file.sizeBytes, sectors * SECTOR_BYTES);
  }

  next(): number {
    return ++this.latest;
  }

  commit(retired: RetiredSector[]): void {
    this.committed = this.latest;
    const newest = this.readers.at(-1);
    for (const sector of retired) {
      sector.retiredIn = this.committed;
      this.holdOrRelease(sector, newest);
    }
    this.charge(retired, SECTOR_BYTES);
  }

  /** For when the last commit has become a checkpoint. Frees what only the one before needed. */
  moveCheckpoint(): void {
    for (const { file, sector } of this.checkpoint.held) file.release(sector);
    this.checkpoint = pinAt(this.committed);
  }

  /** Removes a file that the last commit deleted or replaced, once no reader is left that can see it. */
  retireFile(file: SectorFile, sizeBytes: number): void {
    // From here on the file counts as a whole, and its sectors must not count a second time.
    for (const reader of this.readers) {
      const sectors = reader.held.filter((held) => held.file === file);
      if (sectors.length === 0) continue;
      this.charge(sectors, -SECTOR_BYTES);
      reader.held = reader.held.filter((held) => held.file !== file);
    }
    const retired = { file, bornIn: file.bornIn, retiredIn: this.committed, sizeBytes };
    this.charge([retired], sizeBytes);
    this.retiredFiles.add(retired);
    this.discardUnseenFiles();
  }

  pin(): Pin {
    const pin = pinAt(this.committed);
    this.readers.push(pin);
    return pin;
  }

  unpin(pin: Pin): void {
    const position = this.readers.indexOf(pin);
    if (position < 0) return;
    this.readers.splice(position, 1);
    for (const sector of pin.held) this.holdOrRelease(sector, this.readers[position - 1]);
    pin.held.length = 0;
    this.discardUnseenFiles();
  }

  heldSectorsOf(file: SectorFile): number[] {
    return [this.checkpoint, ...this.readers].flatMap((pin) =>
      pin.held.filter((held) => held.file === file).map((held) => held.sector),
    );
  }

  private holdOrRelease(retired: RetiredSector, reader: Pin | undefined): void {
    const pin = reader && needs(reader, retired) ? reader : this.checkpoint;
    if (needs(pin, retired)) pin.held.push(retired);
    else retired.file.release(retired.sector);
  }

  private discardUnseenFiles(): void {
    for (const retired of this.retiredFiles) {
      if (this.readers.some((reader) => needs(reader, retired))) continue;
      this.retiredFiles.delete(retired);
      retired.file.discard();
    }
  }

  /** Adds `bytes` for each lifespan to the readers that need it. Those are neighbours, so only the ends are noted. */
  private charge(lifespans: Lifespan[], bytes: number): void {
    const { readers } = this;
    if (readers.length === 0) return;
    const steps = new Array<number>(readers.length + 1).fill(0);
    for (const { bornIn, retiredIn } of lifespans) {
      steps[this.readersBefore(bornIn)] += bytes;
      steps[this.readersBefore(retiredIn)] -= bytes;
    }
    let total = 0;
    for (const [position, reader] of readers.entries()) {
      total += steps[position];
      reader.heldBytes += total;
    }
  }

  private readersBefore(generation: number): number {
    let low = 0;
    for (let high = this.readers.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (this.readers[middle].generation < generation) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

function pinAt(generation: number): Pin {
  return { generation, held: [], heldBytes: 0 };
}

function needs({ generation }: Pin, { bornIn, retiredIn }: Lifespan): boolean {
  return bornIn <= generation && generation < retiredIn;
}
