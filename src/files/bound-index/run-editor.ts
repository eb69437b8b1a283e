import { Cell } from "../../btree/cell.ts";
import type { Task } from "../../storage/task.ts";
import { labelledKey, type Relabel } from "../index-file/labels.ts";
import { MAX_INLINE_BYTES } from "../index-file/long-values.ts";
import { MAX_RUN_IDS, type RunCell, type RunValue, writeRun } from "../index-file/run-cell.ts";
import { RUNS, type RunTree } from "../index-file/run-tree.ts";
import type { FileVersion } from "../schema/file-version.ts";
import { appendId } from "../values/ids.ts";
import { isPauseDue, spend, TREE_STEP_COST } from "../work/pacing.ts";

/** Pairs to add or remove, which share a key and a spelling. Stored pairs with that key may lie between them. */
export interface NewRun {
  key: string;
  /** As in a cell: "" if it equals the key. */
  spelling: string;
  /** Ascending. */
  ids: number[];
}

const cell = new Cell();

/** Changes the cells of a `RunTree`. */
export class RunEditor {
  /** The runs come in order, so in a tree that was empty none has an earlier one to join. */
  private readonly wasEmpty: boolean;

  constructor(
    private readonly version: FileVersion,
    private readonly pairs: RunTree,
  ) {
    this.wasEmpty = version.count === 0;
  }

  /** A key that is known to be new has no run to join, which spares two descents. */
  *add(runs: Iterable<NewRun>, isNew: (key: string) => boolean): Task<void> {
    for (const run of runs) {
      const { key, spelling, ids } = run;
      if (key.length > MAX_INLINE_BYTES || spelling.length > MAX_INLINE_BYTES) {
        yield* this.addLong(run);
        continue;
      }
      const value = { key, spelling, longValue: 0 };
      const isAlone = this.wasEmpty || isNew(key);
      for (let from = 0; from < ids.length; ) {
        const part = from === 0 && ids.length <= MAX_RUN_IDS ? ids : ids.slice(from, from + MAX_RUN_IDS);
        if (isAlone) this.insert(value, part);
        from += isAlone ? part.length : this.addFirst(value, part);
        if (isPauseDue(0)) yield;
      }
    }
  }

  *remove({ key, ids }: NewRun): Task<void> {
    const storedKey = this.pairs.storedKeyOf(key);
    for (let last = ids.length - 1; storedKey !== undefined && last >= 0; ) {
      const run = this.pairs.runUpTo(storedKey, ids[last]);
      if (!run || !(run.firstId <= ids[last])) return;
      const kept = run.ids;
      let first = last;
      while (first > 0 && ids[first - 1] >= kept[0]) first--;
      removeAscending(kept, ids, first, last);
      last = first - 1;
      this.rewrite(run, kept);
      if (run.isLong && kept.length === 0) yield* this.pairs.longValues.remove(run.longValue);
      if (isPauseDue(0)) yield;
    }
  }

  private *addLong({ key, spelling, ids }: NewRun): Task<void> {
    const storedKey = this.pairs.storedKeyOf(key) ?? (yield* labelledKey(this.pairs, key, this.relabel));
    for (const id of ids) {
      const longValue = yield* this.pairs.longValues.add(key, spelling);
      this.addFirst({ key: storedKey, spelling: "", longValue }, [id]);
    }
  }

  /** Adds the first of the ids, and those after it that go to the same run. Answers how many. */
  private addFirst(value: RunValue, ids: number[]): number {
    spend(2 * TREE_STEP_COST);
    // New ids are mostly above all others, and then one descent tells that no run follows them.
    const last = this.pairs.runUpTo(value.key, Number.MAX_SAFE_INTEGER);
    const hasLater = last !== undefined && last.firstId > ids[0];
    const earlier = hasLater ? this.pairs.runUpTo(value.key, ids[0]) : last;
    const lastId = earlier?.lastId ?? 0;
    if (earlier && lastId > ids[0]) return this.addInside(earlier, value, ids);
    const room = earlier && areAlike(earlier, value) ? MAX_RUN_IDS - earlier.size : 0;
    const later = hasLater ? this.pairs.runFrom(value.key, ids[0]) : undefined;
    const between = later ? idsBelow(ids, later.firstId) : ids;
    if (earlier && room > 0) {
      const joined = between.length > room ? between.slice(0, room) : between;
      this.version.replace(RUNS, cell, earlier.writeExtended(cell, lastId, joined));
      return joined.length;
    }
    const takesLater = later && areAlike(later, value) && later.size + between.length <= MAX_RUN_IDS;
    if (takesLater) this.rewrite(later, []);
    this.insert(value, takesLater ? between.concat(later.ids) : between);
    return between.length;
  }

  /** As `addFirst`, where the first id lies within a run. A run of another spelling is split there. */
  private addInside(run: RunCell, value: RunValue, ids: number[]): number {
    const held = run.ids;
    if (!areAlike(run, value)) {
      const later = held.splice(held.findIndex((id) => id > ids[0]));
      this.rewrite(run, held);
      this.insert(run, later);
      return this.addFirst(value, ids);
    }
    const inside = idsBelow(ids, held[held.length - 1]);
    const merged = held.concat(inside).sort((left, right) => left - right);
    const secondHalf = merged.length > MAX_RUN_IDS ? merged.splice(merged.length >> 1) : undefined;
    this.rewrite(run, merged);
    if (secondHalf) this.insert(run, secondHalf);
    return inside.length;
  }

  private readonly relabel: Relabel = {
    remove: (run) => this.rewrite(run, []),
    insert: (value, ids) => this.insert(value, ids),
  };

  private insert(value: RunValue, ids: number[]): void {
    spend(TREE_STEP_COST);
    this.version.insert(RUNS, cell, writeRun(cell, value, ids));
  }

  private rewrite(run: RunCell, ids: number[]): void {
    spend(TREE_STEP_COST);
    if (ids.length > 0 && ids[0] === run.firstId) {
      this.version.replace(RUNS, cell, writeRun(cell, run, ids));
      return;
    }
    this.version.remove(RUNS, appendId(cell.clear().appendText(run.key), run.firstId));
    if (ids.length > 0) this.insert(run, ids);
  }
}

function areAlike(run: RunCell, value: RunValue): boolean {
  return run.longValue === value.longValue && run.spelling === value.spelling;
}

function idsBelow(ids: number[], bound: number): number[] {
  return ids[ids.length - 1] < bound ? ids : ids.filter((id) => id < bound);
}

/** Takes out of `held` those of `ids` from position `first` to `last`. Both ascend. */
function removeAscending(held: number[], ids: readonly number[], first: number, last: number): void {
  let next = first;
  let keptCount = 0;
  for (let position = 0; position < held.length; position++) {
    while (next < last && ids[next] < held[position]) next++;
    if (ids[next] !== held[position]) held[keptCount++] = held[position];
  }
  held.length = keptCount;
}
