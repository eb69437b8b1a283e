// The one place where bytes become text. What leaves here has no byte-order mark, and its lines end in "\n".

import { isUtf8 } from "node:buffer";
import { InputError } from "../../terminal/failures.ts";
import type { Input } from "./input.ts";
import { countLineEnds } from "./lines.ts";

export const WESTERN = "windows-1252";
/** UTF-8 with stray Windows-1252 bytes, as in tags made from the sources of many decades. */
export const MIXED = "mixed";
/** In text read as Latin-1: a UTF-8 sequence if there is one, or else a single byte outside ASCII. */
export const NON_ASCII = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;
const CTRL_Z = "\x1a";
const FIRST_LINE_ENDS_IN_FEED = /^(?:[^"\r\n]|"[^"]*")+\n/;

export function notValid(encoding: string, line: number): InputError {
  const advice =
    encoding === "utf-8"
      ? `Pass --encoding ${MIXED} to read stray bytes as Windows-1252, or name another encoding.`
      : "The file may be cut short, or need another --encoding.";
  return new InputError(`This is not valid ${encoding.toUpperCase()}. ${advice}`, line);
}

/** The input in blocks that do not end inside a UTF-8 sequence. */
export async function* wholeSequences(input: Input): AsyncGenerator<Buffer> {
  let held: Buffer = Buffer.alloc(0);
  for await (const chunk of input.chunks()) {
    const bytes = held.length > 0 ? Buffer.concat([held, chunk]) : chunk;
    const tailBytes = /[\xc0-\xff][\x80-\xbf]{0,2}$/.exec(bytes.subarray(-3).toString("latin1"))?.[0].length ?? 0;
    held = bytes.subarray(bytes.length - tailBytes);
    yield bytes.subarray(0, bytes.length - tailBytes);
  }
  yield held;
}

const westernDecoder = new TextDecoder(WESTERN);

export function decodeWestern(bytes: Buffer): string {
  // Some releases of Node decode this as Latin-1, without € and curly quotes, unless they are streaming.
  return westernDecoder.decode(bytes, { stream: true });
}

async function* decodeMixed(input: Input): AsyncGenerator<string> {
  for await (const block of wholeSequences(input)) {
    yield block.toString("latin1").replace(NON_ASCII, (found) => {
      const bytes = Buffer.from(found, "latin1");
      return isUtf8(bytes) ? bytes.toString() : decodeWestern(bytes);
    });
  }
}

async function* decodeAs(input: Input, encoding: string, fatal: boolean): AsyncGenerator<string> {
  const decoder = new TextDecoder(encoding, { fatal, ignoreBOM: true });
  if (encoding === "utf-8") {
    // A decoder that streams is slower, and gives text of two bytes a character, which slows all that follows.
    for await (const block of wholeSequences(input)) yield decoder.decode(block);
    return;
  }
  for await (const chunk of input.chunks()) yield decoder.decode(chunk, { stream: true });
  yield decoder.decode();
}

async function* normalize(pieces: AsyncIterable<string>): AsyncGenerator<string> {
  let isAtStart = true;
  let endedInReturn = false;
  let keepsReturns = false;
  for await (const piece of pieces) {
    // Where lines end in a bare line feed, a carriage return in quotes is data, and one outside is white space.
    if (isAtStart) keepsReturns = FIRST_LINE_ENDS_IN_FEED.test(piece);
    const text = (isAtStart && piece[0] === "\ufeff") || (endedInReturn && piece[0] === "\n") ? piece.slice(1) : piece;
    isAtStart = false;
    endedInReturn = !keepsReturns && piece.endsWith("\r");
    yield keepsReturns ? text : text.replace(/\r\n?/g, "\n");
  }
}

export async function* decodeText(input: Input, encoding: string): AsyncGenerator<string> {
  let goodPieces = 0;
  let held = "";
  try {
    for await (const text of normalize(encoding === MIXED ? decodeMixed(input) : decodeAs(input, encoding, true))) {
      goodPieces++;
      // Ctrl-Z ends a DOS file, so it is held back until more text follows.
      const whole = held + text;
      let mark = whole.trimEnd().endsWith(CTRL_Z) ? whole.lastIndexOf(CTRL_Z) : whole.length;
      while (whole[mark - 1] === CTRL_Z) mark--;
      held = whole.slice(mark);
      yield whole.slice(0, mark);
    }
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_ENCODING_INVALID_ENCODED_DATA") throw error;
    throw notValid(encoding, await findUndecodableLine(input, encoding, goodPieces));
  }
}

/** A decoder does not say where it failed, so this decodes again and looks for the replacement character. */
export async function findUndecodableLine(input: Input, encoding: string, goodPieces: number): Promise<number> {
  let line = 1;
  for await (const text of normalize(decodeAs(input, encoding, false))) {
    const at = goodPieces-- > 0 ? -1 : text.indexOf("\ufffd");
    line += countLineEnds(at < 0 ? text : text.slice(0, at));
    if (at >= 0) break;
  }
  return line;
}
