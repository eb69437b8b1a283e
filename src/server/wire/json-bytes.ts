const SLAB_BYTES = 128 * 1024;
/** A longer piece is kept by reference. */
const MAX_COPIED_PIECE_BYTES = 1024;
/** Calling into Node to write a string costs more than writing one this short by hand. */
const MAX_HAND_WRITTEN_LENGTH = 24;
const MAX_BYTES_PER_CODE_UNIT = 3;

// All instances write into one slab, because allocating a buffer costs more than filling it with a usual result.
// No byte is written twice: a full slab is left to the garbage collector.
let slab = Buffer.alloc(0);
let slabEnd = 0;

export type Json = string | JsonBytes;

/** JSON text that is kept off the JavaScript heap. */
export class JsonBytes {
  byteLength = 0;
  private readonly closed: Buffer[] = [];
  /** The part of a slab that it wrote last. It grows for as long as no other instance writes. */
  private runSlab = slab;
  private runStart = slabEnd;
  private runEnd = slabEnd;

  get pieces(): readonly Buffer[] {
    this.closeRun();
    return this.closed;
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
    if (MAX_BYTES_PER_CODE_UNIT * text.length > SLAB_BYTES) {
      this.addPiece(Buffer.from(text));
      return;
    }
    this.reserve(MAX_BYTES_PER_CODE_UNIT * text.length);
    this.advance(writeShortAscii(text) ? text.length : slab.write(text, slabEnd));
  }

  copy(bytes: Buffer, start: number, end: number): void {
    if (end - start > SLAB_BYTES) {
      this.addPiece(Buffer.from(bytes.subarray(start, end)));
      return;
    }
    this.reserve(end - start);
    this.advance(bytes.copy(slab, slabEnd, start, end));
  }

  toBuffer(): Buffer {
    const { pieces } = this;
    return pieces.length === 1 ? pieces[0] : Buffer.concat(pieces);
  }

  private addPiece(piece: Buffer): void {
    if (piece.length <= MAX_COPIED_PIECE_BYTES) {
      this.copy(piece, 0, piece.length);
      return;
    }
    this.closeRun();
    this.closed.push(piece);
    this.byteLength += piece.length;
  }

  private reserve(bytes: number): void {
    if (slabEnd + bytes > slab.length) {
      slab = Buffer.allocUnsafeSlow(SLAB_BYTES);
      slabEnd = 0;
    }
    if (this.runSlab === slab && this.runEnd === slabEnd) return;
    this.closeRun();
    this.runSlab = slab;
    this.runStart = this.runEnd = slabEnd;
  }

  private advance(bytes: number): void {
    slabEnd += bytes;
    this.runEnd = slabEnd;
    this.byteLength += bytes;
  }

  private closeRun(): void {
    if (this.runEnd > this.runStart) this.closed.push(this.runSlab.subarray(this.runStart, this.runEnd));
    this.runStart = this.runEnd;
  }
}

function writeShortAscii(text: string): boolean {
  if (text.length > MAX_HAND_WRITTEN_LENGTH) return false;
  const target = slab;
  const start = slabEnd;
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    if (unit > 0x7f) return false;
    target[start + i] = unit;
  }
  return true;
}

export function byteLengthOf(json: Json): number {
  return typeof json === "string" ? Buffer.byteLength(json) : json.byteLength;
}
