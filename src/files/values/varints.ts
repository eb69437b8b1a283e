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

/** It reads four bytes, whatever the width. */
export function readFixedWidth(view: DataView, at: number, width: number): number {
  const unused = 32 - 8 * width;
  return (view.getInt32(at, true) << unused) >>> unused;
}

/** The varint from `start` up to `end`, which `varintEnd` finds. Malformed bytes may give one that is no safe integer. */
export function varintIn(bytes: Uint8Array, start: number, end: number): number {
  let value = bytes[end - 1];
  for (let at = end - 2; at >= start; at--) value = value * MORE_BYTES + (bytes[at] & 0x7f);
  return value;
}

/** Reads its way through a byte string. Going past the end is a `SyntaxError`, as in malformed JSON. */
export class ByteStringReader {
  private at = 0;

  constructor(private readonly text: string) {}

  get hasMore(): boolean {
    return this.at < this.text.length;
  }

  /** Answers where the bytes start. */
  private skip(length: number): number {
    const start = this.at;
    this.at += length;
    if (!(this.at <= this.text.length)) throw new SyntaxError("The bytes end too soon.");
    return start;
  }

  byte(): number {
    return this.text.charCodeAt(this.skip(1));
  }

  take(length: number): string {
    return this.text.slice(this.skip(length), this.at);
  }

  varint(): number {
    let byte = this.byte();
    let value = byte & 0x7f;
    for (let scale = MORE_BYTES; byte >= MORE_BYTES; scale *= MORE_BYTES) {
      byte = this.byte();
      value += (byte & 0x7f) * scale;
    }
    if (!(value <= Number.MAX_SAFE_INTEGER)) throw new SyntaxError("A number is too large.");
    return value;
  }
}
