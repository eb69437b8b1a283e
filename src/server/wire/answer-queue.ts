import { ProtocolError } from "../../../protocol/errors.ts";
import { byteLengthOf, type Json, JsonBytes } from "./json-bytes.ts";
import { resultTooLarge } from "./message-budget.ts";
import { jsonOfId, keyOfId, type RequestId } from "./request-id.ts";
import { stringified } from "./result.ts";

export interface Outcome {
  result?: unknown;
  error?: unknown;
}

/** The answers to one JSON-RPC batch array, which go out as one message. */
export interface BatchAnswer {
  /** Lacks the closing bracket. */
  json: JsonBytes;
  bytes: number;
  /** How many of its elements have yet to be answered. */
  remaining: number;
  onSent: (() => void)[];
}

interface Slot {
  /** Undefined when the caller wants no answer. */
  id: RequestId | undefined;
  batch: BatchAnswer | undefined;
  requestBytes: number;
  /** It is in a batch array, where its answer can be crowded out after it has changed something. */
  hasEffect: boolean;
  outcome: Outcome | undefined;
  onSent: (() => void) | undefined;
}

/** Numbers the requests in flight, and sends their answers in that order. Callers' own ids may then even repeat. */
export class AnswerQueue {
  /** The size of the requests in flight. */
  requestBytes = 0;
  /** Not a Map, whose discarded tables would keep answered requests alive until a full garbage collection. */
  private readonly slots: Slot[] = [];
  private oldest = 1;

  constructor(
    private readonly maxMessageBytes: number,
    private readonly send: (json: Json) => void,
  ) {}

  get size(): number {
    return this.slots.length;
  }

  get nextNumber(): number {
    return this.oldest + this.slots.length;
  }

  add(id: RequestId | undefined, batch: BatchAnswer | undefined, requestBytes: number, hasEffect: boolean): number {
    this.slots.push({ id, batch, requestBytes, hasEffect, outcome: undefined, onSent: undefined });
    this.requestBytes += requestBytes;
    return this.nextNumber - 1;
  }

  /** The bytes that are left for the next result in a batch array's message. */
  roomFor(id: RequestId, batch: BatchAnswer): number {
    return this.maxMessageBytes - batch.bytes - 2 - headOf(id).length - RESULT_FRAME_BYTES;
  }

  /** The number of the unanswered request whose id has this key. */
  numberOf(key: unknown): number | undefined {
    const position = this.slots.findIndex(({ id, outcome }) => id !== undefined && !outcome && keyOfId(id) === key);
    return position < 0 ? undefined : this.oldest + position;
  }

  /** Calls back once the message with the answer to this unsettled request has gone out. */
  whenSent(number: number, onSent: () => void): void {
    const slot = this.slots[number - this.oldest];
    if (slot.batch) slot.batch.onSent.push(onSent);
    else slot.onSent = onSent;
  }

  settle(number: number, outcome: Outcome): void {
    const { slots } = this;
    const settled = slots[number - this.oldest];
    if (settled) settled.outcome = outcome;
    for (let slot = slots.at(0); slot?.outcome; slot = slots.at(0)) {
      slots.shift();
      this.oldest++;
      this.requestBytes -= slot.requestBytes;
      this.emit(slot, slot.outcome);
    }
  }

  private emit(slot: Slot, outcome: Outcome): void {
    const { id, batch } = slot;
    if (!batch) {
      if (id !== undefined) this.send(serialize(slot, outcome, this.maxMessageBytes));
      slot.onSent?.();
      return;
    }
    if (id !== undefined) {
      const json = serialize(slot, outcome, this.maxMessageBytes - batch.bytes - 2);
      batch.json.append(batch.bytes === 0 ? "[" : ",", json);
      batch.bytes += byteLengthOf(json) + 1;
    }
    if (--batch.remaining > 0) return;
    if (batch.bytes > 0) this.send(batch.json.append("]"));
    for (const onSent of batch.onSent) onSent();
  }
}

const RESULT_FRAME_BYTES = '"result":}'.length;
/** An error in its place would be no shorter. */
const ALWAYS_SENT_BYTES = 256;

function headOf(id: RequestId): string {
  return `{"jsonrpc":"2.0","id":${jsonOfId(id)},`;
}

function serialize({ id, hasEffect }: Slot, { result, error }: Outcome, roomBytes: number): Json {
  const head = headOf(id ?? null);
  if (error !== undefined) return `${head}"error":${JSON.stringify(error)}}`;
  const body = stringified(result);
  if (!fits(body, roomBytes - head.length - RESULT_FRAME_BYTES)) {
    return `${head}"error":${JSON.stringify((hasEffect ? answerCrowdedOut() : resultTooLarge()).toJson())}}`;
  }
  return typeof body === "string" ? `${head}"result":${body}}` : new JsonBytes().append(head, '"result":', body, "}");
}

function fits(json: Json, roomBytes: number): boolean {
  if (typeof json === "string" && 3 * json.length <= roomBytes) return true;
  return byteLengthOf(json) <= Math.max(roomBytes, ALWAYS_SENT_BYTES);
}

function answerCrowdedOut(): ProtocolError {
  const message = "The call ran, but the batch array's message had no room left for its answer. Read to find out.";
  return new ProtocolError("OutcomeUnknown", message);
}
