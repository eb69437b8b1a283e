import type { Task } from "../../storage/task.ts";
import { KeyFile } from "../key-file/key-file.ts";
import { checkRecords } from "../record-file/check.ts";
import { RecordFile } from "../record-file/record-file.ts";
import { type FileSet, type FileVersion, ofKind } from "../schema/file-version.ts";
import { hasOldLayout } from "../schema/layouts.ts";
import { sourceOf } from "../schema/settings.ts";
import { openSecondaryIndex } from "../writing/secondary-indexes.ts";

/** Checks that a file's trees, each sound by itself, agree with one another and with its source. Answers what is wrong. */
export function* findDisagreement(files: FileSet, version: FileVersion): Task<string | undefined> {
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
