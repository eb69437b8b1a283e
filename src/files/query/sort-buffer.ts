import { ProtocolError } from "../../../protocol/errors.ts";
import type { Task } from "../../storage/task.ts";
import { detached } from "../values/byte-strings.ts";
import { isPauseDue, spend } from "../work/pacing.ts";
import { sortInSteps } from "../work/sort-in-steps.ts";
import { type Collation, compareKeys, type SortKey } from "./order.ts";
import { heapBytesOf, WorkingMemory } from "./working-memory.ts";

/** How far past what is wanted the buffer may grow before it is cut back to the best so far: a share, and some keys. */
const SLACK_SHARE = 0.5;
const SLACK_KEYS = 16;
const BYTES_PER_KEY = 80;
/** Keys that take no more are sorted without a pause, by the built-in sort, which is quick on keys that come in order. */
const SORTED_AT_ONCE_BYTES = 256 * 1024;

function bytesOf(key: SortKey): number {
  let bytes = BYTES_PER_KEY;
  for (const part of key) bytes += heapBytesOf(part);
  return bytes;
}

/** Keeps the first `wanted` keys in some order, in memory that does not grow with the file. */
export class SortBuffer {
  /** Once it is known: a key that sorts after this one is not wanted. */
  last: SortKey | undefined;
  private keys: SortKey[] = [];
  private bytes = 0;

  constructor(
    private readonly items: readonly Collation[],
    private readonly wanted: number,
    private readonly file: string,
    private readonly memory = new WorkingMemory(),
  ) {}

  /** Whether `cutBack` should be run before more is added. */
  get isFull(): boolean {
    const slack = this.last ? SLACK_SHARE * this.wanted + SLACK_KEYS : 0;
    return this.keys.length >= this.wanted + slack || !this.memory.hasRoom();
  }

  /** Whether a key that starts with these `length` parts may be among the first. */
  wants(key: SortKey, length = this.items.length): boolean {
    return !this.last || compareKeys(this.items, key, this.last, length) <= 0;
  }

  add(key: SortKey): void {
    if (!this.wants(key)) return;
    for (let at = 0; at < key.length; at++) key[at] = detached(key[at]);
    this.keep(key);
  }

  /** For a key that is wanted, and whose strings are detached. */
  keep(key: SortKey): void {
    this.keys.push(key);
    this.count(bytesOf(key));
  }

  /** Answers the keys that it lets go. */
  *cutBack(): Task<SortKey[]> {
    const dropped = (yield* this.sorted()).splice(this.wanted);
    this.last = this.keys[this.wanted - 1];
    for (const key of dropped) {
      this.count(-bytesOf(key));
      if (isPauseDue(1)) yield;
    }
    // Unless cutting back leaves room to go on, every further record would cost a sort.
    if (this.memory.hasRoom(2)) return dropped;
    const message = `Sorting "${this.file}" is over the daemon's heap limit. Lower offset and limit, page with after, or index the field.`;
    throw new ProtocolError("LimitExceeded", message, { file: this.file, limit: "heap" });
  }

  *page(offset = 0): Task<SortKey[]> {
    return (yield* this.sorted()).slice(offset, this.wanted);
  }

  private *sorted(): Task<SortKey[]> {
    const compare = (left: SortKey, right: SortKey): number => compareKeys(this.items, left, right);
    this.keys = this.bytes <= SORTED_AT_ONCE_BYTES ? this.keys.sort(compare) : yield* sortInSteps(this.keys, compare);
    spend(this.keys.length);
    return this.keys;
  }

  private count(bytes: number): void {
    this.bytes += bytes;
    this.memory.bytes += bytes;
  }
}
