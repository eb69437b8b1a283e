// How a segment lies in the trees. Each block of its dictionary is a cell under its last term, so one seek finds the
// block that could hold a term. Its body is cut into numbered pages, so any part of it can be read by itself.

import type { ProtocolError } from "../../../protocol/errors.ts";
import { Cell, type Span } from "../../btree/cell.ts";
import { copyBytes } from "../../storage/copy-bytes.ts";
import type { Task } from "../../storage/task.ts";
import { type Block, lastTermLengthOf, TERM_END } from "../postings/run.ts";
import type { FileVersion } from "../schema/file-version.ts";
import { PAGES, SEGMENTS, TERMS } from "../schema/segment-trees.ts";
import { Chunks } from "../values/chunks.ts";
import { appendId, idEnd, readId } from "../values/ids.ts";
import { isPauseDue, TREE_STEP_COST } from "../work/pacing.ts";

/** Two pages fill a sector. */
export const PAGE_BYTES = 4040;
const BODIES = { tree: PAGES, chunkBytes: PAGE_BYTES, owner: "segment" };
/** No term has this byte either. */
const PAST_TERM = TERM_END + 1;
const CELL_COST = 2 * TREE_STEP_COST;

const cell = new Cell();

/** The first `length` of `bytes`. */
export interface Term {
  bytes: Uint8Array;
  length: number;
}

export function malformedIndex({ sectors, trees }: FileVersion): ProtocolError {
  return sectors.damageAt(trees[SEGMENTS].sector, "a segment of its postings is malformed");
}

function blockKey(segmentId: number, term: Term, lastByte: number): Cell {
  appendId(cell.clear(), segmentId).append(term.bytes, 0, term.length);
  cell.bytes[cell.length++] = lastByte;
  return cell;
}

function blockKeyEnd({ bytes, start, end }: Span): number {
  let at = idEnd(bytes, start);
  while (at < end && bytes[at] !== TERM_END) at++;
  return Math.min(at + 1, end);
}

export function bodiesOf(version: FileVersion): Chunks {
  return new Chunks(version, BODIES);
}

export function* storeCells(version: FileVersion, segmentId: number, blocks: Block[], body: Buffer): Task<void> {
  for (const block of blocks) {
    const keyLength = appendId(cell.clear(), segmentId).length + lastTermLengthOf(block) + 1;
    version.insert(TERMS, cell.append(block, 0, block.length), keyLength);
    if (isPauseDue(CELL_COST)) yield;
  }
  yield* bodiesOf(version).write(segmentId, body);
}

export function* removeCells(version: FileVersion, segmentId: number): Task<void> {
  for (;;) {
    const span = version.trees[TERMS].seek(appendId(cell.clear(), segmentId));
    if (!span || readId(span.bytes, span.start) !== segmentId) break;
    if (!version.remove(TERMS, cell.clear().append(span.bytes, span.start, blockKeyEnd(span))))
      throw malformedIndex(version);
    if (isPauseDue(CELL_COST)) yield;
  }
  yield* bodiesOf(version).remove(segmentId);
}

export function blockCountOf({ trees }: FileVersion, segmentId: number): number {
  appendId(cell.clear(), segmentId);
  return trees[TERMS].rankPast(cell) - trees[TERMS].rank(cell);
}

/** The first block whose last term is `term` or later; with `isPast`, later. */
export function findBlock(version: FileVersion, segmentId: number, term: Term, isPast: boolean): Block | undefined {
  return blockIn(version.trees[TERMS].seek(blockKey(segmentId, term, isPast ? PAST_TERM : TERM_END)), segmentId);
}

export function blockAt(version: FileVersion, segmentId: number, number: number): Block | undefined {
  const tree = version.trees[TERMS];
  return blockIn(tree.at(tree.rank(appendId(cell.clear(), segmentId)) + number), segmentId);
}

function blockIn(span: Span | undefined, segmentId: number): Block | undefined {
  if (!span || readId(span.bytes, span.start) !== segmentId) return undefined;
  const start = idEnd(span.bytes, span.start);
  const block = Buffer.allocUnsafe(Math.max(0, span.end - start));
  copyBytes(span.bytes, start, block.length, block, 0);
  return block;
}
