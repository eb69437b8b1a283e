// Which stored record each new one takes the place of. The new ones are in memory, and the stored ones are streamed.

import type { Task } from "../../storage/task.ts";
import type { BlockReader } from "../record-file/block-reader.ts";
import { areIdentical } from "../values/identical.ts";
import { Projection } from "../values/projection.ts";
import { listIn } from "../work/list-map.ts";
import { isPauseDue } from "../work/pacing.ts";

const RECORD_COST = 10;

/** What two records must share to be paired. */
export interface Likeness {
  /** All that it reads of a record. Undefined for the whole. */
  fields?: readonly string[];
  /** Records are alike if these are `===`. */
  markOf(record: unknown): unknown;
  /** They must be identical too. */
  isExact?: boolean;
}

export class Pairing {
  /** For each new record, the id of its stored one, or 0. */
  readonly rids: number[];
  /** The positions of the new records that have no stored one yet, in ascending order. */
  singleItems: number[];

  /** `singleIds` ascend, and are those of the stored records that have no new one yet. */
  constructor(
    private readonly reader: BlockReader,
    public singleIds: readonly number[],
    private readonly records: readonly unknown[],
  ) {
    this.rids = records.map(() => 0);
    this.singleItems = records.map((_, item) => item);
  }

  get isDone(): boolean {
    return this.singleIds.length === 0 || this.singleItems.length === 0;
  }

  /** Into how many groups a likeness parts the new records that are still single. */
  *varietyIn({ markOf }: Likeness): Task<number> {
    return (yield* this.singlesBy(markOf)).size;
  }

  /** Pairs those that are still single and alike, in order if there are several. Answers the new ones' positions. */
  *pairBy({ fields, markOf, isExact }: Likeness): Task<number[]> {
    const { reader, rids, records } = this;
    const paired: number[] = [];
    if (this.isDone) return paired;
    const waiting = yield* this.singlesBy(markOf);
    const projection = fields && new Projection(fields);
    const leftOver: number[] = [];
    for (const rid of this.singleIds) {
      let item: number | undefined;
      if (paired.length < this.singleItems.length) {
        const stored = yield* reader.record(rid, projection);
        const items = waiting.get(markOf(stored)) ?? [];
        let at = items.length - 1;
        while (isExact && at >= 0 && !(yield* areIdentical(stored, records[items[at]]))) at--;
        if (at >= 0) item = at === items.length - 1 ? items.pop() : items.splice(at, 1)[0];
      }
      if (item === undefined) {
        leftOver.push(rid);
      } else {
        rids[item] = rid;
        paired.push(item);
      }
      if (isPauseDue(RECORD_COST)) yield;
    }
    this.singleIds = leftOver;
    this.singleItems = this.singleItems.filter((item) => rids[item] === 0);
    return paired;
  }

  /** Each list has the earliest record last. */
  private *singlesBy(markOf: Likeness["markOf"]): Task<Map<unknown, number[]>> {
    const waiting = new Map<unknown, number[]>();
    for (const item of this.singleItems.toReversed()) {
      listIn(waiting, markOf(this.records[item])).push(item);
      if (isPauseDue(RECORD_COST)) yield;
    }
    return waiting;
  }
}
