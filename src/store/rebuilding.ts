// Making indexes anew: for a repair, an upgrade, or a file that is cleared.

import { originOf, refill } from "../files/indexes/refill.ts";
import type { Progress, Task } from "../storage/task.ts";
import { replaceWithEmpty } from "./definitions.ts";
import type { Transaction } from "./transaction.ts";

/** Gives each index a new disk file. One that has a source is not read, so it may be damaged. */
export function* rebuildIndexes(transaction: Transaction, names: readonly string[], progress: Progress): Task<void> {
  for (const [position, name] of names.entries()) {
    const old = transaction.getEvenIfDamaged(name);
    const origin = originOf(transaction, old);
    const report: Progress = (fraction) => progress((position + fraction) / names.length);
    transaction.define(name, yield* refill(replaceWithEmpty(transaction, old), origin, report));
  }
}

/** Puts empty files in place of a record file and its indexes. That takes no longer for large ones, and frees their room. */
export function* clearFile(transaction: Transaction, name: string): Task<void> {
  const { boundIndexes } = replaceWithEmpty(transaction, transaction.get(name));
  yield* rebuildIndexes(transaction, boundIndexes, () => {});
}
