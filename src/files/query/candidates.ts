import type { Task } from "../../storage/task.ts";
import type { IdList } from "../bound-index/bound-index.ts";
import type { StoredRecord } from "../record-file/json/stored-record.ts";
import type { RecordReader } from "../record-file/record-reader.ts";
import { isPauseDue } from "../work/pacing.ts";
import { type Condition, needleOf, partCount } from "./condition.ts";
import { Filter } from "./filter.ts";
import { IdSet } from "./id-set.ts";
import type { Order } from "./order.ts";
import type { Cover } from "./planner.ts";

/** What to do after a match: go on, `stop`, or run a task and then go on. */
export type Next = undefined | "stop" | Task<unknown>;

/** `record` is there if it was asked for, and parsed if it is large. */
export type Visit = (rid: number, record: StoredRecord | undefined) => Next;

/** Picks out the records that meet a condition, from those of a cover or from all. */
export class Candidates {
  /** How many more records may be looked at before a visit is given up. */
  patience = Number.POSITIVE_INFINITY;
  private filter: Filter | undefined;

  constructor(
    readonly reader: RecordReader,
    private readonly condition: Condition,
    private readonly cover: Cover | undefined,
    private readonly order?: Order,
  ) {}

  get areExact(): boolean {
    return this.cover?.isExact ?? partCount(this.condition) === 0;
  }

  /** In id order, from behind the id `after`. That is honoured only with a cover: a walk does it for all records. */
  *forEachMatch(reverse: boolean, after: number | undefined, needsRecords: boolean, visit: Visit): Task<void> {
    const { reader, cover } = this;
    const batches = cover
      ? yield* inIdOrder(cover.lists, reverse, after)
      : reader.idBatches({ ranges: [reader.whole], needle: needleOf(this.condition) });
    yield* this.sift(batches, this.areExact, needsRecords, visit);
  }

  /** Visits those of the ids that meet the condition. `false` if it was stopped, or lost patience. */
  *sift(batches: Iterable<number[]>, areExact: boolean, needsRecords: boolean, visit: Visit): Task<boolean> {
    if (!areExact) this.filter ??= yield* Filter.of(this.condition);
    const filter = areExact ? undefined : this.filter;
    const { reader } = this;
    for (const ids of batches) {
      for (let position = 0; position < ids.length; position++) {
        if (--this.patience < 0) return false;
        const record = filter || needsRecords ? reader.read(ids[position]) : undefined;
        if (!record || !filter || (filter.test(record) ?? (yield* filter.finish()))) {
          if (needsRecords && record?.isLarge) yield* record.parse();
          if (needsRecords && record?.parsed !== undefined && this.order) yield* this.order.prepareKeyOf(record);
          const next = visit(ids[position], record);
          if (next === "stop") return false;
          if (next) yield* next;
        }
        if (isPauseDue(1)) yield;
      }
      yield;
    }
    return true;
  }
}

/** Every id of the lists, once. */
export function* inIdOrder(lists: IdList[], reverse: boolean, after?: number): Task<Iterable<number[]>> {
  const set = new IdSet(reverse);
  for (const { pairs, selection } of lists) {
    for (const ids of pairs.idBatches(selection)) {
      set.add(ids, after);
      yield;
    }
  }
  return set.batches();
}
