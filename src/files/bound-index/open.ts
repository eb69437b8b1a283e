import type { RecordFile } from "../record-file/record-file.ts";
import { type FileSet, type FileVersion, ofKind } from "../schema/file-version.ts";
import { hasRuns } from "../schema/settings.ts";
import type { BoundIndex } from "./bound-index.ts";
import { Format1Index } from "./format-1-index.ts";
import { RunIndex } from "./run-index.ts";

export function openBoundIndex(version: FileVersion): BoundIndex {
  const index = ofKind(version, "index");
  return hasRuns(index.settings) ? new RunIndex(index) : new Format1Index(index);
}

/** The indexes that a query on the records can use. */
export function boundIndexesOf(files: FileSet, records: RecordFile): BoundIndex[] {
  const indexes: BoundIndex[] = [];
  for (const name of records.version.boundIndexes) {
    const version = files.find(name);
    if (version?.settings.kind === "index" && !version.damage) indexes.push(openBoundIndex(version));
  }
  return indexes;
}
