// The one place where bytes become text. What leaves here has no byte-order mark, and its lines end in "\n".

import { isUtf8 } from "node:buffer";
import { analyse } from "chardet";
import { InputError, UsageError } from "../../terminal/failures.ts";
import { looksLikeTags } from "../records/tags.ts";
import type { Input } from "./input.ts";

export const WESTERN = "windows-1252";
/** UTF-8 with stray Windows-1252 bytes, as in tags made from the sources of many decades. */
export const MIXED = "mixed";
const SAMPLE_BYTES = 64 * 1024;

const BYTE_ORDER_MARKS: [start: string, encoding: string][] = [
  ["\xef\xbb\xbf", "utf-8"],
  ["\xff\xfe", "utf-16le"],
  ["\xfe\xff", "utf-16be"],
];
const UNREADABLE: [start: string, problem: string][] = [
  ["\xff\xfe\0\0", "It is UTF-32. Save it as UTF-8."],
  ["\0\0\xfe\xff", "It is UTF-32. Save it as UTF-8."],
  ["\x1f\x8b", "It is compressed. Pipe it through gunzip, and import -."],
  ["PK\x03\x04", "It is a zip archive or a spreadsheet, not text. Unpack it, or save it as CSV."],
  ["\xd0\xcf\x11\xe0", "It is an Excel workbook, not text. Save it as CSV."],
];
/** In text read as Latin-1: a UTF-8 sequence if there is one, or else a single byte outside ASCII. */
const NON_ASCII = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;
/** Western text has its accents among ASCII letters. Other scripts, read as Western, give runs or symbols in words. */
const NOT_WESTERN =
  /[À-ÿ]{4}|[^\0-\x7f\s]{5}|[\x80-\x9f]|[¢-¬¯±-³¶¸¹¼-¾×÷ƒ†‡ˆ‰˜Ÿ]\p{L}{2}|[À-ÿ][¢-¨¬¯±¶¸¼-¾ƒˆ˜]|[ƒˆ˜]/u;
const CONFIDENCE_MARGIN = 10;
const FIRST_LINE_ENDS_IN_FEED = /^(?:[^"\r\n]|"[^"]*")+\n/;

export function encodingNamed(label: string): string {
  if (label === MIXED) return MIXED;
  try {
    return new TextDecoder(label).encoding;
  } catch {
    throw new UsageError(`There is no encoding "${label}". Try utf-8, utf-16le, windows-1250, shift_jis or ${MIXED}.`);
  }
}

/** What a byte-order mark says, else what the user said, else what the bytes show beyond doubt. */
export async function detectEncoding(input: Input, named?: string): Promise<string> {
  const { value: head = Buffer.alloc(0) } = await input.chunks().next();
  const start: string = head.toString("latin1", 0, 512);
  const problem = UNREADABLE.find(([magic]) => start.startsWith(magic))?.[1];
  if (problem) throw new InputError(problem);
  const marked = BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark))?.[1];
  if (marked && named !== MIXED) return marked;
  return named ?? unmarkedUtf16(start) ?? (await detectByteEncoding(input, looksLikeTags(start.split("\n")[0])));
}

