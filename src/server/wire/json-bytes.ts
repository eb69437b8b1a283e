import { encodeText } from "../../files/values/byte-strings.ts";

/** Touching a new buffer's pages costs more than filling them, so a usual result never becomes one. */
const MAX_TAIL_BYTES = 64 * 1024;

export type Json = string | JsonBytes;
/** A string here is a byte string, to be written as latin1. */
export type Piece = Buffer | string;

/** JSON text as UTF-8. All but a short tail of it is kept off the JavaScript heap. */
export class JsonBytes {
  byteLength = 0;
  private readonly buffers: Buffer[] = [];
  private tail = "";

  get pieces(): Piece[] {
    return this.tail === "" ? this.buffers : [...this.buffers, this.tail];
  }

  append(...parts: (Json | Buffer)[]): this {
    for (const part of parts) {
      if (typeof part === "string") this.write(part);
      else if (part instanceof JsonBytes) for (const piece of part.pieces) this.addPiece(piece);
      else this.addPiece(part);
    }
    return this;
  }

  write(text: string): void {
    this.addPiece(text.length < MAX_TAIL_BYTES ? encodeText(text) : Buffer.from(text));
  }

  /** A buffer must not change afterwards. */
  addPiece(piece: Piece): void {
    this.byteLength += piece.length;
    if (typeof piece === "string") {
      this.tail += piece;
      if (this.tail.length >= MAX_TAIL_BYTES) this.closeTail();
    } else {
      this.closeTail();
      this.buffers.push(piece);
    }
  }

  toBuffer(): Buffer {
    this.closeTail();
    return this.buffers.length === 1 ? this.buffers[0] : Buffer.concat(this.buffers);
  }

  private closeTail(): void {
    if (this.tail !== "") this.buffers.push(Buffer.from(this.tail, "latin1"));
    this.tail = "";
  }
}

export function byteLengthOf(json: Json): number {
  return typeof json === "string" ? Buffer.byteLength(json) : json.byteLength;
}
