import { viewOf } from "../../storage/format.ts";
import { BACKSLASH, QUOTE } from "./punctuation.ts";

/** From this length on, a call into Node is quicker than a loop. */
const NATIVE_WRITE_LENGTH = 32;
const MAX_SMALL_INTEGER = 2 ** 31 - 1;
const MAX_DIGITS = 10;
const ZERO = 0x30;
const SPACE = 0x20;
const EACH_BYTE = 0x01010101;

/** Whether any of four bytes is beyond ASCII, or needs an escape. Only then does a subtraction set a top bit. */
function needsCare(word: number): boolean {
  const quotes = word ^ (QUOTE * EACH_BYTE);
  const backslashes = word ^ (BACKSLASH * EACH_BYTE);
  return ((word | (word - SPACE * EACH_BYTE) | (quotes - EACH_BYTE) | (backslashes - EACH_BYTE)) & 0x80808080) !== 0;
}

/** Puts JSON together as UTF-8. Lowering `length` takes back what was written last. */
export class JsonWriter {
  bytes: Buffer;
  length = 0;
  private view: DataView;

  constructor(capacity: number) {
    this.bytes = Buffer.allocUnsafeSlow(capacity);
    this.view = viewOf(this.bytes);
  }

  byte(code: number): void {
    this.reserve(1);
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
    const isDigits = typeof value === "number" && value >= 0 && value <= MAX_SMALL_INTEGER && Number.isInteger(value);
    if (isDigits) this.digits(value | 0);
    else this.write(JSON.stringify(value));
  }

  /** Writes some bytes as a string, if they are ASCII and need no escapes. Says whether it did. */
  plainString(source: DataView, start: number, length: number): boolean {
    this.reserve(length + '""'.length);
    const { bytes, view } = this;
    const first = this.length + 1;
    let at = 0;
    for (; at + 4 <= length; at += 4) {
      const word = source.getInt32(start + at, true);
      if (needsCare(word)) return false;
      view.setInt32(first + at, word, true);
    }
    for (; at < length; at++) {
      const byte = source.getUint8(start + at);
      if (byte < SPACE || byte >= 0x80 || byte === QUOTE || byte === BACKSLASH) return false;
      bytes[first + at] = byte;
    }
    bytes[first - 1] = QUOTE;
    bytes[first + length] = QUOTE;
    this.length = first + length + 1;
    return true;
  }

  /** Whether the last `length` bytes are the same as those at `start`. */
  endsAsAt(start: number, length: number): boolean {
    const { bytes } = this;
    const last = this.length - length;
    // Paths and names differ at their ends.
    for (let at = length - 1; at >= 0; at--) if (bytes[start + at] !== bytes[last + at]) return false;
    return true;
  }

  /** Writes a whole number over earlier bytes, which must have room for it. */
  overwrite(start: number, value: number): void {
    const { length } = this;
    this.length = start;
    this.digits(value);
    this.length = length;
  }

  private digits(value: number): void {
    this.reserve(MAX_DIGITS);
    const { bytes, length } = this;
    let end = length + 1;
    for (let power = 10; power <= value; power *= 10) end++;
    for (let at = end - 1, rest = value; at >= length; at--) {
      const tens = (rest / 10) | 0;
      bytes[at] = ZERO + rest - 10 * tens;
      rest = tens;
    }
    this.length = end;
  }

  private reserve(count: number): void {
    if (this.length + count > this.bytes.length) this.grow(count);
  }

  private grow(count: number): void {
    const larger = Buffer.allocUnsafeSlow(2 * (this.length + count));
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
    this.view = viewOf(larger);
  }
}
