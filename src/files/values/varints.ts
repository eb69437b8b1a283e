// Whole numbers as bytes. A varint has 7 bits to a byte, lowest first, and the top bit set in all but the last.

export const MORE_BYTES = 0x80;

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

/** Past the end of `bytes` it reads zeros, so malformed input ends every loop. That may give no safe integer, or NaN. */
export function varintAt(bytes: Uint8Array, start: number): number {
  let byte = bytes[start];
  let value = byte & 0x7f;
  for (let at = start + 1, scale = MORE_BYTES; byte >= MORE_BYTES; scale *= MORE_BYTES) {
    byte = bytes[at++];
    value += (byte & 0x7f) * scale;
  }
  return value;
}

/** For a length, a count or a position. Even if it is malformed, it is a whole number below 2 ** 30. */
export function smallVarintAt(bytes: Uint8Array, start: number): number {
  return varintAt(bytes, start) & 0x3fffffff;
}

export function varintEnd(bytes: Uint8Array, start: number): number {
  let at = start;
  while (bytes[at] >= MORE_BYTES) at++;
  return at + 1;
}
