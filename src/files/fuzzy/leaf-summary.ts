import { SEPARATOR } from "../analysis/characters.ts";
import { isAscii } from "../unicode/ascii.ts";
import { detached } from "../values/byte-strings.ts";
import { ASCII_FOLDED, ASCII_KINDS, SLASH, startsWord } from "./characters.ts";
import { PIECE_LENGTH, scratchLetters } from "./letters.ts";

/** Set in a letter's byte where `Letters.isStart` is. */
export const START_BIT = 0x80;

const OBJECT_BYTES = 600;
const BYTES_PER_KEPT_STRING = 80;

/** Seven bits for a folded letter. Those outside ASCII share the codes of the control characters. */
export function letterCodeOf(folded: number): number {
  return folded < 0x80 ? folded : folded & 0x1f;
}

/** The strings of one leaf, as bytes that a `Prefilter` can go through quickly. */
export class LeafSummary {
  readonly count: number;
  /** A byte for each letter, string after string. An ASCII string keeps its case, so it needs no other copy. */
  readonly letters: Buffer;
  /** Where each string's letters start, and then where the last end. A long string has none, so 16 bits do. */
  readonly starts: Uint16Array;
  /** Only if there are paths: how many letters come before each name. */
  nameStarts: Uint16Array | undefined = undefined;
  sizeBytes = OBJECT_BYTES;
  /** The strings that `letters` cannot give back, by position. */
  private kept: string[] | undefined = undefined;

  constructor(values: string[]) {
    this.count = values.length;
    const text = values.some((value) => value.length > PIECE_LENGTH) ? undefined : values.join("");
    const ends: number[] = [];
    const letters =
      text !== undefined && isAscii(text) ? this.readAscii(values, text, ends) : this.readAny(values, ends);
    // The two share an allocation, since each costs hundreds of bytes beside its own.
    this.starts = new Uint16Array(new ArrayBuffer(2 * (1 + ends.length) + letters.length), 0, 1 + ends.length);
    this.starts.set(ends, 1);
    this.letters = Buffer.from(this.starts.buffer, this.starts.byteLength);
    this.letters.set(letters);
    this.sizeBytes += this.letters.length + this.starts.byteLength + (this.nameStarts?.byteLength ?? 0);
  }

  valueAt(position: number): string {
    // Decoding as ASCII drops the start bits.
    return this.kept?.[position] ?? this.letters.toString("ascii", this.starts[position], this.starts[position + 1]);
  }

  private readAny(values: string[], ends: number[]): number[] {
    const bytes: number[] = [];
    for (const [position, value] of values.entries()) {
      const isLong = value.length > PIECE_LENGTH;
      const letters = scratchLetters.read(isLong ? "" : value).findWords();
      for (let at = 0; at < letters.length; at++) {
        const code = letters.isAscii ? letters.spellings[at] : letterCodeOf(letters.folded[at]);
        bytes.push(code | (START_BIT * letters.isStart[at]));
      }
      ends.push(bytes.length);
      if (letters.nameStart > 0) this.setNameStart(position, letters.nameStart);
      if (letters.isAscii && !isLong) continue;
      this.kept ??= [];
      this.kept[position] = detached(value);
      this.sizeBytes += BYTES_PER_KEPT_STRING + 2 * value.length;
    }
    return bytes;
  }

  /** The same for the usual leaf, several times as fast. The first search has every leaf to go through. */
  private readAscii(values: string[], text: string, ends: number[]): Buffer {
    const bytes = Buffer.from(text, "latin1");
    for (let position = 0, at = 0; position < values.length; position++) {
      const start = at;
      const end = start + values[position].length;
      let previous: number = SEPARATOR;
      for (let kind = at < end ? ASCII_KINDS[bytes[at]] : previous; at < end; at++) {
        const next = at + 1 < end ? ASCII_KINDS[bytes[at + 1]] : SEPARATOR;
        if (ASCII_FOLDED[bytes[at]] === SLASH && at + 1 < end) this.setNameStart(position, at + 1 - start);
        bytes[at] |= START_BIT * startsWord(previous, kind, next);
        previous = kind;
        kind = next;
      }
      ends.push(end);
    }
    return bytes;
  }

  private setNameStart(position: number, letters: number): void {
    this.nameStarts ??= new Uint16Array(this.count);
    this.nameStarts[position] = letters;
  }
}
