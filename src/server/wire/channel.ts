import type { Readable, Writable } from "node:stream";
import { ProtocolError } from "../../../protocol/errors.ts";
import { limits, MEBIBYTE } from "../../../protocol/limits.ts";
import { type MethodName, methods } from "../../../protocol/methods.ts";
import { AnswerQueue, type BatchAnswer, type Outcome } from "./answer-queue.ts";
import { asIncoming, CANCEL, decodeFrame, type Incoming, invalidRequest, keyToCancel } from "./decode.ts";
import { Dispatcher, type RequestListener } from "./dispatcher.ts";
import { type Frame, FrameReader, Refusal } from "./frame-reader.ts";
import { JsonBytes } from "./json-bytes.ts";
import { Output } from "./output.ts";
import { ReadAhead } from "./read-ahead.ts";
import { keyOfId } from "./request-id.ts";

const MAX_BATCH_LENGTH = 100_000;
/** How long an oversized message may stall before it is refused without its id. */
const ID_WAIT_MS = 500;
/** In a batch array these are told how much room is left, so that they can fail before they change anything. */
const NEED_TO_KNOW_ROOM = new Set<unknown>(["cursor/fetch", "cursor/fetchColumns", "store/batch"]);
const TRANSACTION_CONTROL = new Set<unknown>(["transaction/begin", "transaction/commit", "transaction/rollback"]);
/** Messages that get a quick refusal never reach a session, which is what gives way to other connections. */
const MESSAGES_BETWEEN_PAUSES = 1024;
/** Checking a message takes up to as long as parsing it, so others get a turn between the two. */
const PAUSE_AFTER_PARSING_BYTES = MEBIBYTE;

export interface ChannelLimits {
  messageBytes: number;
  requestsInFlight: number;
  bytesInFlight: number;
}

const CLIENT_LIMITS: ChannelLimits = {
  messageBytes: limits.messageBytes,
  requestsInFlight: 2048,
  bytesInFlight: 4 * MEBIBYTE,
};

export interface ChannelListener extends RequestListener {
  /** The input has ended, and everything in it has been answered. */
  onEnd(): void;
  /** Nobody reads the output any more. */
  onBroken(): void;
}

/**
 * One client's byte streams, joined to a vscode-jsonrpc connection. It adds what the stock reader and writer lack:
 * both framings, limits, batch arrays, an answer to every bad message, answers in order, and back-pressure.
 */
