import { detached } from "../values/byte-strings.ts";
import { PIECE_LENGTH, subject } from "./letters.ts";

/** Set in a letter's byte where `Letters.isStart` is. */
export const START_BIT = 0x80;

const OBJECT_BYTES = 600;
const BYTES_PER_KEPT_STRING = 80;

/** Seven bits for a folded letter. Those outside ASCII share the codes of the control characters. */
export function sketchOf(folded: number): number {
  return folded < 0x80 ? folded : folded & 0x1f;
}

/** One of 32 bits for each sketch: a bit of its own for each of a to z, and shared ones for the rest. */
export const MASK_BITS = Int32Array.from({ length: 0x80 }, (_, sketch) => {
  if (sketch < 0x20) return 1 << sketch;
  if (sketch >= 0x61 && sketch <= 0x7a) return 1 << (sketch - 0x61);
  if (sketch >= 0x30 && sketch <= 0x39) return 1 << (26 + (sketch % 4));
  return 1 << (sketch === 0x5f ? 30 : 31);
});

let scratch = new Uint8Array(0);

/** The strings of one leaf, in a form that lets a `Sieve` pass over most of them in a few steps each. */
export class Summary {
  readonly count: number;
  /** Two for each string: the mask of its letters, and that of the letters at its starts. */
  readonly masks: Int32Array;
  /** Two for each string: its number of letters, and how many of them are its name. Both are 0 for a long string. */
  readonly lengths: Uint16Array;
  /** A byte for each letter, string after string. An ASCII string keeps its case, so it needs no other copy. */
  readonly letters: Buffer;
  /** The mask of the names' first letters. */
  readonly initials: number = 0;
  readonly sizeBytes: number = OBJECT_BYTES;
  /** The strings that `letters` cannot give back, by position. */
  private readonly kept: string[] = [];

  constructor(values: string[]) {
    const count = values.length;
    const masks = new Int32Array(2 * count);
    const lengths = new Uint16Array(2 * count);
    let end = 0;
    for (let position = 0; position < count; position++) {
      const value = values[position];
      const isLong = value.length > PIECE_LENGTH;
      const { folded, spellings, isStart, length, nameStart, isAscii } = subject.read(isLong ? "" : value).findWords();
      if (scratch.length < end + length) scratch = Buffer.concat([scratch], 2 * (end + length));
      let mask = isLong ? -1 : 0;
      let startMask = mask;
      for (let at = 0; at < length; at++) {
        const sketch = sketchOf(folded[at]);
        mask |= MASK_BITS[sketch];
        startMask |= MASK_BITS[sketch] * isStart[at];
        scratch[end++] = (isAscii ? spellings[at] : sketch) | (START_BIT * isStart[at]);
      }
      masks[2 * position] = mask;
      masks[2 * position + 1] = startMask;
      lengths[2 * position] = length;
      lengths[2 * position + 1] = length - nameStart;
      this.initials |= length === 0 ? -1 : MASK_BITS[sketchOf(folded[nameStart])];
      if (isAscii && !isLong) continue;
      this.kept[position] = detached(value);
      this.sizeBytes += BYTES_PER_KEPT_STRING + 2 * value.length;
    }
    this.count = count;
    this.masks = masks;
    this.lengths = lengths;
    this.letters = Buffer.allocUnsafeSlow(end);
    this.letters.set(scratch.subarray(0, end));
    this.sizeBytes += masks.byteLength + lengths.byteLength + end;
  }

  /** The string at this position, whose letters are from `start` to `end`. */
  valueAt(position: number, start: number, end: number): string {
    // Decoding as ASCII drops the start bits.
    return this.kept[position] ?? this.letters.toString("ascii", start, end);
  }
}
