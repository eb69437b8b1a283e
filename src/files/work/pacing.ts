// Long work pauses by what it costs, not by how many items it has seen: one item can be a thousand times another.
// A unit of cost is about one comparison. The count is shared, so nested tasks add to it without passing it around.

import { runAtOnce, type Task } from "../../storage/task.ts";

const COST_BETWEEN_PAUSES = 10_000;
const BYTES_PER_UNIT = 16;

/** Finding, adding or removing one cell of a tree. */
export const TREE_STEP_COST = 40;

/** A typed array, because V8 would box each new fraction in a plain variable. */
const spent = new Float64Array(1);

/** For work that cannot pause where it is. The next place that can will. */
export function spend(cost: number): void {
  spent[0] += cost;
}

/** Counts the cost, and says whether the caller should `yield` now. */
export function isPauseDue(cost: number): boolean {
  spent[0] += cost;
  if (spent[0] < COST_BETWEEN_PAUSES) return false;
  spent[0] = 0;
  return true;
}

/** Runs a task where nothing can pause. If it would have, the next place that can will. */
export function withoutPausing<Result>(task: Task<Result>): Result {
  const first = task.next();
  if (first.done) return first.value;
  const result = runAtOnce(task);
  spend(COST_BETWEEN_PAUSES);
  return result;
}

/** Of going once over a value. */
export function costOf(value: unknown): number {
  return typeof value === "string" ? costOfLength(value.length) : 1;
}

export function costOfLength(bytes: number): number {
  return 1 + bytes / BYTES_PER_UNIT;
}
