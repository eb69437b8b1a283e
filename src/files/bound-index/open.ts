import type { RecordFile } from "../record-file/record-file.ts";
import { type FileSet, ofKind } from "../schema/file-version.ts";
import { hasRuns } from "../schema/settings.ts";
import { BoundIndex } from "./bound-index.ts";

/** The indexes that a query on the records can use. Those of format 1 have no runs, and wait for the upgrade. */
export function boundIndexesOf(files: FileSet, records: RecordFile): BoundIndex[] {
  const indexes: BoundIndex[] = [];
  for (const name of records.version.boundIndexes) {
    const version = files.find(name);
    if (version && hasRuns(version.settings) && !version.damage) indexes.push(new BoundIndex(ofKind(version, "index")));
  }
  return indexes;
}
