// A byte string has one character for each byte. It has no bound on its length, outlives the cache frame that it came
// from, and V8 compares, hashes and searches it natively.

import type { Span } from "../../btree/cell.ts";
import { isAscii } from "../unicode/ascii.ts";

const ENCODED_SURROGATE = /\xed[\xa0-\xbf]/;
const STAND_IN = Buffer.from("\ufffd");
/** V8 copies a shorter slice. */
const SHORTEST_SHARED_SLICE = 13;

export function byteStringOf({ bytes, start, end }: Span): string {
  return bytes.toString("latin1", start, end);
}

/** UTF-8, in which a lone surrogate is spelled like any other code point. */
export function encodeText(text: string): string {
  if (isAscii(text)) return text;
  const bytes = Buffer.from(text);
  // Node writes U+FFFD for a lone surrogate. That is as long, so the surrogate can be put in its place.
  if (!text.isWellFormed()) {
    forEachThreeByteCharacter(bytes, (at, unit) => {
      const code = text.charCodeAt(unit);
      bytes[at] = 0xe0 | (code >> 12);
      bytes[at + 1] = 0x80 | ((code >> 6) & 0x3f);
      bytes[at + 2] = 0x80 | (code & 0x3f);
    });
  }
  return bytes.toString("latin1");
}

export function decodeText(text: string): string {
  if (isAscii(text)) return text;
  const bytes = Buffer.from(text, "latin1");
  if (!ENCODED_SURROGATE.test(text)) return bytes.toString();
  // Node would not decode a surrogate, so another character of the same length keeps its place.
  forEachThreeByteCharacter(bytes, (at) => bytes.set(STAND_IN, at));
  const units = Buffer.from(bytes.toString(), "utf16le");
  forEachThreeByteCharacter(bytes, (at, unit) => {
    const code =
      (text.charCodeAt(at) << 12) | ((text.charCodeAt(at + 1) & 0x3f) << 6) | (text.charCodeAt(at + 2) & 0x3f);
    units[2 * unit] = code;
    units[2 * unit + 1] = code >> 8;
  });
  return units.toString("utf16le");
}

/** Tells where each lies among the bytes, and among the UTF-16 units of their text. */
function forEachThreeByteCharacter(utf8: Buffer, visit: (at: number, unit: number) => void): void {
  for (let at = 0, unit = 0; at < utf8.length; ) {
    const length = utf8[at] < 0x80 ? 1 : utf8[at] < 0xe0 ? 2 : utf8[at] < 0xf0 ? 3 : 4;
    if (length === 3 && at + length <= utf8.length) visit(at, unit);
    at += length;
    unit += length === 4 ? 2 : 1;
  }
}

/** For a value that will be kept. A slice keeps the whole string that it was cut from alive, and this copy does not. */
export function detached<Value>(value: Value): Value {
  if (typeof value !== "string" || value.length < SHORTEST_SHARED_SLICE) return value;
  // Joining makes one flat string, which V8 also compares more quickly than a slice.
  return [value[0], value.slice(1)].join("") as Value;
}
