import { ProtocolError } from "../../../protocol/errors.ts";
import { limits, MEBIBYTE } from "../../../protocol/limits.ts";
import { JsonScanner } from "./json-scanner.ts";
import type { RequestId } from "./request-id.ts";

/** Input that cannot be handled, and the id to say so under. */
export class Refusal {
  constructor(
    readonly error: ProtocolError,
    readonly id: RequestId = null,
    readonly method?: string,
  ) {}
}

export type Frame = Buffer | Refusal;

const LINE_FEED = 0x0a;
const IGNORED_AT_START = new Set([0xef, 0xbb, 0xbf, 0x20, 0x09, 0x0d, LINE_FEED]);
const MAX_HEADER_BYTES = 8192;
const USUAL_HEADER = Buffer.from("Content-Length: ");
const BLANK_LINE_AFTER = 0x0d0a0d0a;
/** The value is trimmed afterwards: a pattern for that would take cubic time on a line of spaces. */
const HEADER_LINE = /^\s*([\w-]+)\s*:(.*)$/s;
/** Valid JSON cannot hold this, because a string cannot hold a line break. So it marks the next message. */
const NEXT_HEADER = /content-length[ \t]{0,16}:[ \t]{0,16}\d{1,20}[ \t]{0,16}\r?\n/i;
const NEXT_HEADER_MAX_BYTES = 96;
const EMPTY = Buffer.alloc(0);

/** Cuts a byte stream into messages, in linear time and bounded memory, and finds its way again after bad input. */
export class FrameReader {
  /** Undefined until the first byte that tells. */
  framing: "headers" | "lines" | undefined;
  bufferedBytes = 0;
  private readonly chunks: Buffer[] = [];
  private chunk: Buffer = EMPTY;
  private position = 0;
  /** The start of a line or body that goes on in a later chunk. */
  private partial: Buffer = EMPTY;
  private partialLength = 0;
  private state: "header" | "body" | "skipping" = "header";
  private headerBytes = 0;
  private bodyLength: number | undefined;
  /** Looks for the id of an oversized message while it is skipped. */
  private oversized: JsonScanner | undefined;
  private skippedTail = "";

  constructor(private readonly maxMessageBytes: number = limits.messageBytes) {}

  get owesRefusal(): boolean {
    return this.oversized !== undefined;
  }

  /** Some of a message has arrived that `next` has yet to give. */
  get hasUnread(): boolean {
    if (this.state === "body" || this.headerBytes > 0 || this.owesRefusal) return true;
    const unread = [this.partial.subarray(0, this.partialLength), this.chunk.subarray(this.position), ...this.chunks];
    return !unread.every(isBlank);
  }

  push(chunk: Buffer): void {
    this.chunks.push(chunk);
    this.bufferedBytes += chunk.length;
  }

  /** Undefined when more input is needed. */
  next(): Frame | undefined {
    for (;;) {
      if (this.position === this.chunk.length) {
        const chunk = this.chunks.shift();
        if (!chunk) return undefined;
        this.bufferedBytes -= chunk.length;
        this.chunk = chunk;
        this.position = 0;
      }
      const frame = this.step();
      if (frame) return frame;
    }
  }

  /** What is left at the end of input, once `next` has nothing more. */
  finish(): Frame | undefined {
    if (this.state === "skipping") return this.refuseOversized();
    const rest = this.takePartial(this.position);
    const isCutShort = this.state === "body" || this.bodyLength !== undefined;
    this.startHeader();
    if (isBlank(rest) && !isCutShort) return undefined;
    return this.framing === "lines" ? rest : parseError("The input ended in the middle of a message.");
  }

  /** Stops waiting for the id of an oversized message. */
  refuseOversized(): Refusal | undefined {
    if (!this.oversized) return undefined;
    const { id, method } = this.oversized;
    this.oversized = undefined;
    const message = `The message is over the message limit of ${limits.messageBytes / MEBIBYTE} MiB. Send it in parts.`;
    return new Refusal(new ProtocolError("LimitExceeded", message, { limit: "message" }), id, method);
  }

  private step(): Frame | undefined {
    if (!this.framing) return this.detectFraming();
    if (this.state === "skipping") return this.skip();
    if (this.framing === "lines") return this.readMessageLine();
    return this.state === "body" ? this.readBody(this.bodyLength ?? 0) : this.readHeaderLine();
  }

  private detectFraming(): undefined {
    while (IGNORED_AT_START.has(this.chunk[this.position])) this.position++;
    if (this.position === this.chunk.length) return;
    this.framing = "{[".includes(String.fromCharCode(this.chunk[this.position])) ? "lines" : "headers";
  }

  private readMessageLine(): Frame | undefined {
    const line = this.readLine(this.maxMessageBytes);
    if (line !== "too long") return line && !isBlank(line) ? line : undefined;
    this.startSkipping(new JsonScanner());
    return undefined;
  }

  private readHeaderLine(): Frame | undefined {
    if (this.headerBytes === 0 && this.partialLength === 0 && this.readUsualHeader()) return this.startBody();
    const line = this.readLine(MAX_HEADER_BYTES - this.headerBytes);
    if (line === undefined) return undefined;
    if (line === "too long") {
      this.startSkipping(undefined);
      const message = `A header is over the header limit of ${MAX_HEADER_BYTES} bytes. End it with an empty line.`;
      return new Refusal(new ProtocolError("LimitExceeded", message, { limit: "header" }));
    }
    if (isBlank(line)) return this.headerBytes === 0 ? undefined : this.startBody();

    this.headerBytes += line.length + 1;
    const text = line.toString("latin1");
    const [, name, value] = HEADER_LINE.exec(text) ?? [];
    const isLength = name?.toLowerCase() === "content-length";
    if (isLength && /^\d+$/.test(value.trim())) this.bodyLength = Number(value);
    else if (name === undefined || isLength) return this.refuseHeader(`${text}\n`);
    return undefined;
  }

