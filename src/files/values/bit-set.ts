import { withRoom } from "./byte-buffers.ts";

/** A set of small numbers, which grows as they are added. */
export class BitSet {
  private words: Int32Array;
  /** The words from here on are 0. */
  private used = 0;

  constructor(capacity = 0) {
    this.words = new Int32Array((capacity + 31) >> 5);
  }

  /** Nothing has been added since it was made or cleared. */
  get isClear(): boolean {
    return this.used === 0;
  }

  get size(): number {
    let size = 0;
    for (let at = 0; at < this.used; at++) for (let word = this.words[at]; word !== 0; word &= word - 1) size++;
    return size;
  }

  has(number: number): boolean {
    return number >> 5 < this.used && (this.words[number >> 5] & (1 << number)) !== 0;
  }

  add(number: number): void {
    if (number >> 5 >= this.used) this.use((number >> 5) + 1);
    this.words[number >> 5] |= 1 << number;
  }

  clear(): void {
    while (this.used > 0) this.words[--this.used] = 0;
  }

  /** The lowest member from `first` on, or -1. */
  nextFrom(first: number): number {
    for (let at = first >> 5, mask = -1 << first; at < this.used; at++, mask = -1) {
      const word = this.words[at] & mask;
      if (word !== 0) return 32 * at + 31 - Math.clz32(word & -word);
    }
    return -1;
  }

  /** The highest member below `end`, or -1. */
  lastBefore(end: number): number {
    for (let at = Math.min(end >> 5, this.used - 1); at >= 0; at--) {
      const word = at === end >> 5 ? this.words[at] & ~(-1 << end) : this.words[at];
      if (word !== 0) return 32 * at + 31 - Math.clz32(word);
    }
    return -1;
  }

  addAll(other: BitSet): void {
    if (other.used > this.used) this.use(other.used);
    for (let at = 0; at < other.used; at++) this.words[at] |= other.words[at];
  }

  /** Adds each number that both sets have, plus `shift`, which is from 1 to 31. Answers how many words it went over. */
  addShared(left: BitSet, right: BitSet, shift: number): number {
    const count = Math.min(left.used, right.used);
    if (count >= this.used) this.use(count + 1);
    for (let at = 0; at < count; at++) {
      const word = left.words[at] & right.words[at];
      this.words[at] |= word << shift;
      this.words[at + 1] |= word >>> (32 - shift);
    }
    return count;
  }

  removeAll(other: BitSet): void {
    for (let at = Math.min(this.used, other.used) - 1; at >= 0; at--) this.words[at] &= ~other.words[at];
  }

  keepOnly(other: BitSet): void {
    for (let at = 0; at < this.used; at++) this.words[at] &= at < other.used ? other.words[at] : 0;
  }

  private use(count: number): void {
    this.words = withRoom(this.words, count);
    this.used = count;
  }
}
