import { copyBytes } from "../../storage/copy-bytes.ts";
import { smallVarintAt, varintEnd } from "./varints.ts";

export const NO_BYTES: Buffer = Buffer.alloc(0);
const MAX_VARINT_BYTES = 5;

export class ByteWriter {
  bytes: Buffer;
  length = 0;

  constructor(capacity = 64) {
    this.bytes = Buffer.allocUnsafe(capacity);
  }

  /** Valid until the next write. */
  get written(): Buffer {
    return this.bytes.subarray(0, this.length);
  }

  varint(value: number): void {
    const bytes = this.reserve(MAX_VARINT_BYTES);
    let at = this.length;
    let rest = value;
    for (; rest >= 0x80; rest >>>= 7) bytes[at++] = rest | 0x80;
    bytes[at] = rest;
    this.length = at + 1;
  }

  append(source: Uint8Array, start: number, end: number): void {
    copyBytes(source, start, end - start, this.reserve(end - start), this.length);
    this.length += end - start;
  }

  set(source: Uint8Array, start: number, end: number): this {
    this.length = 0;
    this.append(source, start, end);
    return this;
  }

  appendText(text: string): this {
    this.length += this.reserve(3 * text.length).write(text, this.length);
    return this;
  }

  /** Answers `bytes`, with room for so many more. */
  reserve(count: number): Buffer {
    return this.length + count <= this.bytes.length ? this.bytes : this.grow(count);
  }

  private grow(count: number): Buffer {
    const larger = Buffer.allocUnsafe(2 * (this.length + count));
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
    return larger;
  }
}

export class ByteReader {
  constructor(
    public bytes: Buffer,
    public at: number = 0,
    public end: number = bytes.length,
  ) {}

  varint(): number {
    const { bytes, at } = this;
    const byte = bytes[at];
    this.at = byte < 0x80 ? at + 1 : varintEnd(bytes, at);
    return byte < 0x80 ? byte : smallVarintAt(bytes, at);
  }

  /** Reads a length, and that many bytes. Going past the end is a `SyntaxError`, as in malformed JSON. */
  piece(encoding: "latin1" | "base64"): string {
    const length = this.varint();
    this.at += length;
    if (this.at > this.end) throw new SyntaxError("The bytes end too soon.");
    return this.bytes.toString(encoding, this.at - length, this.at);
  }
}

/** The array itself if it is so long, or else a longer copy. */
export function withRoom(numbers: Int32Array, length: number): Int32Array {
  if (length <= numbers.length) return numbers;
  const larger = new Int32Array(2 * length);
  larger.set(numbers);
  return larger;
}

/** FNV-1a, with its high bits mixed into the low. */
export function hashOf(bytes: Uint8Array, start: number, end: number): number {
  let hash = 0x811c9dc5 | 0;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
  return hash ^ (hash >>> 15);
}

export function isSameBytes(
  left: Uint8Array,
  leftStart: number,
  right: Uint8Array,
  rightStart: number,
  length: number,
): boolean {
  for (let at = 0; at < length; at++) if (left[leftStart + at] !== right[rightStart + at]) return false;
  return true;
}

export function sharedLength(left: ByteWriter, right: ByteWriter): number {
  const limit = Math.min(left.length, right.length);
  const leftBytes = left.bytes;
  const rightBytes = right.bytes;
  let length = 0;
  while (length < limit && leftBytes[length] === rightBytes[length]) length++;
  return length;
}

export function compareBytes(left: ByteWriter, right: ByteWriter): number {
  const at = sharedLength(left, right);
  return at < left.length && at < right.length ? left.bytes[at] - right.bytes[at] : left.length - right.length;
}
