import type { Task } from "../../storage/task.ts";
import type { RunTree } from "../index-file/run-tree.ts";
import { isPauseDue, TREE_STEP_COST } from "../work/pacing.ts";
import type { NewRun } from "./run-editor.ts";

/** Checks that an index has all that its records call for, and by counting, that it has no more. */
export class RunChecker {
  private lacking: number | undefined;
  private pairCount = 0;
  private listedCount = 0;
  private chunkCount = 0;

  constructor(private readonly pairs: RunTree) {}

  expectListed(rid: number, isThere: boolean): void {
    if (!isThere) this.lacking ??= rid;
    this.listedCount++;
  }

  verdict(listedCount: number): string | undefined {
    if (this.lacking !== undefined) return `it lacks an entry for record ${this.lacking}`;
    const { tree, longValues } = this.pairs;
    const agrees =
      this.pairCount === tree.count && this.listedCount === listedCount && this.chunkCount === longValues.chunkCount;
    return agrees ? undefined : "it has entries that no record accounts for";
  }

  *expectRun({ key, spelling, ids }: NewRun): Task<void> {
    const { pairs } = this;
    const storedKey = pairs.storedKeyOf(key);
    this.pairCount += ids.length;
    for (let position = 0; position < ids.length && this.lacking === undefined; ) {
      const run = storedKey === undefined ? undefined : pairs.runUpTo(storedKey, ids[position]);
      const isSpelledRight = run && pairs.spellingOf(run) === (spelling || key);
      const before = position;
      for (const id of isSpelledRight ? run.ids : []) if (id === ids[position]) position++;
      if (position === before) this.lacking = ids[position];
      if (run?.isLong) this.chunkCount += pairs.longValues.chunkCountOf(run.longValue);
      if (isPauseDue(2 * TREE_STEP_COST)) yield;
    }
  }
}
