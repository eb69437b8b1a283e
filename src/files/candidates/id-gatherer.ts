import type { Task } from "../../storage/task.ts";
import { isPauseDue } from "../work/pacing.ts";
import { IdSet } from "./id-set.ts";
import { ASCENDING, type IdBatches, type IdOrder } from "./id-source.ts";

/** A piece this small is sorted whole. */
const SORTED_AT_ONCE = 256;
const SWAPS_BETWEEN_CHECKS = 1024;

/** Record ids that come in any order and with repeats, and leave in order, each once. */
export class IdGatherer {
  /** Negated if they are to leave in descending order. */
  private ids = new Float64Array(64);
  private length = 0;
  private readonly sign: number;
  /** Only higher ones are taken. */
  private readonly lowest: number;

  constructor({ reverse, after }: IdOrder = ASCENDING) {
    this.sign = reverse ? -1 : 1;
    this.lowest = after === undefined ? Number.NEGATIVE_INFINITY : this.sign * after;
  }

  add(ids: readonly number[]): this {
    const { sign, lowest } = this;
    if (this.length + ids.length > this.ids.length) {
      const larger = new Float64Array(2 * (this.length + ids.length));
      larger.set(this.ids);
      this.ids = larger;
    }
    for (const id of ids) if (sign * id > lowest) this.ids[this.length++] = sign * id;
    return this;
  }

  /** Adds the ids of each part, and then gives them all. */
  *inOrder<Part>(parts: readonly Part[], idsOf: (part: Part) => IdBatches): IdBatches {
    for (const part of parts) {
      for (const ids of idsOf(part)) {
        this.add(ids);
        yield [];
      }
    }
    yield* this.batches();
  }

  /** For one whose ids ascend, and came from these indexes. */
  toSet(indexes: readonly string[]): Task<IdSet> {
    return IdSet.of(this.batches(), this.length, indexes);
  }

  /** A quicksort that sorts no further than the caller reads. */
  *batches(): IdBatches {
    const { ids, sign } = this;
    const ends = [this.length];
    let previous = 0;
    for (let start = 0; ends.length > 0; ) {
      const end = ends[ends.length - 1];
      if (end - start > SORTED_AT_ONCE) {
        ends.push(yield* this.partition(start, end));
        continue;
      }
      const batch: number[] = [];
      for (const id of ids.subarray(start, end).sort()) {
        if (id !== previous) batch.push(sign * id);
        previous = id;
      }
      yield batch;
      start = ends.pop() as number;
    }
  }

  /** Answers a place strictly inside the piece, with no higher id before it than any after it. */
  private *partition(start: number, end: number): Generator<number[], number, unknown> {
    const { ids } = this;
    // The choice changes only the time taken, and no order of ids can make it bad every time.
    const pivot = ids[start + Math.floor(Math.random() * (end - start - 1))];
    for (let low = start, high = end - 1, swaps = 1; ; low++, high--, swaps++) {
      while (ids[low] < pivot) low++;
      while (ids[high] > pivot) high--;
      if (low >= high) return high + 1;
      const lower = ids[high];
      ids[high] = ids[low];
      ids[low] = lower;
      if (swaps % SWAPS_BETWEEN_CHECKS === 0 && isPauseDue(SWAPS_BETWEEN_CHECKS)) yield [];
    }
  }
}
