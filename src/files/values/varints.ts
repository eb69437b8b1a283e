// Whole numbers in byte strings. A varint has 7 bits to a byte, lowest first, and the top bit set in all but the last.

const MORE_BYTES = 0x80;

export function varint(value: number): string {
  let bytes = "";
  let rest = value;
  for (; rest >= MORE_BYTES; rest = Math.floor(rest / MORE_BYTES))
    bytes += String.fromCharCode(MORE_BYTES | (rest & 0x7f));
  return bytes + String.fromCharCode(rest);
}

export function withLength(bytes: string): string {
  return varint(bytes.length) + bytes;
}

/** Little-endian numbers of one width, from 1 to 4 bytes. */
export function fixedWidth(values: readonly number[], width: number): string {
  if (width === 1) return String.fromCharCode(...values);
  const bytes: number[] = [];
  for (const value of values) for (let byte = 0; byte < width; byte++) bytes.push((value >>> (8 * byte)) & 0xff);
  return String.fromCharCode(...bytes);
}

export function readFixedWidth(bytes: Uint8Array, at: number, width: number): number {
  let value = bytes[at + width - 1];
  for (let byte = width - 2; byte >= 0; byte--) value = value * 256 + bytes[at + byte];
  return value;
}

/** Reads its way through some bytes. Going past the end is a `SyntaxError`, as in malformed JSON. */
export class CheckedReader {
  /** `at` and `end` count from `base`. */
  constructor(
    private readonly bytes: Buffer,
    public at: number = 0,
    readonly end: number = bytes.length,
    private readonly base: number = 0,
  ) {}

  /** Answers where the bytes start. */
  skip(length: number): number {
    const start = this.at;
    if (!(start + length <= this.end)) throw new SyntaxError("The bytes end too soon.");
    this.at = start + length;
    return start;
  }

  byte(): number {
    return this.bytes[this.base + this.skip(1)];
  }

  take(length: number, encoding: "latin1" | "base64" = "latin1"): string {
    return this.bytes.toString(encoding, this.base + this.skip(length), this.base + this.at);
  }

  varint(): number {
    const first = this.byte();
    return first < MORE_BYTES ? first : this.longVarint(first);
  }

  private longVarint(first: number): number {
    let value = first & 0x7f;
    for (let scale = MORE_BYTES, byte = first; byte >= MORE_BYTES; scale *= MORE_BYTES) {
      byte = this.byte();
      value += (byte & 0x7f) * scale;
    }
    if (!(value <= Number.MAX_SAFE_INTEGER)) throw new SyntaxError("A number is too large.");
    return value;
  }
}
