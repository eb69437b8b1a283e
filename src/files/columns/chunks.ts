import { Cell } from "../../btree/cell.ts";
import type { Task } from "../../storage/task.ts";
import type { FileVersion } from "../schema/file-version.ts";
import { appendId } from "../values/ids.ts";
import { isPauseDue, spend, TREE_STEP_COST } from "../work/pacing.ts";

/** Seven fill a sector, so less than a seventh of one is left over, whatever the sizes. */
const CHUNK_BYTES = 1152;
const CHUNK_COST = 2 * TREE_STEP_COST;

const SCRATCH_BYTES = 256 * 1024;

const cell = new Cell();
const scratch = Buffer.allocUnsafe(SCRATCH_BYTES);

/** Byte strings of any length, by id, in one tree. Cells: the id and a chunk's number, then that part of the bytes. */
export class Chunks {
  constructor(
    private readonly version: FileVersion,
    private readonly tree: number,
  ) {}

  get count(): number {
    return this.version.trees[this.tree].count;
  }

  countOf(id: number): number {
    const tree = this.version.trees[this.tree];
    const prefix = appendId(cell.clear(), id);
    return tree.rankPast(prefix) - tree.rank(prefix);
  }

  /** Reads only the chunks that the bytes lie in. From offset 0 it takes chunks of any size, as formats 1 and 2 have. */
  read(id: number, offset: number, length: number, bytes: Buffer = Buffer.allocUnsafe(length)): Buffer {
    const tree = this.version.trees[this.tree];
    let skipped = offset % CHUNK_BYTES;
    for (let chunk = Math.floor(offset / CHUNK_BYTES), filled = 0; filled < length; chunk++, skipped = 0) {
      const part = tree.find(keyOf(id, chunk));
      const start = part ? part.start + cell.length + skipped : 0;
      if (!part || start >= part.end) throw tree.file.damageAt(tree.sector, `part of record ${id} is missing`);
      filled += part.bytes.copy(bytes, filled, start, part.end);
      spend(CHUNK_COST);
    }
    return bytes;
  }

  /** As `read`, as a byte string. A buffer for each would take memory until the next garbage collection. */
  readText(id: number, offset: number, length: number): string {
    return this.read(id, offset, length, length <= SCRATCH_BYTES ? scratch : undefined).toString("latin1", 0, length);
  }

  /** Stores the bytes in place of any that the id has, and leaves alone the chunks that stay the same. */
  *write(id: number, bytes: Buffer): Task<void> {
    const { version, tree } = this;
    let chunk = 0;
    for (let start = 0; start < bytes.length; start += CHUNK_BYTES, chunk++) {
      const old = version.trees[tree].find(keyOf(id, chunk));
      const keyLength = cell.length;
      cell.append(bytes, start, Math.min(start + CHUNK_BYTES, bytes.length));
      if (!old) version.insert(tree, cell, keyLength);
      else if (old.bytes.compare(cell.bytes, 0, cell.length, old.start, old.end) !== 0)
        version.replace(tree, cell, keyLength);
      if (isPauseDue(CHUNK_COST)) yield;
    }
    yield* this.remove(id, chunk);
  }

  *remove(id: number, firstChunk = 0): Task<void> {
    for (let chunk = firstChunk; this.count > 0 && this.version.remove(this.tree, keyOf(id, chunk)); chunk++) {
      if (isPauseDue(CHUNK_COST)) yield;
    }
  }
}

function keyOf(id: number, chunk: number): Cell {
  return appendId(appendId(cell.clear(), id), chunk);
}
