import { BoundIndex } from "../bound-index/bound-index.ts";
import type { QueriedIndex } from "../candidates/index-kind.ts";
import type { RecordFile } from "../record-file/record-file.ts";
import type { FileSet, FileVersion } from "../schema/file-version.ts";
import { hasOldLayout } from "../schema/layouts.ts";
import { hasColumns } from "../schema/settings.ts";
import { ID_FIELD } from "../values/field-path.ts";
import { kindOf } from "./kinds.ts";

const opened = new WeakMap<FileVersion, QueriedIndex>();

function open(version: FileVersion): QueriedIndex | undefined {
  const index = kindOf(version).queried?.(version);
  if (index) opened.set(version, index);
  return index;
}

/**
 * The indexes that a query on the records can use. Those of an old layout wait for the upgrade, and so does one on
 * `$rid` in format 2, where that was a member of that name.
 */
export function queriedIndexesOf(files: FileSet, records: RecordFile): QueriedIndex[] {
  const isUpgraded = hasColumns(records.version.settings);
  const indexes: QueriedIndex[] = [];
  for (const name of records.version.boundIndexes) {
    const version = files.find(name);
    if (!version || hasOldLayout(version.settings) || version.damage) continue;
    const index = opened.get(version) ?? open(version);
    if (index && (isUpgraded || !index.fields.includes(ID_FIELD))) indexes.push(index);
  }
  return indexes;
}

export function isBound(index: QueriedIndex): index is QueriedIndex & BoundIndex {
  return index instanceof BoundIndex;
}

export function boundIndexesOf(files: FileSet, records: RecordFile): BoundIndex[] {
  return queriedIndexesOf(files, records).filter(isBound);
}
