// Where each record's first living document is. Any others follow it.

import { Cell } from "../../btree/cell.ts";
import type { FileVersion } from "../schema/file-version.ts";
import { RECORDS } from "../schema/segment-trees.ts";
import { appendId, readId } from "../values/ids.ts";
import type { SegmentAddress } from "./header.ts";

export interface Place extends SegmentAddress {
  document: number;
}

// The payload has a fixed size, so that the merges that rewrite it split no sectors.
const TIER = 0;
const SEGMENT_ID = 1;
const DOCUMENT = 7;
const PLACE_BYTES = 9;

const cell = new Cell();

export function placeOf(version: FileVersion, rid: number): Place | undefined {
  const span = version.trees[RECORDS].findNumbered(appendId(cell.clear(), rid), rid, readId);
  if (!span || span.end - span.start !== cell.length + PLACE_BYTES) return undefined;
  const { bytes } = span;
  const at = span.end - PLACE_BYTES;
  const id = bytes.readUIntLE(at + SEGMENT_ID, DOCUMENT - SEGMENT_ID);
  return { tier: bytes[at + TIER], id, document: bytes.readUInt16LE(at + DOCUMENT) };
}

export function setPlace(version: FileVersion, rid: number, segment: SegmentAddress, document: number): void {
  const keyLength = appendId(cell.clear(), rid).length;
  cell.bytes[keyLength + TIER] = segment.tier;
  cell.bytes.writeUIntLE(segment.id, keyLength + SEGMENT_ID, DOCUMENT - SEGMENT_ID);
  cell.length = cell.bytes.writeUInt16LE(document, keyLength + DOCUMENT);
  if (!version.replace(RECORDS, cell, keyLength)) version.insert(RECORDS, cell, keyLength);
}

export function removePlace(version: FileVersion, rid: number): void {
  version.remove(RECORDS, appendId(cell.clear(), rid));
}
