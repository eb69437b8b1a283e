// A trigram is three bytes in a row, from one line of a text whose case is folded. As a number, the first is the highest.

import { foldCase } from "../unicode/case.ts";
import { ByteWriter, withRoom } from "../values/byte-buffers.ts";
import { spend } from "../work/pacing.ts";

/** A longer line is taken a window at a time, so that the work can pause. */
const WINDOW_LENGTH = 64 * 1024;
/** No trigram is of more than three characters, or six UTF-16 units. */
const WINDOW_OVERLAP = 6;
const LINE_FEED = 0x0a;
/** A term of a segment cannot have a lower byte, so those count as this one. */
const LOWEST_BYTE = 2;
const COST_PER_BYTE = 0.25;

const folded = new ByteWriter();
let found: Int32Array = new Int32Array(0);
/** A bit for each trigram. All are 0 between calls. */
let seen: Int32Array | undefined;

/** Each once. The array is valid until the next call. */
export function trigramsIn(text: string): Int32Array {
  folded.length = 0;
  const { bytes, length } = folded.appendText(foldCase(text));
  seen ??= new Int32Array(2 ** 24 / 32);
  found = withRoom(found, length);
  const [bits, trigrams] = [seen, found];
  let count = 0;
  for (let at = 0, trigram = 0; at < length; at++) {
    const byte = bytes[at];
    trigram = byte === LINE_FEED ? 0 : ((trigram << 8) & 0xffffff) | Math.max(byte, LOWEST_BYTE);
    if (trigram <= 0xffff) continue;
    const word = bits[trigram >> 5];
    bits[trigram >> 5] = word | (1 << trigram);
    trigrams[count] = trigram;
    count += (~word >>> trigram) & 1;
  }
  for (let at = 0; at < count; at++) bits[trigrams[at] >> 5] = 0;
  spend(COST_PER_BYTE * length);
  return trigrams.subarray(0, count);
}

/** Each of the text's trigrams is in one of these at least. */
export function* windowsOf(text: string): Iterable<string> {
  for (let start = 0; start < text.length; start += WINDOW_LENGTH) {
    yield text.slice(start, start + WINDOW_LENGTH + WINDOW_OVERLAP);
  }
}

export function spell(trigram: number, term: ByteWriter): ByteWriter {
  term.length = 0;
  term.reserve(3).writeUIntBE(trigram, 0, 3);
  term.length = 3;
  return term;
}
