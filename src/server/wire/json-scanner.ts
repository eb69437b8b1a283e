import { isAscii } from "node:buffer";
import { BACKSLASH, BRACE_BIT, CLOSE_BRACE, COLON, COMMA, OPEN_BRACE, QUOTE } from "../../files/values/punctuation.ts";
import { fitsInHeap, MAX_HEAP_BYTES_PER_BYTE } from "../../files/work/heap.ts";
import { numericId, type RequestId } from "./request-id.ts";

export const HEAP_BYTES_PER_CONTAINER = 80;
const HEAP_BYTES_PER_SLOT = 8;
/** When no two objects have the same keys. */
const HEAP_BYTES_PER_MEMBER = 96;
/** A string or a fraction also needs a box, and takes four bytes of JSON or more. */
const HEAP_BYTES_PER_BOX = 16;

const MAX_OUTLINE_BYTES = 4096;
const ID_MEMBER = /[{,]\s*"id"\s*:\s*(-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?|"(?:[^"\\]|\\.)*")\s*[,}]/;
const METHOD_MEMBER = /[{,]\s*"method"\s*:\s*"([^"]*)"/;

/** Measures JSON that may be too big or too deep to parse, and finds the id under which to refuse it. */
export class JsonScanner {
  maxDepth = 0;
  private length = 0;
  private containers = 0;
  private commas = 0;
  private members = 0;
  private depth = 0;
  private isInString = false;
  private isEscaped = false;
  /** The message without what is nested in its members. */
  private readonly outline: number[] = [];

  get id(): RequestId {
    const literal = ID_MEMBER.exec(Buffer.from(this.outline).toString())?.[1];
    if (literal === undefined) return null;
    try {
      return literal.startsWith('"') ? JSON.parse(literal) : numericId(literal);
    } catch {
      return null;
    }
  }

  get method(): string | undefined {
    return METHOD_MEMBER.exec(Buffer.from(this.outline).toString())?.[1].replaceAll("\\/", "/");
  }

  /** The most that the parsed values take, without the characters of their strings. */
  get heapBytesOfValues(): number {
    return (
      HEAP_BYTES_PER_MEMBER * this.members +
      HEAP_BYTES_PER_CONTAINER * this.containers +
      HEAP_BYTES_PER_SLOT * this.commas +
      HEAP_BYTES_PER_BOX * Math.min(this.commas, this.length / 4)
    );
  }

  feed(bytes: Uint8Array): void {
    this.length += bytes.length;
    for (let at = 0; at < bytes.length; at++) {
      const byte = bytes[at];
      if (this.depth <= 1 && this.outline.length < MAX_OUTLINE_BYTES) this.outline.push(byte);
      if (this.isInString) {
        this.isInString = this.isEscaped || byte !== QUOTE;
        this.isEscaped = !this.isEscaped && byte === BACKSLASH;
      } else if (byte === QUOTE) {
        this.isInString = true;
      } else if (byte === COMMA) {
        this.commas++;
      } else if (byte === COLON) {
        this.members++;
      } else if ((byte | BRACE_BIT) === OPEN_BRACE) {
        this.containers++;
        this.maxDepth = Math.max(this.maxDepth, ++this.depth);
      } else if ((byte | BRACE_BIT) === CLOSE_BRACE) {
        this.depth--;
      }
    }
  }
}

/** Undefined if the heap has room to parse `json`. If not, the scanner that found so. */
export function scanIfOverHeap(json: Buffer): JsonScanner | undefined {
  if (fitsInHeap(MAX_HEAP_BYTES_PER_BYTE * json.length)) return undefined;
  const scanner = new JsonScanner();
  scanner.feed(json);
  // The text and the strings parsed from it are both there. One wide character doubles the size of a whole string.
  const textCopies = !isAscii(json) ? 4 : json.includes("\\u") ? 3 : 2;
  return fitsInHeap(textCopies * json.length + scanner.heapBytesOfValues) ? undefined : scanner;
}
