import type { RecordFile } from "../record-file/record-file.ts";
import { type FileSet, type FileVersion, ofKind } from "../schema/file-version.ts";
import { hasOldLayout } from "../schema/layouts.ts";
import { fieldsOf, hasColumns } from "../schema/settings.ts";
import { ID_FIELD } from "../values/field-path.ts";
import { BoundIndex } from "./bound-index.ts";

const opened = new WeakMap<FileVersion, BoundIndex>();

function open(version: FileVersion): BoundIndex {
  const index = new BoundIndex(ofKind(version, "index"));
  opened.set(version, index);
  return index;
}

/**
 * The indexes that a query on the records can use. Those of an old layout wait for the upgrade, and so does one on
 * `$rid` in format 2, where that was a member of that name.
 */
export function boundIndexesOf(files: FileSet, records: RecordFile): BoundIndex[] {
  const isUpgraded = hasColumns(records.version.settings);
  const indexes: BoundIndex[] = [];
  for (const name of records.version.boundIndexes) {
    const version = files.find(name);
    if (version?.settings.kind !== "index" || hasOldLayout(version.settings) || version.damage) continue;
    if (isUpgraded || !fieldsOf(version.settings).includes(ID_FIELD))
      indexes.push(opened.get(version) ?? open(version));
  }
  return indexes;
}