function unmarkedUtf16(start: string): string | undefined {
  const zeros = [0, 0];
  for (let at = 0; at < start.length; at++) if (start[at] === "\0") zeros[at % 2]++;
  if (Math.abs(zeros[0] - zeros[1]) <= start.length / 4) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

async function detectByteEncoding(input: Input, isTags: boolean): Promise<string> {
  let isAllUtf8 = true;
  for await (const block of wholeSequences(input)) {
    isAllUtf8 = isUtf8(block);
    if (!isAllUtf8) break;
  }
  if (isAllUtf8) return "utf-8";

  let sample = "";
  let utf8Sequences = 0;
  let strayBytes = 0;
  for await (const block of wholeSequences(input)) {
    const bytes = block.toString("latin1");
    const found = bytes.match(NON_ASCII) ?? [];
    for (const { length } of found) length > 1 ? utf8Sequences++ : strayBytes++;
    if (found.length === 0 || sample.length > SAMPLE_BYTES) continue;
    for (const line of bytes.split(/[\r\n]/)) if (/[\x80-\xff]/.test(line)) sample += `${line}\n`;
  }
  const sampleBytes = Buffer.from(sample, "latin1");
  const guesses = analyse(sampleBytes).filter(({ name }) => !/^(UTF|ASCII)/.test(name));
  const western = guesses.find(({ name }) => /^(ISO-8859-1|windows-1252)$/.test(name))?.confidence ?? 0;
  const rival = guesses.find(({ confidence }) => confidence > western + CONFIDENCE_MARGIN);
  // Other encodings form a UTF-8 sequence by chance now and then.
  const isMixed = utf8Sequences > strayBytes / 2;
  const looksWestern = !NOT_WESTERN.test(decodeWestern(sampleBytes));
  // Letter statistics say nothing about a word or two.
  if (utf8Sequences === 0 && looksWestern && (!rival || strayBytes < 10)) return WESTERN;
  // Tags quote many source files, each in its own encoding.
  if (isTags && utf8Sequences > 0 && hasOnlyLoneStrays(sample)) return MIXED;

  const line = await findUndecodableLine(input, "utf-8", 0);
  if (isMixed) throw notValid("utf-8", line);
  const guess = rival ? `It may be ${rival.name}. ` : "";
  const flags = `--encoding, such as ${WESTERN}, windows-1250, windows-1251, shift_jis, gbk or ${MIXED}`;
  throw new InputError(`This is not UTF-8, and the file does not say what it is. ${guess}Name it with ${flags}.`, line);
}

/** Accented Western letters come one or two at a time, where other scripts come in runs. */
function hasOnlyLoneStrays(bytes: string): boolean {
  return (bytes.match(/[\x80-\xff]{3,}/g) ?? []).every((run) => isUtf8(Buffer.from(run, "latin1")));
}

function notValid(encoding: string, line: number): InputError {
  const advice =
    encoding === "utf-8"
      ? `Pass --encoding ${MIXED} to read stray bytes as Windows-1252, or name another encoding.`
      : "The file may be cut short, or need another --encoding.";
  return new InputError(`This is not valid ${encoding.toUpperCase()}. ${advice}`, line);
}

/** The input in blocks that do not end inside a UTF-8 sequence. */
async function* wholeSequences(input: Input): AsyncGenerator<Buffer> {
  let held: Buffer = Buffer.alloc(0);
  for await (const chunk of input.chunks()) {
    const bytes = Buffer.concat([held, chunk]);
    const tailBytes = /[\xc0-\xff][\x80-\xbf]{0,2}$/.exec(bytes.subarray(-3).toString("latin1"))?.[0].length ?? 0;
    held = bytes.subarray(bytes.length - tailBytes);
    yield bytes.subarray(0, bytes.length - tailBytes);
  }
  yield held;
}

const westernDecoder = new TextDecoder(WESTERN);

function decodeWestern(bytes: Buffer): string {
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
  const decoder = new TextDecoder(encoding, { fatal });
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
  try {
    for await (const text of normalize(encoding === MIXED ? decodeMixed(input) : decodeAs(input, encoding, true))) {
      goodPieces++;
      yield text;
    }
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_ENCODING_INVALID_ENCODED_DATA") throw error;
    throw notValid(encoding, await findUndecodableLine(input, encoding, goodPieces));
  }
}

/** A decoder does not say where it failed, so this decodes again and looks for the replacement character. */
async function findUndecodableLine(input: Input, encoding: string, goodPieces: number): Promise<number> {
  let line = 1;
  for await (const text of normalize(decodeAs(input, encoding, false))) {
    const at = goodPieces-- > 0 ? -1 : text.indexOf("\ufffd");
    line += countLineEnds(at < 0 ? text : text.slice(0, at));
    if (at >= 0) break;
  }
  return line;
}

export function countLineEnds(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  return count;
}
