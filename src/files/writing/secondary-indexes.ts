import { BoundIndex } from "../bound-index/bound-index.ts";
import { BoundIndexWriter } from "../bound-index/bound-index-writer.ts";
import type { SecondaryIndex } from "../record-file/secondary-index.ts";
import { type FileVersion, ofKind } from "../schema/file-version.ts";
import { TextIndex } from "../text/text-index.ts";
import { VectorIndex } from "../vector/vector-index.ts";

/** For a file that has a source. */
export function openSecondaryIndex(version: FileVersion): SecondaryIndex {
  const { kind } = version.settings;
  if (kind === "text") return new TextIndex(version);
  return kind === "vector" ? new VectorIndex(version) : new BoundIndexWriter(new BoundIndex(ofKind(version, "index")));
}
