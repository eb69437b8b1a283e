import { Cell } from "../../btree/cell.ts";
import type { Task } from "../../storage/task.ts";
import { labelledKey, type Relabel } from "../index-file/labels.ts";
import { MAX_INLINE_BYTES } from "../index-file/long-values.ts";
import { MAX_RUN_IDS, type RunCell, type RunValue, writeRun } from "../index-file/run-cell.ts";
import { RUNS, type RunTree } from "../index-file/run-tree.ts";
import type { FileVersion } from "../schema/file-version.ts";
import { appendId } from "../values/ids.ts";
import { isPauseDue, spend, TREE_STEP_COST } from "../work/pacing.ts";

/** Pairs to add or remove. No other pair with this key has an id between the first and the last of them. */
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

  *add(runs: Iterable<NewRun>): Task<void> {
    for (const run of runs) {
      const { key, spelling, ids } = run;
      if (key.length > MAX_INLINE_BYTES || spelling.length > MAX_INLINE_BYTES) {
        yield* this.addLong(run);
        continue;
      }
      const value = { key, spelling, longValue: 0 };
      for (let added = this.wasEmpty ? 0 : this.joinEarlierRun(value, ids); added < ids.length; added += MAX_RUN_IDS) {
        const part = ids.length <= MAX_RUN_IDS && added === 0 ? ids : ids.slice(added, added + MAX_RUN_IDS);
        this.insert(value, this.wasEmpty ? part : this.withLaterRun(value, part));
        if (isPauseDue(0)) yield;
      }
      if (isPauseDue(0)) yield;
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
      const value = { key: storedKey, spelling: "", longValue };
      this.joinEarlierRun(value, [id]);
      this.insert(value, [id]);
    }
  }

  /** Adds as many of the ids as fit to the run before them, and answers how many. It splits a run that is in their way. */
  private joinEarlierRun(value: RunValue, ids: number[]): number {
    spend(2 * TREE_STEP_COST);
    const earlier = this.pairs.runUpTo(value.key, ids[0]);
    if (!earlier) return 0;
    const isAlike = earlier.longValue === value.longValue && earlier.spelling === value.spelling;
    const { lastId, size } = earlier;
    if (lastId < ids[0]) {
      const joined = isAlike ? Math.min(ids.length, MAX_RUN_IDS - size) : 0;
      if (joined === 0) return 0;
      this.version.replace(
        RUNS,
        cell,
        earlier.writeExtended(cell, lastId, joined < ids.length ? ids.slice(0, joined) : ids),
      );
      return joined;
    }
    const held = earlier.ids;
    const later = held.splice(held.findIndex((id) => id > ids[0]));
    const fits = isAlike && size + ids.length <= MAX_RUN_IDS;
    this.rewrite(earlier, fits ? held.concat(ids, later) : held);
    if (!fits) this.insert(earlier, later);
    return fits ? ids.length : 0;
  }

  /** The ids, and those of the run after them if that has room. That run is then removed. */
  private withLaterRun(value: RunValue, ids: number[]): number[] {
    const later = ids.length < MAX_RUN_IDS ? this.pairs.runFrom(value.key, ids[0]) : undefined;
    if (!later || later.isLong || later.spelling !== value.spelling || later.size + ids.length > MAX_RUN_IDS)
      return ids;
    this.rewrite(later, []);
    return ids.concat(later.ids);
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
