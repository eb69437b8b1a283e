// Segments of about one size are in one tier, and a tier that fills up is merged into one segment.
// So a posting is written a few times at most, and a search has few small segments to look into.

import { MEBIBYTE } from "../../../protocol/limits.ts";

export const SEGMENTS_PER_MERGE = 8;
/** Its segments are never merged, which bounds the time and the free space that any one write can need. */
export const LAST_TIER = 4;
/** One bit for each must fit in a segment's header. */
export const MAX_DOCUMENTS = 28_000;
const MAX_MERGED_BYTES = 4 * MEBIBYTE;

/** 1 for the largest segment that a merge may make. */
export function fullnessOf(documentCount: number, bytes: number): number {
  return Math.max(documentCount / MAX_DOCUMENTS, bytes / MAX_MERGED_BYTES);
}

export function tierOf(documentCount: number, bytes: number): number {
  let tier = LAST_TIER;
  for (let merged = SEGMENTS_PER_MERGE * fullnessOf(documentCount, bytes); merged < 1 && tier > 0; tier--) {
    merged *= SEGMENTS_PER_MERGE;
  }
  return tier;
}
