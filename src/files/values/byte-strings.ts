// A byte string has one character for each byte. It has no bound on its length, outlives the cache frame that it came
// from, and V8 compares, hashes and searches it natively.

import type { Span } from "../../btree/cell.ts";
import { isAscii } from "./unicode.ts";

const LONE_SURROGATE = /(\p{Surrogate})/u;
const ENCODED_SURROGATE = /(\xed[\xa0-\xbf][\x80-\xbf])/;
/** V8 copies a shorter slice. */
const SHORTEST_SHARED_SLICE = 13;

export function byteStringOf({ bytes, start, end }: Span): string {
  return bytes.toString("latin1", start, end);
}

/** UTF-8, in which a lone surrogate is spelled like any other code point. */
export function encodeText(text: string): string {
  if (isAscii(text)) return text;
  if (text.isWellFormed()) return Buffer.from(text).toString("latin1");
  const parts = text.split(LONE_SURROGATE);
  return parts.map((part, position) => (position % 2 ? encodeSurrogate(part) : encodeText(part))).join("");
}

export function decodeText(bytes: string): string {
  if (isAscii(bytes)) return bytes;
  const parts = bytes.split(ENCODED_SURROGATE);
  return parts
    .map((part, position) => (position % 2 ? decodeSurrogate(part) : Buffer.from(part, "latin1").toString()))
    .join("");
}

function encodeSurrogate(surrogate: string): string {
  const code = surrogate.charCodeAt(0);
  return String.fromCharCode(0xed, 0x80 | ((code >> 6) & 0x3f), 0x80 | (code & 0x3f));
}

function decodeSurrogate(bytes: string): string {
  return String.fromCharCode(0xd000 | ((bytes.charCodeAt(1) & 0x3f) << 6) | (bytes.charCodeAt(2) & 0x3f));
}

/** For a value that will be kept. A slice keeps the whole string that it was cut from alive, and this copy does not. */
export function detached<Value>(value: Value): Value {
  if (typeof value !== "string" || value.length < SHORTEST_SHARED_SLICE) return value;
  // Joining makes one flat string, which V8 also compares more quickly than a slice.
  return [value[0], value.slice(1)].join("") as Value;
}
