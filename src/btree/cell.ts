import { copyBytes } from "../storage/copy-bytes.ts";
import { SECTOR_BYTES, viewOf } from "../storage/format.ts";

/** From this length on, a call into Node is quicker than a loop. */
const NATIVE_WRITE_LENGTH = 48;

/** A reusable buffer in which a cell, or a key to search for, is put together. */
export class Cell {
  readonly bytes = Buffer.alloc(2 * SECTOR_BYTES);
  readonly view = viewOf(this.bytes);
  length = 0;

  clear(): this {
    this.length = 0;
    return this;
  }

  append(source: Uint8Array, start: number, end: number): this {
    const length = end - start;
    copyBytes(source, start, length, this.bytes, this.length);
    this.length += length;
    return this;
  }

  /** For a string that has one character for each byte. */
  appendText(text: string, start = 0, end: number = text.length): this {
    const { bytes } = this;
    let at = this.length;
    if (end - start >= NATIVE_WRITE_LENGTH) at += bytes.write(text.slice(start, end), at, "latin1");
    else for (let i = start; i < end; i++) bytes[at++] = text.charCodeAt(i);
    this.length = at;
    return this;
  }
}

/** A stored cell, in place. It is valid until the cache is next used. */
export interface Span {
  bytes: Buffer;
  start: number;
  end: number;
}
