import type { Task } from "../../storage/task.ts";
import { EVERYTHING, type Page, sizeOf } from "../pairs/ranges.ts";
import type { StoredRecord } from "../record-file/json/stored-record.ts";
import { isPauseDue, TREE_STEP_COST } from "../work/pacing.ts";
import { type Candidates, inIdOrder, type Next } from "./candidates.ts";
import type { Access } from "./index-access.ts";
import { type Keyed, type Order, partOf } from "./order.ts";
import type { Plan } from "./planner.ts";
import { SortBuffer } from "./sort-buffer.ts";
import { stretchesOf, type Walk } from "./walk.ts";

/** Carries out a plan: finds the ids of one page of a query's results. */
export class PageFinder {
  private readonly wanted: number;

  constructor(
    private readonly candidates: Candidates,
    private readonly order: Order,
    private readonly page: Page,
    private readonly after: Keyed | undefined,
  ) {
    this.wanted = page.offset + page.limit;
  }

  *find({ walk, patience, cover, hasKeys }: Plan): Task<number[]> {
    if (this.page.limit === 0) return [];
    const { candidates } = this;
    if (walk) {
      candidates.patience = patience;
      const rids = walk.isComplete && !walk.strays ? yield* this.inWalkOrder(walk) : yield* this.sortedFromWalk(walk);
      if (candidates.patience >= 0) return rids;
      candidates.patience = Number.POSITIVE_INFINITY;
    }
    if (cover && hasKeys) return yield* this.sortedFromPairs(cover.accesses[0]);
    return this.order.items.length === 0 ? yield* this.inIdOrder() : yield* this.sorted();
  }

  private *inWalkOrder(walk: Walk): Task<number[]> {
    const rids: number[] = [];
    const { limit } = this.page;
    let { offset } = this.page;
    const visit = (rid: number): Next => (offset-- <= 0 && rids.push(rid) === limit ? "stop" : undefined);
    for (const { pairs, selection, reverse } of stretchesOf(walk, this.order, this.after)) {
      const canJump = walk.isExact && !selection.test;
      const skipped = canJump ? Math.max(0, Math.min(offset, sizeOf(selection.ranges))) : 0;
      offset -= skipped;
      const page = { offset: skipped, limit: canJump ? limit - rids.length : EVERYTHING.limit, reverse };
      if (!(yield* this.candidates.sift(pairs.idBatches(selection, page), walk.isExact, false, visit))) break;
      if (isPauseDue(2 * TREE_STEP_COST)) yield;
    }
    return rids;
  }

  private *sortedFromWalk(walk: Walk): Task<number[]> {
    const { candidates } = this;
    const buffer = this.newBuffer();
    const strays = walk.strays ? [...(yield* inIdOrder([walk.strays], false))] : [];
    const strayIds = new Set(strays.flat());
    let found = 0;
    const visit = (rid: number, record: StoredRecord | undefined): Next => {
      if (strayIds.has(rid)) return undefined;
      if (this.offer(buffer, rid, record)) found++;
      return walk.isComplete && found >= this.wanted ? "stop" : buffer.isFull ? buffer.cutBack() : undefined;
    };
    for (const { pairs, selection, reverse } of stretchesOf(walk, this.order, this.after)) {
      const batches = pairs.idBatches(selection, { ...EVERYTHING, reverse });
      if (!(yield* candidates.sift(batches, walk.isExact, true, visit)) || found >= this.wanted) break;
      if (isPauseDue(2 * TREE_STEP_COST)) yield;
    }
    if (candidates.patience < 0) return [];
    candidates.patience = Number.POSITIVE_INFINITY;
    yield* candidates.sift(strays, false, true, this.sorterInto(buffer));
    return yield* this.idsIn(buffer);
  }

  private *inIdOrder(): Task<number[]> {
    const rids: number[] = [];
    let { offset } = this.page;
    const visit = (rid: number): Next => (offset-- <= 0 && rids.push(rid) === this.page.limit ? "stop" : undefined);
    yield* this.candidates.forEachMatch(this.order.reverse, this.after?.rid, false, visit);
    return rids;
  }

  private *sorted(): Task<number[]> {
    const buffer = this.newBuffer();
    yield* this.candidates.forEachMatch(false, undefined, true, this.sorterInto(buffer));
    return yield* this.idsIn(buffer);
  }

  /** The index has the keys, though in another order, and a whole run is passed over at once. */
  private *sortedFromPairs({ index, pairs, selection }: Access): Task<number[]> {
    const { order, after } = this;
    const buffer = this.newBuffer();
    const positions = order.items.map((item) => index.fields.indexOf(item.field));
    for (const runs of pairs.runBatches(selection)) {
      for (const run of runs) {
        const { value } = run;
        const key = order.items.map((item, at) =>
          partOf(Array.isArray(value) ? (value[positions[at]] ?? undefined) : value, item),
        );
        if (
          (buffer.last && order.compareKeys(key, buffer.last.key) > 0) ||
          (after && order.compareKeys(key, after.key) < 0)
        )
          continue;
        const ids: number[] = [];
        run.pushIdsTo(ids);
        for (const rid of ids) if (this.isBehindAfter({ rid, key })) buffer.add({ rid, key });
        if (buffer.isFull) yield* buffer.cutBack();
      }
      yield;
    }
    return yield* this.idsIn(buffer);
  }

  private newBuffer(): SortBuffer<Keyed> {
    return new SortBuffer(this.wanted, this.order.compare, this.candidates.reader.file.version.name);
  }

  private sorterInto(buffer: SortBuffer<Keyed>): (rid: number, record: StoredRecord | undefined) => Next {
    return (rid, record) => {
      if (buffer.last && this.order.isClearlyAfter(record as StoredRecord, buffer.last.key)) return undefined;
      return this.offer(buffer, rid, record) && buffer.isFull ? buffer.cutBack() : undefined;
    };
  }

  /** `false` if the record belongs to an earlier page. */
  private offer(buffer: SortBuffer<Keyed>, rid: number, record: StoredRecord | undefined): boolean {
    const entry = { rid, key: this.order.keyOf(record as StoredRecord) };
    if (!this.isBehindAfter(entry)) return false;
    buffer.add(entry);
    return true;
  }

  private isBehindAfter(entry: Keyed): boolean {
    return !this.after || this.order.compare(entry, this.after) > 0;
  }

  private *idsIn(buffer: SortBuffer<Keyed>): Task<number[]> {
    return (yield* buffer.page(this.page.offset)).map((entry) => entry.rid);
  }
}
