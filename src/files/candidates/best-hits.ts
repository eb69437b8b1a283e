import type { Task } from "../../storage/task.ts";
import { BinaryHeap } from "../work/binary-heap.ts";
import { isPauseDue } from "../work/pacing.ts";
import { type Hit, isWorse } from "./hit.ts";

export const HEAP_STEP_COST = 20;

/** Keeps the best `limit` of the hits that it is given. */
export class BestHits {
  private readonly worstFirst = new BinaryHeap<Hit>(isWorse);

  /** `limit` is at least 1. */
  constructor(private readonly limit: number) {}

  /** Once it is full: the hit that another must beat. */
  get last(): Hit | undefined {
    return this.worstFirst.size < this.limit ? undefined : this.worstFirst.first;
  }

  add(hit: Hit): void {
    const { last } = this;
    if (!last) this.worstFirst.push(hit);
    else if (isWorse(last, hit)) this.worstFirst.replaceFirst(hit);
  }

  /** Best first, and then by id. It is empty afterwards. */
  *take(): Task<Hit[]> {
    const hits: Hit[] = [];
    while (this.worstFirst.size > 0) {
      hits.push(this.worstFirst.pop());
      if (isPauseDue(HEAP_STEP_COST)) yield;
    }
    return hits.reverse();
  }
}
