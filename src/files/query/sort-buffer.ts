import { ProtocolError } from "../../../protocol/errors.ts";
import type { Task } from "../../storage/task.ts";
import { detached } from "../values/byte-strings.ts";
import { fitsInHeap } from "../work/heap.ts";
import { isPauseDue } from "../work/pacing.ts";
import { sortInSteps } from "../work/sort-in-steps.ts";
import type { SortKey } from "./order.ts";

/** How far past what is wanted the buffer may grow before it is cut back to the best so far. */
const SLACK_ENTRIES = 64;
const HEAP_BYTES_PER_ENTRY = 120;
const HEAP_BYTES_PER_PART = 32;
/** Sorting needs room of its own, and so does the record that is being read. */
const HEADROOM = 2;

function heapBytesOf(key: SortKey): number {
  let bytes = HEAP_BYTES_PER_ENTRY;
  for (const part of key) bytes += HEAP_BYTES_PER_PART + (typeof part === "string" ? 2 * part.length : 0);
  return bytes;
}

/** Keeps the first `wanted` entries in some order, in memory that does not grow with the file. */
export class SortBuffer<Entry extends { key: SortKey }> {
  /** Once it is known: an entry that sorts after this one is not wanted. */
  last: Entry | undefined;
  private entries: Entry[] = [];
  private heapBytes = 0;

  constructor(
    private readonly wanted: number,
    private readonly compare: (left: Entry, right: Entry) => number,
    private readonly file: string,
  ) {}

  /** Whether `cutBack` must be run before more is added. */
  get isFull(): boolean {
    return this.entries.length > 2 * this.wanted + SLACK_ENTRIES || !fitsInHeap(HEADROOM * this.heapBytes);
  }

  /** `false` if the entry is not wanted. */
  add(entry: Entry): boolean {
    if (this.last && this.compare(entry, this.last) > 0) return false;
    const { key } = entry;
    for (let position = 0; position < key.length; position++) key[position] = detached(key[position]);
    this.entries.push(entry);
    this.heapBytes += heapBytesOf(key);
    return true;
  }

  /** Answers the entries that it lets go. */
  *cutBack(): Task<Entry[]> {
    this.entries = yield* sortInSteps(this.entries, this.compare);
    const dropped = this.entries.splice(this.wanted);
    this.last = this.entries[this.wanted - 1];
    for (const { key } of dropped) {
      this.heapBytes -= heapBytesOf(key);
      if (isPauseDue(1)) yield;
    }
    // Unless cutting back leaves room to go on, every further record would cost a sort.
    if (fitsInHeap(2 * HEADROOM * this.heapBytes)) return dropped;
    const message = `Sorting "${this.file}" is over the daemon's heap limit. Lower offset and limit, page with after, or index the field.`;
    throw new ProtocolError("LimitExceeded", message, { file: this.file, limit: "heap" });
  }

  *page(offset: number): Task<Entry[]> {
    return (yield* sortInSteps(this.entries, this.compare)).slice(offset, this.wanted);
  }
}
