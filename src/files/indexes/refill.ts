import type { Progress, Task } from "../../storage/task.ts";
import { IndexFile } from "../index-file/index-file.ts";
import { RecordFile } from "../record-file/record-file.ts";
import { type FileSet, FileVersion, ofKind } from "../schema/file-version.ts";
import { sourceOf } from "../schema/settings.ts";
import { isPauseDue, TREE_STEP_COST } from "../work/pacing.ts";
import { openSecondaryIndex } from "./kinds.ts";

/** The file that an index can be made from: its records, or if it has no source, the index itself. */
export function originOf(files: FileSet, { name, settings }: FileVersion): FileVersion {
  return files.get(sourceOf(settings)?.file ?? name);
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
