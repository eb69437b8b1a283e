// All that the rest of the engine knows of a kind of index, beside its schema.

import { boundKind } from "../bound-index/kind.ts";
import type { IndexKind } from "../candidates/index-kind.ts";
import type { SecondaryIndex } from "../record-file/secondary-index.ts";
import type { FileVersion } from "../schema/file-version.ts";
import type { FileKind } from "../schema/settings.ts";
import { textKind } from "../text/text-index.ts";
import { trigramKind } from "../trigram/kind.ts";
import { vectorKind } from "../vector/vector-index.ts";

type IndexKindName = Exclude<FileKind, "key" | "vfile">;

/** A declaration lists its indexes in this order. */
export const INDEX_KINDS: Record<IndexKindName, IndexKind> = {
  index: boundKind,
  text: textKind,
  vector: vectorKind,
  trigram: trigramKind,
};

/** For a file that has a source. */
export function kindOf({ settings }: FileVersion): IndexKind {
  return INDEX_KINDS[settings.kind as IndexKindName];
}

export function openSecondaryIndex(version: FileVersion): SecondaryIndex {
  return kindOf(version).maintained(version);
}
