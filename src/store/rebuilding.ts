// Making indexes anew: for a repair, an upgrade, or a file that is cleared.

import { IndexFile } from "../files/index-file/index-file.ts";
import { RecordFile } from "../files/record-file/record-file.ts";
import { type FileSet, FileVersion, ofKind } from "../files/schema/file-version.ts";
import { sourceOf } from "../files/schema/settings.ts";
import { isPauseDue, TREE_STEP_COST } from "../files/work/pacing.ts";
import { openSecondaryIndex } from "../files/writing/secondary-indexes.ts";
import type { Progress, Task } from "../storage/task.ts";
import { replaceWithEmpty } from "./definitions.ts";
import type { Transaction } from "./transaction.ts";

/** The file that an index can be made from: its records, or if it has no source, the index itself. */
export function originOf(files: FileSet, { name, settings }: FileVersion): FileVersion {
  return files.get(sourceOf(settings)?.file ?? name);
}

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

/**
 * Fills an empty index from its origin, and answers the finished version. A unique one keeps values that repeat: they
 * are stored already, and may have differed under an earlier release's folding.
 */
export function* refill(empty: FileVersion, origin: FileVersion, progress: Progress): Task<FileVersion> {
  const { settings, sectors, editor } = empty;
  const lenient = settings.kind === "index" ? { ...settings, unique: undefined } : settings;
  const filled = new FileVersion({ ...empty, settings: lenient }, sectors, editor);
  if (sourceOf(settings)) yield* openSecondaryIndex(filled).build(new RecordFile(ofKind(origin, "vfile")), progress);
  else yield* copyPairs(new IndexFile(ofKind(origin, "index")), new IndexFile(ofKind(filled, "index")), progress);
  return new FileVersion({ ...filled, settings }, sectors, editor);
}

function* copyPairs({ pairs, version }: IndexFile, target: IndexFile, progress: Progress): Task<void> {
  for (const batch of pairs.batches({ ranges: [pairs.whole] })) {
    for (const { lr, value } of batch) {
      target.insert(lr, value);
      if (isPauseDue(TREE_STEP_COST)) yield;
    }
    progress(target.version.count / version.count);
  }
}
