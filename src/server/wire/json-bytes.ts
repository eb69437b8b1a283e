import { viewOf } from "../../storage/format.ts";

const SCRATCH_BYTES = 64 * 1024;
/** Calling into Node costs more than writing a string, or copying bytes, this short by hand. */
const MAX_HAND_WRITTEN_LENGTH = 24;
const MAX_HAND_COPIED_BYTES = 512;
const MAX_BYTES_PER_CODE_UNIT = 3;
const MAX_INTEGER_DIGITS = 16;

// Touching a new buffer's pages costs more than filling them, so all instances write into this one in turns.
const scratch = Buffer.allocUnsafeSlow(SCRATCH_BYTES);
const scratchView = viewOf(scratch);
let scratchLength = 0;
let scratchUser: JsonBytes | undefined;
/** Records come from the cache, which is one buffer. */
let source: { bytes: Buffer; view: DataView } = { bytes: scratch, view: scratchView };

export type Json = string | JsonBytes;
/** A string here has one character for each byte, and is to be written as latin1. */
export type Piece = Buffer | string;

/** JSON text as UTF-8. All but a short end of it is kept off the JavaScript heap. */
export class JsonBytes {
  byteLength = 0;
  /** The text is these buffers, then `tail`, then what is in the scratch buffer if this is its user. */
  private readonly buffers: Buffer[] = [];
  private tail = "";

  get pieces(): Piece[] {
    this.leaveScratch();
    return this.tail === "" ? this.buffers : [...this.buffers, this.tail];
  }

  /** A buffer must not change afterwards. */
  append(...parts: (Json | Buffer)[]): this {
    for (const part of parts) {
      if (typeof part === "string") this.write(part);
      else if (part instanceof JsonBytes) for (const piece of part.pieces) this.addPiece(piece);
      else this.addPiece(part);
    }
    return this;
  }

  write(text: string): void {
    if (MAX_BYTES_PER_CODE_UNIT * text.length > SCRATCH_BYTES) {
      this.addPiece(Buffer.from(text));
      return;
    }
    const at = this.reserve(MAX_BYTES_PER_CODE_UNIT * text.length);
    this.advance(writeShortAscii(text, at) ? text.length : scratch.write(text, at));
  }

  /** For a safe integer that is not negative. */
  writeInteger(value: number): void {
    const at = this.reserve(MAX_INTEGER_DIGITS);
    let digits = 1;
    for (let bound = 10; bound <= value; bound *= 10) digits++;
    for (let i = digits - 1, rest = value; i >= 0; i--) {
      const higher = Math.floor(rest / 10);
      scratch[at + i] = 0x30 + (rest - 10 * higher);
      rest = higher;
    }
    this.advance(digits);
  }

  /** The bytes must be UTF-8. */
  copy(bytes: Buffer, start: number, end: number): void {
    if (end - start > SCRATCH_BYTES) {
      this.addPiece(Buffer.from(bytes.subarray(start, end)));
      return;
    }
    const at = this.reserve(end - start);
    if (end - start > MAX_HAND_COPIED_BYTES) bytes.copy(scratch, at, start, end);
    else copyShortText(bytes, start, end, at);
    this.advance(end - start);
  }

  toBuffer(): Buffer {
    this.leaveScratch();
    this.closeTail();
    return this.buffers.length === 1 ? this.buffers[0] : Buffer.concat(this.buffers);
  }

  private addPiece(piece: Piece): void {
    this.leaveScratch();
    this.byteLength += piece.length;
    if (typeof piece === "string") {
      this.addToTail(piece);
    } else {
      this.closeTail();
      this.buffers.push(piece);
    }
  }

  private addToTail(bytes: string): void {
    this.tail += bytes;
    if (this.tail.length >= SCRATCH_BYTES) this.closeTail();
  }

  private closeTail(): void {
    if (this.tail !== "") this.buffers.push(Buffer.from(this.tail, "latin1"));
    this.tail = "";
  }

  /** Where in the scratch buffer to write. */
  private reserve(bytes: number): number {
    if (scratchUser !== this || scratchLength + bytes > SCRATCH_BYTES) {
      scratchUser?.leaveScratch();
      scratchUser = this;
    }
    return scratchLength;
  }

  private advance(bytes: number): void {
    scratchLength += bytes;
    this.byteLength += bytes;
  }

  private leaveScratch(): void {
    if (scratchUser !== this) return;
    this.addToTail(scratch.toString("latin1", 0, scratchLength));
    scratchUser = undefined;
    scratchLength = 0;
  }
}

function writeShortAscii(text: string, at: number): boolean {
  if (text.length > MAX_HAND_WRITTEN_LENGTH) return false;
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    if (unit > 0x7f) return false;
    scratch[at + i] = unit;
  }
  return true;
}

/** Eight bytes at a time. Only a NaN could change on the way, and no eight bytes of UTF-8 are one. */
function copyShortText(bytes: Buffer, start: number, end: number, at: number): void {
  if (source.bytes !== bytes) source = { bytes, view: viewOf(bytes) };
  const { view } = source;
  let from = start;
  let to = at;
  for (; from + 8 <= end; from += 8, to += 8) scratchView.setFloat64(to, view.getFloat64(from, true), true);
  while (from < end) scratch[to++] = bytes[from++];
}

export function byteLengthOf(json: Json): number {
  return typeof json === "string" ? Buffer.byteLength(json) : json.byteLength;
}
