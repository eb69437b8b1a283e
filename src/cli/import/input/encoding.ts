// Finds out how an input's bytes stand for text.

import { isUtf8 } from "node:buffer";
import { analyse } from "chardet";
import { InputError, UsageError } from "../../terminal/failures.ts";
import { looksLikeTags } from "../records/tags.ts";
import { decodeWestern, findUndecodableLine, MIXED, NON_ASCII, notValid, WESTERN, wholeSequences } from "./decode.ts";
import type { Input } from "./input.ts";

const SAMPLE_BYTES = 64 * 1024;
const EMACS_TAGS = "It is an Emacs TAGS file, which import does not read. Run ctags without -e to make a tags file.";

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
  ["\f\n", EMACS_TAGS],
  ["\f\r\n", EMACS_TAGS],
];
/** Western text has its accents among ASCII letters. Other scripts, read as Western, give runs or symbols in words. */
const NOT_WESTERN =
  /[À-ÿ]{4}|[^\0-\x7f\s]{5}|[\x80-\x9f]|[¢-¬¯±-³¶¸¹¼-¾×÷ƒ†‡ˆ‰˜Ÿ]\p{L}{2}|[À-ÿ][¢-¨¬¯±¶¸¼-¾ƒˆ˜]|[ƒˆ˜]/u;
const CONFIDENCE_MARGIN = 10;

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
