import { ProtocolError } from "../../../protocol/errors.ts";
import { fitsInHeap } from "../work/heap.ts";

/** Of the values of all a call's subqueries, or of its groups. */
export const MAX_HELD_VALUES = 4_000_000;
/** Sorting or hashing what is held needs room of its own, and so does the record that is being read. */
const HEADROOM = 2;
const BYTES_PER_VALUE = 32;

/** Roughly. */
export function heapBytesOf(value: unknown): number {
  return BYTES_PER_VALUE + (typeof value === "string" ? 2 * value.length : 0);
}

/** Counts what one call keeps while it works, to refuse the call before the heap runs out and ends the process. */
export class WorkingMemory {
  bytes = 0;
  values = 0;

  /** Whether this many times as much would fit. */
  hasRoom(times = 1): boolean {
    return fitsInHeap(times * HEADROOM * this.bytes);
  }

  release(values: number, bytes: number): void {
    this.values -= values;
    this.bytes -= bytes;
  }

  /** Answers a function that releases all that is held from now on. */
  mark(): () => void {
    const { values, bytes } = this;
    return () => this.release(this.values - values, this.bytes - bytes);
  }

  /** `what` opens the error's sentence. */
  hold(values: number, bytes: number, what: string, file: string): void {
    this.values += values;
    this.bytes += bytes;
    if (this.values <= MAX_HELD_VALUES && this.hasRoom()) return;
    const limit = this.values > MAX_HELD_VALUES ? "values" : "heap";
    const named = limit === "heap" ? "the daemon's heap limit" : `the limit of ${MAX_HELD_VALUES} values`;
    const message = `${what} "${file}" is over ${named}. Narrow it with a where.`;
    throw new ProtocolError("LimitExceeded", message, { file, limit });
  }
}
