import type { Task } from "../../storage/task.ts";
import { firstRankWhere } from "../pairs/ranges.ts";
import { isPauseDue } from "../work/pacing.ts";
import { COSTS } from "./costs.ts";
import type { IdBatches, IdOrder, IdSource } from "./id-source.ts";

const BATCH_IDS = 256;

/** Ids that are at hand, in ascending order and off the heap. As a part of a condition, it settles itself. */
export class IdSet implements IdSource {
  readonly startCost = 0;

  private constructor(
    private readonly ids: Float64Array,
    readonly indexes: readonly string[],
  ) {}

  /** The batches must ascend, and have `atMost` ids. `indexes` are those that gave them. */
  static *of(batches: IdBatches, atMost: number, indexes: readonly string[] = []): Task<IdSet> {
    const ids = new Float64Array(atMost);
    let size = 0;
    for (const batch of batches) {
      ids.set(batch, size);
      size += batch.length;
      if (batch.length === 0 || isPauseDue(batch.length)) yield;
    }
    return new IdSet(ids.subarray(0, size), indexes);
  }

  get settles(): readonly object[] {
    return [this];
  }

  get size(): number {
    return this.ids.length;
  }

  get estimate(): number {
    return this.size;
  }

  get readCost(): number {
    return this.size * COSTS.cheapPair;
  }

  span(): number {
    return this.size === 0 ? 0 : this.ids[this.size - 1] - this.ids[0] + 1;
  }

  has(id: number): boolean {
    return this.ids[this.rankOf(id)] === id;
  }

  *batches({ reverse, after }: IdOrder): IdBatches {
    const { ids } = this;
    let from = after === undefined || reverse ? 0 : this.rankOf(after + 1);
    let to = after === undefined || !reverse ? ids.length : this.rankOf(after);
    while (from < to) {
      const batch = new Array<number>(Math.min(BATCH_IDS, to - from));
      for (let at = 0; at < batch.length; at++) batch[at] = ids[reverse ? --to : from++];
      yield batch;
    }
  }

  private rankOf(id: number): number {
    return firstRankWhere({ from: 0, to: this.size }, (rank) => this.ids[rank] >= id);
  }
}
