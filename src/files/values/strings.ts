// Strings and byte arrays are stored as their bytes and a closing 00. Bytes 00 and 01 become 01 01 and 01 02.

import type { IndexEntry, IndexValue } from "../../../protocol/schemas.ts";
import type { Cell } from "../../btree/cell.ts";
import { decodeBase64 } from "./base64.ts";
import type { CellRun, ValueCodec } from "./codec.ts";
import { idEnd, readId } from "./ids.ts";
import { type Folding, foldText } from "./unicode.ts";

const TERMINATOR = 0;
const ESCAPE = 1;
/** Longer than any stored value, so a look-up that is cut off here still sorts where it should. */
const LONGEST_PROBE_BYTES = 4096;

function appendEscaped(cell: Cell, source: Uint8Array): void {
  const bytes = cell.bytes;
  const length = Math.min(source.length, LONGEST_PROBE_BYTES);
  let at = cell.length;
  for (let i = 0; i < length; i++) {
    if (source[i] <= ESCAPE) bytes[at++] = ESCAPE;
    bytes[at++] = source[i] <= ESCAPE ? source[i] + 1 : source[i];
  }
  cell.length = at;
}

function unescaped(bytes: Buffer, start: number, end: number): Buffer {
  const result = Buffer.allocUnsafe(end - start);
  let length = 0;
  for (let at = start; at < end; at++) result[length++] = bytes[at] === ESCAPE ? bytes[++at] - 1 : bytes[at];
  return result.subarray(0, length);
}

function terminatorAfter(bytes: Buffer, start: number, end: number): number {
  let at = start;
  while (at < end && bytes[at] !== TERMINATOR) at++;
  return at;
}

export class StringCodec implements ValueCodec {
  readonly kind = "strings";
  readonly expected: string = "a string without a lone surrogate";

  accepts(value: unknown): value is string {
    return typeof value === "string" && value.isWellFormed();
  }

  append(cell: Cell, value: IndexValue): void {
    this.appendPrefix(cell, value as string);
    cell.bytes[cell.length++] = TERMINATOR;
  }

  /** The bytes that the stored form of every string starting with `text` starts with. */
  appendPrefix(cell: Cell, text: string): Cell {
    const bytes = cell.bytes;
    const start = cell.length;
    const length = Math.min(text.length, LONGEST_PROBE_BYTES);
    for (let i = 0; i < length; i++) {
      const code = text.charCodeAt(i);
      if (code <= ESCAPE || code >= 0x80) {
        appendEscaped(cell, Buffer.from(text.slice(0, length + 1)));
        return cell;
      }
      bytes[start + i] = code;
    }
    cell.length = start + length;
    return cell;
  }

  read(run: CellRun, start: number, end: number): IndexEntry {
    const bytes = run.bytes;
    let at = start;
    while (bytes[at] > ESCAPE && bytes[at] < 0x80) at++;
    if (bytes[at] === TERMINATOR) {
      return { lr: readId(bytes, at + 1), value: run.text.slice(start - run.start, at - run.start) };
    }
    at = terminatorAfter(bytes, at, end);
    return { lr: readId(bytes, at + 1), value: unescaped(bytes, start, at).toString() };
  }
}

/** Sorts by the folded string. The original spelling, if it differs, follows the id as the cell's payload. */
export class FoldedStringCodec extends StringCodec {
  constructor(private readonly folding: Folding) {
    super();
  }

  override appendPrefix(cell: Cell, text: string): Cell {
    return super.appendPrefix(cell, foldText(text, this.folding));
  }

  appendSpelling(cell: Cell, text: string): void {
    if (foldText(text, this.folding) !== text) cell.length += cell.bytes.write(text, cell.length);
  }

  override read(run: CellRun, start: number, end: number): IndexEntry {
    const idStart = terminatorAfter(run.bytes, start, end) + 1;
    const spellingStart = idEnd(run.bytes, idStart);
    if (spellingStart >= end) return super.read(run, start, end);
    return { lr: readId(run.bytes, idStart), value: run.bytes.toString("utf8", spellingStart, end) };
  }
}

export class BytesCodec implements ValueCodec {
  readonly expected = "a base64 string, with its padding";

  accepts(value: unknown): value is string {
    return typeof value === "string" && decodeBase64(value) !== undefined;
  }

  append(cell: Cell, value: IndexValue): void {
    appendEscaped(cell, Buffer.from(value as string, "base64"));
    cell.bytes[cell.length++] = TERMINATOR;
  }

  read({ bytes }: CellRun, start: number, end: number): IndexEntry {
    const terminator = terminatorAfter(bytes, start, end);
    return { lr: readId(bytes, terminator + 1), value: unescaped(bytes, start, terminator).toString("base64") };
  }
}