  /** The header that every common client sends, read without making strings. */
  private readUsualHeader(): boolean {
    const chunk = this.chunk;
    let at = this.position;
    for (let i = 0; i < USUAL_HEADER.length; i++) if (chunk[at++] !== USUAL_HEADER[i]) return false;
    const firstDigit = at;
    let length = 0;
    while (chunk[at] >= 0x30 && chunk[at] <= 0x39) length = length * 10 + chunk[at++] - 0x30;
    if (at === firstDigit || at + 4 > chunk.length || chunk.readUInt32BE(at) !== BLANK_LINE_AFTER) return false;
    this.position = at + 4;
    this.bodyLength = length;
    return true;
  }

  private refuseHeader(line: string): Refusal {
    this.startSkipping(undefined);
    // After a body that was longer than announced, its rest and the next header share this line.
    this.resumeAtHeader(line);
    return parseError(
      "A message must start with a Content-Length header, or the input must be one JSON message a line.",
    );
  }

  private startBody(): Frame | undefined {
    if (this.bodyLength === undefined) return this.refuseHeader("");
    if (this.bodyLength > this.maxMessageBytes) {
      this.startSkipping(new JsonScanner());
      return undefined;
    }
    this.state = "body";
    return this.readBody(this.bodyLength);
  }

  private readBody(length: number): Buffer | undefined {
    const end = this.position + length - this.partialLength;
    if (end > this.chunk.length) {
      this.keepUpTo(this.chunk.length, length);
      return undefined;
    }
    this.startHeader();
    return this.takePartial(end);
  }

  private readLine(maxBytes: number): Buffer | "too long" | undefined {
    const found = this.chunk.indexOf(LINE_FEED, this.position);
    if (this.partialLength + (found < 0 ? this.chunk.length : found) - this.position > maxBytes) return "too long";
    if (found < 0) {
      this.keepUpTo(this.chunk.length, maxBytes);
      return undefined;
    }
    const line = this.takePartial(found);
    this.position++;
    return line;
  }

  private startHeader(): void {
    this.state = "header";
    this.headerBytes = 0;
    this.bodyLength = undefined;
  }

  private startSkipping(oversized: JsonScanner | undefined): void {
    const skipped = this.takePartial(this.position);
    this.startHeader();
    this.state = "skipping";
    this.oversized = oversized;
    this.skippedTail = skipped.toString("latin1", Math.max(0, skipped.length - NEXT_HEADER_MAX_BYTES));
    oversized?.feed(skipped);
  }

  /** Drops input up to the next message. An announced length is not trusted for that, as it may be nonsense. */
  private skip(): Refusal | undefined {
    const { chunk, position } = this;
    let length: number;
    if (this.framing === "lines") {
      length = chunk.subarray(position).indexOf(LINE_FEED) + 1;
      if (length > 0) this.startHeader();
    } else {
      const carried = this.skippedTail.length;
      length = Math.max(0, this.resumeAtHeader(this.skippedTail + chunk.toString("latin1", position)) - carried);
    }
    this.position = length > 0 ? position + length : chunk.length;
    this.oversized?.feed(chunk.subarray(position, this.position));
    return length > 0 || this.oversized?.id !== null ? this.refuseOversized() : undefined;
  }

  /** Goes on from a Content-Length line in skipped text, and answers where that line ends; 0 if there is none. */
  private resumeAtHeader(text: string): number {
    const match = NEXT_HEADER.exec(text);
    this.skippedTail = text.slice(-NEXT_HEADER_MAX_BYTES);
    if (!match) return 0;
    this.state = "header";
    this.headerBytes = match[0].length;
    this.bodyLength = Number(match[0].replace(/\D/g, ""));
    return match.index + match[0].length;
  }

  /** Grows with what has arrived, never with what was announced. */
  private keepUpTo(end: number, maxBytes: number): void {
    const needed = this.partialLength + end - this.position;
    if (needed > this.partial.length) {
      const larger = Buffer.allocUnsafe(Math.max(needed, Math.min(4 * needed, maxBytes)));
      this.partial.copy(larger, 0, 0, this.partialLength);
      this.partial = larger;
    }
    this.partialLength += this.chunk.copy(this.partial, this.partialLength, this.position, end);
    this.position = end;
  }

  private takePartial(end: number): Buffer {
    if (this.partialLength === 0) {
      const whole = this.chunk.subarray(this.position, end);
      this.position = end;
      return whole;
    }
    this.keepUpTo(end, 0);
    const joined = this.partial.subarray(0, this.partialLength);
    this.partial = EMPTY;
    this.partialLength = 0;
    return joined;
  }
}

function isBlank(line: Buffer): boolean {
  return line.every((byte) => byte === 0x20 || byte === 0x09 || byte === 0x0d || byte === LINE_FEED);
}

export function parseError(message: string): Refusal {
  return new Refusal(new ProtocolError("ParseError", message));
}
