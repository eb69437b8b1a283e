// Intersection and union, for sources of any kind.

import { spend } from "../work/pacing.ts";
import { COSTS, type Meter } from "./costs.ts";
import { IdGatherer } from "./id-gatherer.ts";
import type { IdBatches, IdOrder, IdSource } from "./id-source.ts";

const NONE: readonly number[] = [];

/** The ids that both sources give. It reads them side by side, so it gets no further than its reader does. */
export class Intersection implements IdSource {
  readonly indexes: readonly string[];
  readonly settles: readonly object[];
  readonly size: number;
  readonly estimate: number;
  readonly isGuess = true;
  readonly startCost: number;
  readonly readCost: number;

  constructor(
    private readonly left: IdSource,
    private readonly right: IdSource,
    recordCount: number,
  ) {
    this.indexes = [...left.indexes, ...right.indexes];
    this.settles = [...left.settles, ...right.settles];
    this.size = left.size + right.size;
    // Fields often go together, so the second source is taken to rule out fewer records than chance would.
    this.estimate = left.estimate * Math.sqrt(Math.min(1, right.estimate / Math.max(1, recordCount)));
    this.startCost = left.startCost + right.startCost;
    this.readCost = left.readCost + right.readCost + (left.estimate + right.estimate) * COSTS.mergeId;
  }

  span(): number | undefined {
    return this.left.span?.();
  }

  *batches(order: IdOrder, meter: Meter): IdBatches {
    const left = new Reader(this.left.batches(order, meter));
    const right = new Reader(this.right.batches(order, meter));
    while (left.fill() && right.fill()) yield takeShared(left, right, order.reverse ? -1 : 1);
  }
}

/** A place in the batches of a source. */
class Reader {
  batch = NONE;
  at = 0;
  private readonly rest: Iterator<readonly number[]>;

  constructor(batches: IdBatches) {
    this.rest = batches[Symbol.iterator]();
  }

  /** Takes the next batch, if this one is used up. `false` if there is none. */
  fill(): boolean {
    if (this.at < this.batch.length) return true;
    const next = this.rest.next();
    this.batch = next.done ? NONE : next.value;
    this.at = 0;
    return !next.done;
  }
}

/** Moves both on, until one has used up its batch. */
function takeShared(left: Reader, right: Reader, sign: number): number[] {
  const shared: number[] = [];
  const { batch: lefts } = left;
  const { batch: rights } = right;
  let { at: inLeft } = left;
  let { at: inRight } = right;
  while (inLeft < lefts.length && inRight < rights.length) {
    const order = sign * (lefts[inLeft] - rights[inRight]);
    if (order === 0) shared.push(lefts[inLeft]);
    if (order <= 0) inLeft++;
    if (order >= 0) inRight++;
  }
  spend(inLeft - left.at + inRight - right.at);
  left.at = inLeft;
  right.at = inRight;
  return shared;
}

/** The ids that any of some sources gives. It gathers them all before it gives the first. */
export class Union implements IdSource {
  readonly indexes: readonly string[];
  readonly size: number = 0;
  readonly estimate: number = 0;
  readonly startCost: number = 0;
  readonly readCost = 0;

  constructor(
    private readonly sources: readonly IdSource[],
    readonly settles: readonly object[],
  ) {
    this.indexes = sources.flatMap(({ indexes }) => indexes);
    for (const { size, estimate, startCost, readCost } of sources) {
      this.size += size;
      this.estimate += estimate;
      this.startCost += startCost + readCost + estimate * COSTS.sortId;
    }
  }

  batches(order: IdOrder, meter: Meter): IdBatches {
    return new IdGatherer(order).inOrder(this.sources, (source) => source.batches(order, meter));
  }
}
