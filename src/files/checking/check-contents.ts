import { isFailure } from "../../storage/failures.ts";
import type { Task } from "../../storage/task.ts";
import { openSecondaryIndex } from "../indexes/kinds.ts";
import { KeyFile } from "../key-file/key-file.ts";
import { checkRecords } from "../record-file/check.ts";
import { RecordFile } from "../record-file/record-file.ts";
import { type FileSet, type FileVersion, ofKind } from "../schema/file-version.ts";
import { hasOldLayout } from "../schema/layouts.ts";
import { sourceOf } from "../schema/settings.ts";

/** Throws unless a file's trees, each sound by itself, agree with one another and with its source. */
export function* checkContents(files: FileSet, version: FileVersion): Task<void> {
  let problem: string | undefined;
  try {
    problem = yield* findDisagreement(files, version);
  } catch (error) {
    // The checksums were right, but a record is not JSON, claims an impossible length, or is one that the index refuses.
    const isRefusal = isFailure(error, "InvalidParams", "LimitExceeded");
    if (!(isRefusal || error instanceof SyntaxError || error instanceof RangeError)) throw error;
    problem = "a record that it holds or is bound to is malformed";
  }
  if (problem) throw version.sectors.damageAt(version.trees[0].sector, problem);
}

/** Throws for the file that is at fault, when a record file and its indexes have been seen to disagree. */
export function* blameDamagedFile(files: FileSet, recordFile: string): Task<void> {
  const records = files.get(recordFile);
  yield* checkContents(files, records);
  for (const index of records.boundIndexes) yield* checkContents(files, files.get(index));
}

function* findDisagreement(files: FileSet, version: FileVersion): Task<string | undefined> {
  const { kind } = version.settings;
  if (kind === "key") return yield* checkKeys(new KeyFile(ofKind(version, "key")));
  if (kind === "vfile") return yield* checkRecords(new RecordFile(ofKind(version, "vfile")));
  const source = sourceOf(version.settings);
  // An index of an old layout is never written again: the upgrade makes it anew from the records.
  if (!source || hasOldLayout(version.settings)) return undefined;
  return yield* openSecondaryIndex(version).findDisagreement(new RecordFile(ofKind(files.get(source.file), "vfile")));
}

function* checkKeys(file: KeyFile): Task<string | undefined> {
  let recordIds = 0;
  for (const batch of file.keys.batches({ ranges: [file.keys.whole] })) {
    for (const { lr: keyId, value: key } of batch) {
      if (file.getKey(keyId) !== key) return `key id ${keyId} does not lead back to its key`;
      const count = file.recordIdCount(keyId);
      if (count > 1 && file.version.settings.recsPerKey === "one") return `key id ${keyId} has several record ids`;
      recordIds += count;
    }
    yield;
  }
  if (file.keyIdCount !== file.version.count) return "some key ids have no key";
  return recordIds === file.recordIds.tree.count ? undefined : "some record ids have no key";
}
