import type { Writable } from "node:stream";
import { MEBIBYTE } from "../../../protocol/limits.ts";
import { byteLengthOf, type Json, JsonBytes } from "./json-bytes.ts";

/** Sending part of a long run of answers lets the client work on those while we make the rest. */
const FLUSH_AT_MESSAGES = 64;
const FLUSH_AT_LENGTH = 256 * 1024;
const CONGESTED_BYTES = 4 * MEBIBYTE;

/** Frames outgoing messages, and sends those of one turn of the event loop in one write. */
export class Output {
  isBroken = false;
  private completedWrites = 0;
  /** What waits to be written: these bytes, if there are any, and then this text. */
  private bytes: JsonBytes | undefined;
  private text = "";
  private messageCount = 0;
  private isFlushScheduled = false;
  private waiters: { bytes: number; wake: () => void }[] = [];

  constructor(
    private readonly stream: Writable,
    onBroken: () => void,
  ) {
    const broken = (): void => {
      if (this.isBroken) return;
      this.isBroken = true;
      this.wakeWaiters();
      onBroken();
    };
    stream.on("error", broken).on("close", broken);
  }

  /** The reader is behind, and no more answers should be made for now. */
  get isCongested(): boolean {
    return this.unsentBytes > CONGESTED_BYTES;
  }

  get hasUnsent(): boolean {
    return this.unsentBytes > 0;
  }

  /** Changes whenever the reader takes something. */
  get readerProgress(): string {
    // Only the handle knows how far one large write has got.
    const handle = (this.stream as { _handle?: { writeQueueSize?: number } | null })._handle;
    return `${this.completedWrites} ${handle?.writeQueueSize}`;
  }

  send(json: Json, framing: "headers" | "lines" | undefined): void {
    if (framing !== "lines") this.text += `Content-Length: ${byteLengthOf(json)}\r\n\r\n`;
    if (typeof json === "string") {
      this.text += json;
    } else {
      this.bytes = (this.bytes ?? new JsonBytes()).append(this.text, json);
      this.text = "";
    }
    if (framing === "lines") this.text += "\n";
    const length = this.text.length + (this.bytes?.byteLength ?? 0);
    if (++this.messageCount >= FLUSH_AT_MESSAGES || length >= FLUSH_AT_LENGTH) {
      this.flush();
    } else if (!this.isFlushScheduled) {
      this.isFlushScheduled = true;
      // From inside a microtask, this runs after all the others.
      process.nextTick(this.scheduledFlush);
    }
  }

  uncongested(): Promise<void> {
    return this.unsentAtMost(CONGESTED_BYTES);
  }

  /** Resolves when the OS has everything, or the reader is gone. */
  drained(): Promise<void> {
    this.flush();
    return this.unsentAtMost(0);
  }

  private get unsentBytes(): number {
    return this.isBroken ? 0 : this.stream.writableLength;
  }

  private unsentAtMost(bytes: number): Promise<void> {
    if (this.unsentBytes <= bytes) return Promise.resolve();
    return new Promise((wake) => this.waiters.push({ bytes, wake }));
  }

  private flush(): void {
    const { bytes, text, stream } = this;
    this.bytes = undefined;
    this.text = "";
    this.messageCount = 0;
    if (this.isBroken) return;
    if (bytes) {
      const { pieces } = bytes.append(text);
      if (pieces.length > 1) stream.cork();
      for (const piece of pieces) stream.write(piece, "latin1", this.written);
      if (pieces.length > 1) stream.uncork();
    } else if (text !== "") {
      // A large string would stay on the JavaScript heap until the reader took it.
      stream.write(text.length >= FLUSH_AT_LENGTH ? Buffer.from(text) : text, this.written);
    }
  }

  private readonly scheduledFlush = (): void => {
    this.isFlushScheduled = false;
    this.flush();
  };

  private readonly written = (): void => {
    this.completedWrites++;
    if (this.waiters.length > 0) this.wakeWaiters();
  };

  private wakeWaiters(): void {
    const unsent = this.unsentBytes;
    const ready = this.waiters.filter((waiter) => unsent <= waiter.bytes);
    this.waiters = this.waiters.filter((waiter) => unsent > waiter.bytes);
    for (const waiter of ready) waiter.wake();
  }
}
