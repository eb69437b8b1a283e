import { openBoundIndex } from "../bound-index/open.ts";
import type { SecondaryIndex } from "../record-file/secondary-index.ts";
import type { FileVersion } from "../schema/file-version.ts";
import { TextIndex } from "../text/text-index.ts";

/** For a file that has a source. */
export function openSecondaryIndex(version: FileVersion): SecondaryIndex {
  return version.settings.kind === "text" ? new TextIndex(version) : openBoundIndex(version);
}
