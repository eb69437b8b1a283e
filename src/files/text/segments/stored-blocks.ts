// A segment's blocks lie in the tree under their last terms, so one seek finds the block that could hold a term.
// A block is stored in parts of `BLOCK_BYTES`, and the first shorter part, which may be empty, ends it.

import { Cell, type Span } from "../../../btree/cell.ts";
import { copyBytes } from "../../../storage/copy-bytes.ts";
import type { FileVersion } from "../../schema/file-version.ts";
import { POSTINGS } from "../../schema/text-settings.ts";
import { appendId, idEnd, readId } from "../../values/ids.ts";
import { BLOCK_BYTES, type Block } from "./blocks.ts";

/** No term has this byte. */
const TERM_END = 0;

const cell = new Cell();

function partKey(segmentId: number, term: Uint8Array, part: number): Cell {
  appendId(cell.clear(), segmentId).append(term, 0, term.length);
  cell.bytes[cell.length++] = TERM_END;
  return appendId(cell, part);
}

function termEnd({ bytes, start, end }: Span): number {
  let at = idEnd(bytes, start);
  while (at < end && bytes[at] !== TERM_END) at++;
  return at;
}

export function blockKeyEnd(span: Span): number {
  return Math.min(idEnd(span.bytes, termEnd(span) + 1), span.end);
}

export function storeBlock(version: FileVersion, segmentId: number, { bytes, lastTerm }: Block): void {
  for (let start = 0; start <= bytes.length; start += BLOCK_BYTES) {
    const keyLength = partKey(segmentId, lastTerm, start / BLOCK_BYTES).length;
    version.insert(POSTINGS, cell.append(bytes, start, Math.min(start + BLOCK_BYTES, bytes.length)), keyLength);
  }
}

/** The first block whose last term is `term` or later; with `isPast`, later. */
export function findBlock(
  version: FileVersion,
  segmentId: number,
  term: Uint8Array,
  isPast: boolean,
): Block | undefined {
  const tree = version.trees[POSTINGS];
  const first = tree.seek(partKey(segmentId, term, isPast ? Number.MAX_SAFE_INTEGER : 0));
  if (!first || readId(first.bytes, first.start) !== segmentId) return undefined;
  const lastTerm = copyOf(first, idEnd(first.bytes, first.start), termEnd(first));
  const parts = [copyOf(first, blockKeyEnd(first), first.end)];
  while (parts[parts.length - 1].length === BLOCK_BYTES) {
    const part = tree.find(partKey(segmentId, lastTerm, parts.length));
    if (!part) break;
    parts.push(copyOf(part, part.start + cell.length, part.end));
  }
  return { bytes: parts.length > 1 ? Buffer.concat(parts) : parts[0], lastTerm };
}

function copyOf({ bytes }: Span, start: number, end: number): Buffer {
  const copy = Buffer.allocUnsafe(Math.max(0, end - start));
  copyBytes(bytes, start, copy.length, copy, 0);
  return copy;
}