export class Channel {
  readonly output: Output;
  private readonly reader: FrameReader;
  private readonly readAhead: ReadAhead;
  /** The keys of ids whose cancellation was found ahead of their request's turn. */
  private readonly cancelledAhead = new Set<unknown>();
  private readonly dispatcher: Dispatcher;
  private readonly answers: AnswerQueue;
  private batch: { elements: unknown[]; answer: BatchAnswer; bytes: number } | undefined;
  /** A long message that was parsed before a pause. */
  private parsed: { message: unknown; bytes: number } | undefined;
  private inputState: "open" | "ended" | "done" = "open";
  private hasReportedEnd = false;
  private isStalled = false;
  private isAwaitingReader = false;
  private isPausing = false;
  private messagesSincePause = 0;
  private idTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly input: Readable,
    output: Writable,
    private readonly listener: ChannelListener,
    private readonly bounds: ChannelLimits = CLIENT_LIMITS,
  ) {
    this.reader = new FrameReader(bounds.messageBytes);
    this.answers = new AnswerQueue(bounds.messageBytes, (json) => this.output.send(json, this.reader.framing));
    this.readAhead = new ReadAhead(this.reader);
    this.output = new Output(output, () => listener.onBroken());
    this.dispatcher = new Dispatcher(listener, (number, outcome) => this.settle(number, outcome));

    const end = (): void => {
      if (this.inputState === "open") this.inputState = "ended";
      this.pump();
    };
    input
      .on("data", (chunk: Buffer) => this.receive(chunk))
      .on("end", end)
      .on("error", end);
  }

  get isLineFramed(): boolean {
    return this.reader.framing === "lines";
  }

  /**
   * `number` is the one that the listener got with a request that it has yet to settle. Before the listener sees the
   * first request that began to arrive after that answer left, `then` is told its number. A later call replaces this.
   */
  whenAnswered(number: number, then: (nextNumber: number) => void): void {
    this.answers.whenSent(number, () => {
      this.readAhead.findCancellations(this.cancelAhead);
      this.readAhead.markEnd(() => then(this.answers.nextNumber));
    });
  }

  notify(method: string, params: unknown): void {
    this.output.send(JSON.stringify({ jsonrpc: "2.0", method, params }), this.reader.framing);
  }

  /** Takes no more requests. `onEnd` follows once those already taken are answered. */
  stopReading(): void {
    this.inputState = "done";
    this.reportEnd();
  }

  private receive(chunk: Buffer): void {
    if (this.inputState === "done") return;
    this.reader.push(chunk);
    this.pump();
    if (this.readAhead.isFull) this.input.pause();
  }

  private settle(number: number, outcome: Outcome): void {
    this.answers.settle(number, outcome);
    const hasRoomAgain = this.isStalled && this.answers.size <= this.bounds.requestsInFlight / 2;
    if (hasRoomAgain || this.inputState === "done") this.pump();
  }

  private pump(): void {
    while (this.inputState !== "done" && !this.mustStall()) {
      if (this.batch) {
        const { elements, answer, bytes } = this.batch;
        const isLast = elements.length === 1;
        if (isLast) this.batch = undefined;
        this.accept(elements.pop(), answer, isLast ? bytes : 0);
        continue;
      }
      if (this.parsed) {
        const { message, bytes } = this.parsed;
        this.parsed = undefined;
        this.acceptMessage(message, bytes);
        continue;
      }
      const frame = this.readAhead.next() ?? (this.inputState === "ended" ? this.reader.finish() : undefined);
      if (frame) this.acceptFrame(frame);
      else if (this.inputState === "ended") this.inputState = "done";
      else break;
    }
    if (this.isStalled && this.inputState !== "done") this.readAhead.findCancellations(this.cancelAhead);
    if (this.input.isPaused() && !this.readAhead.isFull) this.input.resume();
    if (this.reader.owesRefusal) this.refuseUnlessMoreComes();
    this.reportEnd();
  }

  private mustStall(): boolean {
    const { answers, output, bounds } = this;
    const isFull = answers.size >= bounds.requestsInFlight || answers.requestBytes > bounds.bytesInFlight;
    const awaitsRoom = answers.size > 0 && NEED_TO_KNOW_ROOM.has((this.batch?.elements.at(-1) as Incoming)?.method);
    this.isStalled = isFull || awaitsRoom || output.isCongested;
    // With requests in flight, their answers pump again.
    if (this.isStalled && answers.size === 0 && !this.isAwaitingReader) this.pumpOnceRead();
    return this.isStalled || this.isPausing;
  }

  private async pumpOnceRead(): Promise<void> {
    this.isAwaitingReader = true;
    await this.output.uncongested();
    this.isAwaitingReader = false;
    this.pump();
  }

  private pause(): void {
    this.isPausing = true;
    // The first of these can come before the event loop has looked for input again.
    setImmediate(setImmediate, () => {
      this.isPausing = false;
      this.messagesSincePause = 0;
      this.pump();
    });
  }

  private reportEnd(): void {
    if (this.inputState !== "done" || this.answers.size > 0 || this.hasReportedEnd) return;
    this.hasReportedEnd = true;
    this.listener.onEnd();
  }

  private refuseUnlessMoreComes(): void {
    clearTimeout(this.idTimer);
    const timer = setTimeout(() => {
      // Timers run before reads, and it may be this process that stalled.
      setImmediate(() => {
        const refusal = this.idTimer === timer && !this.input.isPaused() && this.reader.refuseOversized();
        if (!refusal) return;
        this.readAhead.add(refusal);
        this.pump();
      });
    }, ID_WAIT_MS);
    this.idTimer = timer;
  }

  private acceptFrame(frame: Frame): void {
    const message = frame instanceof Refusal ? frame : decodeFrame(frame);
    const bytes = frame instanceof Refusal ? 0 : frame.length;
    if (bytes <= PAUSE_AFTER_PARSING_BYTES) {
      this.acceptMessage(message, bytes);
      return;
    }
    this.parsed = { message, bytes };
    this.pause();
  }

  private acceptMessage(message: unknown, bytes: number): void {
    if (!Array.isArray(message)) {
      this.accept(message, undefined, bytes);
    } else if (message.length === 0) {
      this.accept(invalidRequest("array must not be empty", null), undefined, 0);
    } else if (message.length > MAX_BATCH_LENGTH) {
      const text = `A batch array is over the batch limit of ${MAX_BATCH_LENGTH} requests. Send it in parts.`;
      // The calls that follow count on the transaction that the array would have begun or ended.
      const method = message.findLast((element) => TRANSACTION_CONTROL.has(element?.method))?.method;
      this.accept(
        new Refusal(new ProtocolError("LimitExceeded", text, { limit: "batch" }), null, method),
        undefined,
        0,
      );
    } else {
      const answer = { json: new JsonBytes(), bytes: 0, remaining: message.length, onSent: [] };
      this.batch = { elements: message.reverse(), answer, bytes };
    }
  }

  private accept(message: unknown, batch: BatchAnswer | undefined, bytes: number): void {
    if (++this.messagesSincePause === MESSAGES_BETWEEN_PAUSES) this.pause();
    const incoming = asIncoming(message);
    const number = this.answers.add(incoming?.id, batch, bytes, batch !== undefined && hasEffect(incoming?.method));
    if (incoming instanceof Refusal) {
      if (incoming.method === undefined) this.answers.settle(number, { error: incoming.error.toJson() });
      else this.dispatcher.request(number, incoming.method, incoming.error);
    } else if (incoming === undefined || (incoming.method === CANCEL && incoming.id === undefined)) {
      if (incoming) {
        this.cancelledAhead.delete(keyToCancel(incoming));
        this.dispatcher.cancel(this.answers.numberOf(keyToCancel(incoming)));
      }
      this.answers.settle(number, { result: null });
    } else {
      const { id, method, params } = incoming;
      const needsRoom = batch && id !== undefined && NEED_TO_KNOW_ROOM.has(method);
      this.dispatcher.request(number, method, params, needsRoom ? this.answers.roomFor(id, batch) : undefined);
      if (this.cancelledAhead.size > 0 && id !== undefined && this.cancelledAhead.has(keyOfId(id)))
        this.dispatcher.cancel(number);
    }
  }

  private readonly cancelAhead = (key: unknown): void => {
    const number = this.answers.numberOf(key);
    if (number !== undefined) this.dispatcher.cancel(number);
    else this.cancelledAhead.add(key);
  };
}

function hasEffect(method = ""): boolean {
  return Object.hasOwn(methods, method) && methods[method as MethodName].effect !== "read";
}
