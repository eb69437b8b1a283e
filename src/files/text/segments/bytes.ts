// A varint holds 7 bits in each byte, lowest first. The top bit says that another byte follows.

import { copyBytes } from "../../../storage/copy-bytes.ts";

export const NO_BYTES: Buffer = Buffer.alloc(0);
const MAX_VARINT_BYTES = 5;

export class ByteWriter {
  bytes: Buffer = Buffer.allocUnsafe(256);
  length = 0;

  /** Valid until the next write. */
  get written(): Buffer {
    return this.bytes.subarray(0, this.length);
  }

  varint(value: number): void {
    this.reserve(MAX_VARINT_BYTES);
    let rest = value;
    for (; rest >= 0x80; rest >>>= 7) this.bytes[this.length++] = rest | 0x80;
    this.bytes[this.length++] = rest;
  }

  append(source: Uint8Array, start: number, end: number): void {
    this.reserve(end - start);
    copyBytes(source, start, end - start, this.bytes, this.length);
    this.length += end - start;
  }

  setText(text: string): this {
    this.length = 0;
    this.reserve(3 * text.length);
    this.length = this.bytes.write(text);
    return this;
  }

  private reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    const larger = Buffer.allocUnsafe(2 * (this.length + count));
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
  }
}

export class ByteReader {
  constructor(
    public bytes: Buffer,
    public at: number = 0,
    public end: number = bytes.length,
  ) {}

  /** Past the end of `bytes` it reads zeros, so malformed input ends every loop. */
  varint(): number {
    const byte = this.bytes[this.at++];
    return byte < 0x80 ? byte : this.restOfVarint(byte & 0x7f);
  }

  private restOfVarint(lowBits: number): number {
    let value = lowBits;
    for (let shift = 7; ; shift += 7) {
      const byte = this.bytes[this.at++];
      value |= (byte & 0x7f) << shift;
      if (!(byte & 0x80)) return value & 0x3fffffff;
    }
  }
}

export function sharedLength(left: ByteWriter, right: ByteWriter): number {
  const limit = Math.min(left.length, right.length);
  let length = 0;
  while (length < limit && left.bytes[length] === right.bytes[length]) length++;
  return length;
}

export function compareBytes(left: ByteWriter, right: ByteWriter): number {
  const at = sharedLength(left, right);
  return at < left.length && at < right.length ? left.bytes[at] - right.bytes[at] : left.length - right.length;
}
