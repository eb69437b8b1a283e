import { Cell } from "../../btree/cell.ts";
import { MAX_CELL_BYTES } from "../../btree/node.ts";
import type { Tree } from "../../btree/tree.ts";
import { copyBytes } from "../../storage/copy-bytes.ts";
import type { Task } from "../../storage/task.ts";
import type { FileVersion } from "../schema/file-version.ts";
import { costOfLength, isPauseDue, spend, TREE_STEP_COST } from "../work/pacing.ts";
import { appendId } from "./ids.ts";

const SCRATCH_BYTES = 256 * 1024;

const cell = new Cell();
const scratch = Buffer.allocUnsafe(SCRATCH_BYTES);

export interface ChunkSettings {
  tree: number;
  chunkBytes: number;
  /** What has the id, as an error names it. */
  owner: string;
  /** Where an id has several byte strings in the tree, which one this is. */
  part?: number;
}

/** Byte strings of any length, by id, in one tree. Cells: the id, any part, a chunk's number, and then its bytes. */
export class Chunks {
  constructor(
    private readonly version: FileVersion,
    private readonly settings: ChunkSettings,
  ) {}

  get count(): number {
    return this.tree.count;
  }

  /** Of all its parts. */
  countOf(id: number): number {
    const prefix = appendId(cell.clear(), id);
    return this.tree.rankPast(prefix) - this.tree.rank(prefix);
  }

  /** Reads only the chunks that the bytes lie in. From offset 0 it also takes larger chunks, as formats 1 and 2 have. */
  read(id: number, offset: number, length: number, into?: Buffer): Buffer {
    const { tree } = this;
    const { chunkBytes } = this.settings;
    // A damaged length must not be allocated.
    if (!(offset + length <= tree.count * MAX_CELL_BYTES)) throw this.missing(id);
    const bytes = into ?? Buffer.allocUnsafe(length);
    let skipped = offset % chunkBytes;
    for (let chunk = Math.floor(offset / chunkBytes), filled = 0; filled < length; chunk++, skipped = 0) {
      const span = tree.find(this.keyOf(id, chunk));
      const start = span ? span.start + cell.length + skipped : 0;
      if (!span || span.end - start < Math.min(chunkBytes - skipped, length - filled)) throw this.missing(id);
      const taken = Math.min(span.end - start, length - filled);
      copyBytes(span.bytes, start, taken, bytes, filled);
      filled += taken;
      spend(TREE_STEP_COST + costOfLength(taken));
    }
    return bytes;
  }

  /** As `read`, as a byte string. A buffer for each would take memory until the next garbage collection. */
  readText(id: number, offset: number, length: number): string {
    return this.read(id, offset, length, length <= SCRATCH_BYTES ? scratch : undefined).toString("latin1", 0, length);
  }

  /** Each chunk as a byte string, for a caller that does not know the length. */
  *texts(id: number): Iterable<string> {
    for (let chunk = 0; ; chunk++) {
      const span = this.tree.find(this.keyOf(id, chunk));
      if (!span) return;
      spend(this.chunkCost);
      yield span.bytes.toString("latin1", span.start + cell.length, span.end);
    }
  }

  /** Stores the bytes in place of any that the id has, and leaves alone the chunks that stay the same. */
  *write(id: number, bytes: Buffer): Task<void> {
    const { version } = this;
    const { tree, chunkBytes } = this.settings;
    let chunk = 0;
    for (let start = 0; start < bytes.length; start += chunkBytes, chunk++) {
      const old = this.tree.find(this.keyOf(id, chunk));
      const keyLength = cell.length;
      cell.append(bytes, start, Math.min(start + chunkBytes, bytes.length));
      if (!old) version.insert(tree, cell, keyLength);
      else if (old.bytes.compare(cell.bytes, 0, cell.length, old.start, old.end) !== 0)
        version.replace(tree, cell, keyLength);
      if (isPauseDue(this.chunkCost)) yield;
    }
    yield* this.remove(id, chunk);
  }

  *remove(id: number, firstChunk = 0): Task<void> {
    const { version, settings } = this;
    for (let chunk = firstChunk; this.count > 0 && version.remove(settings.tree, this.keyOf(id, chunk)); chunk++) {
      if (isPauseDue(2 * TREE_STEP_COST)) yield;
    }
  }

  missing(id: number): Error {
    return this.tree.file.damageAt(this.tree.sector, `part of ${this.settings.owner} ${id} is missing`);
  }

  private get tree(): Tree {
    return this.version.trees[this.settings.tree];
  }

  private get chunkCost(): number {
    return TREE_STEP_COST + costOfLength(this.settings.chunkBytes);
  }

  private keyOf(id: number, chunk: number): Cell {
    const { part } = this.settings;
    appendId(cell.clear(), id);
    return appendId(part === undefined ? cell : appendId(cell, part), chunk);
  }
}
