import { ProtocolError } from "../../../protocol/errors.ts";
import { limits, MEBIBYTE } from "../../../protocol/limits.ts";
import { fitsInHeap } from "../../files/work/heap.ts";
import type { ResultBudget } from "../../files/work/result-budget.ts";
import { HEAP_BYTES_PER_CONTAINER } from "./json-scanner.ts";

/** Leaves room for what surrounds a result in its message. */
const MAX_RESULT_BYTES = limits.messageBytes - 1024;
/** A smaller result is quick and safe to stringify in one piece, though JSON may spell it six times as long. */
const LARGE_RESULT_BYTES = MEBIBYTE / 4;
/** Text takes up to two bytes a character, and a record is there once more while it is read. */
const COPIES_IN_HEAP = 3;
const ADVICE = "Page through it with offset and limit or a cursor, or ask for fewer records at a time.";

export function resultTooLarge(): ProtocolError {
  const message = `The result is too big for one message (${limits.messageBytes / MEBIBYTE} MiB). ${ADVICE}`;
  return new ProtocolError("LimitExceeded", message, { limit: "message" });
}

export function resultOverHeap(): ProtocolError {
  const message = `The result is too big for the daemon's heap limit. ${ADVICE}`;
  return new ProtocolError("LimitExceeded", message, { limit: "heap" });
}

/** Stops a result that will not fit in a message, or in the heap, while it is still being built. */
export class MessageBudget implements ResultBudget {
  /** A low estimate of the result's JSON. */
  spentBytes = 0;
  private settledBytes = 0;
  private heapBytes = 0;
  private allowedBytes = MAX_RESULT_BYTES;

  /** `roomBytes` is what the earlier answers of a batch array have left of their message. */
  constructor(private readonly roomBytes = MAX_RESULT_BYTES) {}

  /** What has been spent since `settleAt`. */
  get unsettledBytes(): number {
    return this.spentBytes - this.settledBytes;
  }

  /** That is too much to stringify in one piece. */
  get isLarge(): boolean {
    return this.unsettledBytes > LARGE_RESULT_BYTES;
  }

  /** Whether the result has to be written out to know that it fits. */
  get isInDoubt(): boolean {
    return this.isLarge || this.roomBytes < MAX_RESULT_BYTES;
  }

  /** Throws unless this many bytes fit behind those that are settled. */
  check(bytes: number): void {
    const room = Math.min(this.roomBytes, MAX_RESULT_BYTES) - this.settledBytes;
    if (bytes > Math.min(room, this.allowedBytes)) throw resultTooLarge();
  }

  spend(bytes: number, objects = 0): void {
    this.spendOffHeap(bytes);
    this.heapBytes += COPIES_IN_HEAP * bytes + HEAP_BYTES_PER_CONTAINER * objects;
    if (!fitsInHeap(this.heapBytes)) throw resultOverHeap();
  }

  spendOnIds(ids: number[]): void {
    let bytes = 0;
    for (const id of ids) bytes += id < 1e5 ? 2 : id < 1e9 ? 7 : 11;
    this.spend(bytes);
  }

  spendOnEntries(entries: { value: unknown }[]): void {
    let bytes = '{"lr":1,"value":0},'.length * entries.length;
    for (const { value } of entries) bytes += textLengthOf(value);
    this.spend(bytes, entries.length);
  }

  spendOffHeap(bytes: number): void {
    this.spentBytes += bytes;
    this.check(this.unsettledBytes);
  }

  /** Forgets what has been spent since `settleAt`, and from now on allows so many bytes at most. */
  startOver(allowedBytes = MAX_RESULT_BYTES): void {
    this.allowedBytes = allowedBytes;
    this.settleAt(this.settledBytes);
  }

  /** All that was spent so far has become this many bytes of JSON, off the heap. */
  settleAt(bytes: number): void {
    this.spentBytes = this.heapBytes = 0;
    this.settledBytes = bytes;
    this.spendOffHeap(bytes);
  }
}

function textLengthOf(value: unknown): number {
  if (typeof value === "string") return value.length;
  return Array.isArray(value) ? value.reduce((length: number, part) => length + textLengthOf(part), 0) : 0;
}
