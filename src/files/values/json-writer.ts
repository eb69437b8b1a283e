import { viewOf } from "../../storage/format.ts";
import { BACKSLASH, QUOTE } from "./punctuation.ts";

/** From this length on, a call into Node is quicker than a loop. */
const NATIVE_WRITE_LENGTH = 32;
/** What may be written past the end: all the digits of a small integer, or a word and two quotes. */
const SLACK_BYTES = 10;
const ZERO = 0x30;

/** The two bytes that spell each number below 100. */
const DIGIT_PAIRS = Uint16Array.from({ length: 100 }, (_, n) => (ZERO + Math.floor(n / 10)) | ((ZERO + (n % 10)) << 8));

const TOP_BITS = 0x80808080 | 0;
const ONES = 0x01010101;
const SPACES = 0x20202020;
const QUOTES = QUOTE * ONES;
const BACKSLASHES = BACKSLASH * ONES;

/** Has some of `TOP_BITS` if one of four bytes is beyond ASCII, or needs an escape. Only those make a subtraction borrow. */
function careFor(word: number): number {
  return word | (word - SPACES) | ((word ^ QUOTES) - ONES) | ((word ^ BACKSLASHES) - ONES);
}

function digitCount(value: number): number {
  if (value >= 1e5) return value < 1e6 ? 6 : 5 + digitCount((value / 1e5) | 0);
  return 1 + Number(value >= 10) + Number(value >= 100) + Number(value >= 1000) + Number(value >= 1e4);
}

/** Puts JSON together as UTF-8. Lowering `length` takes back what was written last. */
export class JsonWriter {
  bytes: Buffer;
  length = 0;
  private view: DataView;
  private capacity: number;

  constructor(capacity: number) {
    this.bytes = Buffer.allocUnsafeSlow(capacity);
    this.view = viewOf(this.bytes);
    this.capacity = capacity - SLACK_BYTES;
  }

  byte(code: number): void {
    this.reserve(0);
    this.bytes[this.length++] = code;
  }

  /** For text that is JSON already. */
  write(text: string): void {
    this.reserve(3 * text.length);
    const { bytes, length } = this;
    let at = 0;
    if (text.length < NATIVE_WRITE_LENGTH) {
      for (; at < text.length && text.charCodeAt(at) < 0x80; at++) bytes[length + at] = text.charCodeAt(at);
    }
    this.length += at === text.length ? at : bytes.write(text, length);
  }

  /** For one that is small enough to be written in one piece. */
  value(value: unknown): void {
    if (typeof value === "number") this.number(value);
    else this.write(JSON.stringify(value));
  }

  number(value: number): void {
    this.reserve(0);
    if (value >= 0 && value === (value | 0)) this.length = this.digitsAt(this.length, value | 0);
    else this.write(JSON.stringify(value));
  }

  /** Writes a whole number from 0 to 2^31-1 over the bytes at `start`, and answers where it ends. */
  digitsAt(start: number, value: number): number {
    const { bytes } = this;
    const end = start + digitCount(value);
    let at = end;
    let rest = value;
    for (; rest >= 10; at -= 2) {
      const hundreds = (rest / 100) | 0;
      this.view.setUint16(at - 2, DIGIT_PAIRS[rest - 100 * hundreds], true);
      rest = hundreds;
    }
    if (at > start) bytes[start] = ZERO + rest;
    return end;
  }

  /**
   * Writes some bytes as a string, if they are ASCII and need no escapes. Says whether it did.
   * It goes by words, so the source must have four more bytes behind them.
   */
  plainString(source: DataView, start: number, length: number): boolean {
    this.reserve(length);
    const { view } = this;
    const first = this.length + 1;
    let care = 0;
    let at = 0;
    for (; at + 4 <= length; at += 4) {
      const word = source.getInt32(start + at, true);
      care |= careFor(word);
      view.setInt32(first + at, word, true);
    }
    const rest = source.getInt32(start + at, true);
    care |= careFor(rest) & ((1 << (8 * (length - at))) - 1);
    view.setInt32(first + at, rest, true);
    if ((care & TOP_BITS) !== 0) return false;
    view.setUint8(first - 1, QUOTE);
    view.setUint8(first + length, QUOTE);
    this.length = first + length + 1;
    return true;
  }

  /** Whether the last `length` bytes are the same as those at `start`. */
  endsAsAt(start: number, length: number): boolean {
    const { view } = this;
    const last = this.length - length;
    // Paths and names differ at their ends.
    let end = length;
    while (end >= 4 && view.getInt32(start + end - 4, true) === view.getInt32(last + end - 4, true)) end -= 4;
    return end < 4 && ((view.getInt32(start, true) ^ view.getInt32(last, true)) & ((1 << (8 * end)) - 1)) === 0;
  }

  private reserve(count: number): void {
    if (this.length + count > this.capacity) this.grow(count);
  }

  private grow(count: number): void {
    this.capacity = 2 * (this.length + count);
    const larger = Buffer.allocUnsafeSlow(this.capacity + SLACK_BYTES);
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
    this.view = viewOf(larger);
  }
}
