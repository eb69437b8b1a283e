// An id is stored as its length in bytes and then those bytes, highest first, so that byte order is number order.

import type { Cell } from "../../btree/cell.ts";

const TWO_TO_32 = 2 ** 32;

export function appendId(cell: Cell, id: number): Cell {
  const low = id >>> 0;
  const high = (id - low) / TWO_TO_32;
  const size = ((high === 0 ? 32 - Math.clz32(low) : 64 - Math.clz32(high)) + 7) >> 3;
  const bytes = cell.bytes;
  let at = cell.length;
  bytes[at++] = size;
  for (let place = size - 1; place >= 0; place--) {
    bytes[at++] = place < 4 ? low >>> (8 * place) : high >>> (8 * place - 32);
  }
  cell.length = at;
  return cell;
}

export function readId(bytes: Uint8Array, start: number): number {
  const end = idEnd(bytes, start);
  let id = 0;
  for (let at = start + 1; at < end; at++) id = id * 256 + bytes[at];
  return id;
}

export function idEnd(bytes: Uint8Array, start: number): number {
  return start + 1 + bytes[start];
}

/** As `readId`, in a byte string. */
export function readIdInText(text: string, start: number): number {
  const end = idEndInText(text, start);
  let id = 0;
  for (let at = start + 1; at < end; at++) id = id * 256 + text.charCodeAt(at);
  return id;
}

export function idEndInText(text: string, start: number): number {
  return start + 1 + text.charCodeAt(start);
}
