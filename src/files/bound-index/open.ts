import type { RecordFile } from "../record-file/record-file.ts";
import { type FileSet, ofKind } from "../schema/file-version.ts";
import { fieldsOf, hasColumns, hasRuns } from "../schema/settings.ts";
import { ID_FIELD } from "../values/field-path.ts";
import { BoundIndex } from "./bound-index.ts";

/**
 * The indexes that a query on the records can use. Two kinds wait for the upgrade: those of format 1 have no runs,
 * and in format 2 the field `$rid` was a member of that name.
 */
export function boundIndexesOf(files: FileSet, records: RecordFile): BoundIndex[] {
  const isUpgraded = hasColumns(records.version.settings);
  const indexes: BoundIndex[] = [];
  for (const name of records.version.boundIndexes) {
    const version = files.find(name);
    if (!version || !hasRuns(version.settings) || version.damage) continue;
    if (isUpgraded || !fieldsOf(version.settings).includes(ID_FIELD))
      indexes.push(new BoundIndex(ofKind(version, "index")));
  }
  return indexes;
}
