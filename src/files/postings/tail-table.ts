// The terms that are a typo away from a word either have its head, and so lie together in the dictionary, or have one
// of four tails. This hash table says which blocks have a term with some tail, so that none of the others is read.
// An entry is a u32: a block's number plus 1, and below that a few bits of the hash. 0 is empty. Probing is linear.

import type { Task } from "../../storage/task.ts";
import { headLengthOf, letterCountOf, MIN_TYPO_LETTERS, skipCharacter } from "../analysis/typos.ts";
import { ByteWriter, hashOf, withRoom } from "../values/byte-buffers.ts";
import { isPauseDue } from "../work/pacing.ts";

export const TAIL_ENTRY_BYTES = 4;
const CHECK_BITS = 10;
const CHECK_MASK = (1 << CHECK_BITS) - 1;
const MOST_LOAD = 0.8;
/** How many entries a look-up reads at a time. */
const PROBE_ENTRIES = 32;

const homeOf = (hash: number, size: number): number => (hash >>> CHECK_BITS) % size;

/** Whether a typo can lead to this term. It may be a letter shorter than what was typed. */
function isTypoTarget(term: ByteWriter): boolean {
  return letterCountOf(term) >= MIN_TYPO_LETTERS - 1;
}

export class TailTableWriter {
  /** A hash and a block's number for each term. */
  private pairs: Int32Array = new Int32Array(0);
  private length = 0;

  add(term: ByteWriter, block: number): void {
    if (!isTypoTarget(term)) return;
    this.pairs = withRoom(this.pairs, this.length + 2);
    this.pairs[this.length++] = hashOf(term.bytes, headLengthOf(term), term.length);
    this.pairs[this.length++] = block;
  }

  *finish(): Task<Buffer> {
    const pairs = this.pairs.subarray(0, this.length);
    const table = new Int32Array(Math.ceil(pairs.length / 2 / MOST_LOAD));
    for (let next = 0; next < pairs.length; ) {
      let cost = 0;
      for (const end = Math.min(next + 512, pairs.length); next < end; next += 2) {
        cost += insert(table, pairs[next], pairs[next + 1]);
      }
      if (isPauseDue(cost)) yield;
    }
    return Buffer.from(table.buffer);
  }
}

/** Answers how many entries it looked at. */
function insert(table: Int32Array, hash: number, block: number): number {
  const entry = ((block + 1) << CHECK_BITS) | (hash & CHECK_MASK);
  let place = homeOf(hash, table.length);
  let probes = 1;
  for (; table[place] !== 0 && table[place] !== entry; probes++) place = place + 1 < table.length ? place + 1 : 0;
  table[place] = entry;
  return probes;
}

/** The tails that a word has after a typo in its head, or after a swap of its second and third letters. */
export function tailHashesOf(typed: ByteWriter): number[] {
  const { bytes, length } = typed;
  const second = skipCharacter(typed, 0);
  const third = skipCharacter(typed, second);
  const fourth = skipCharacter(typed, third);
  const swapped = new ByteWriter().set(bytes, second, third);
  swapped.append(bytes, fourth, length);
  const hashes = [second, third, fourth].map((start) => hashOf(bytes, start, length));
  return [...hashes, hashOf(swapped.bytes, 0, swapped.length)];
}

/** Adds the blocks that may have a term with this tail. `read` answers the table's bytes between two offsets. */
export function findBlocks(
  hash: number,
  size: number,
  read: (start: number, end: number) => Buffer,
  blocks: Set<number>,
): void {
  for (let seen = 0; seen < size; ) {
    const first = (homeOf(hash, size) + seen) % size;
    const count = Math.min(PROBE_ENTRIES, size - first);
    const bytes = read(TAIL_ENTRY_BYTES * first, TAIL_ENTRY_BYTES * (first + count));
    for (let at = 0; at < count; at++, seen++) {
      const entry = bytes.readInt32LE(TAIL_ENTRY_BYTES * at);
      if (entry === 0) return;
      if (((entry ^ hash) & CHECK_MASK) === 0) blocks.add((entry >>> CHECK_BITS) - 1);
    }
  }
}
