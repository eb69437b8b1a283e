import { Cell, type Span } from "../../btree/cell.ts";
import { fieldBitsOf } from "../postings/postings.ts";
import { type RunSource, TermCursor } from "../postings/run.ts";
import { findBlocks, TAIL_ENTRY_BYTES } from "../postings/tail-table.ts";
import type { FileVersion } from "../schema/file-version.ts";
import { PAGES, SEGMENTS, type SegmentShape } from "../schema/segment-trees.ts";
import { schemaOf } from "../schema/settings.ts";
import { NO_BYTES } from "../values/byte-buffers.ts";
import { appendId } from "../values/ids.ts";
import { blockAt, bodiesOf, findBlock, malformedIndex, PAGE_BYTES, type Term } from "./cells.ts";
import { DocumentTable, rowBytesOf } from "./documents.ts";
import { appendAddress, deadBytesOf, type Header, readHeader, type SegmentAddress, tally, wordsIn } from "./header.ts";

/** Once this share of a segment is dead, it is written again without that. */
const MAX_DEAD_SHARE = 0.25;
const BEFORE_ALL_TERMS: Term = { bytes: NO_BYTES, length: 0 };

const cell = new Cell();

export function shapeOf({ settings }: FileVersion): SegmentShape {
  return schemaOf(settings).segmentShape?.(settings) as SegmentShape;
}

/**
 * The postings of some records, which are its documents. They never change once written:
 * when a record goes, its documents are only marked as dead.
 */
export class Segment implements RunSource {
  readonly header: Header;
  private readonly shape: SegmentShape;
  readonly fieldBits: number;
  readonly slotCount: number;
  readonly lastPosition: number;

  constructor(
    private readonly version: FileVersion,
    span: Span | undefined,
  ) {
    this.shape = shapeOf(version);
    const header = span && readHeader(span, this.shape.fieldCount);
    if (!header || header.listBytes > version.trees[PAGES].count * PAGE_BYTES) throw malformedIndex(version);
    this.header = header;
    this.fieldBits = fieldBitsOf(this.shape);
    this.slotCount = header.documentCount << this.fieldBits;
    // Each word takes a byte at least, and has at most one gap behind it.
    this.lastPosition = 2 * header.listBytes;
  }

  get isWasteful(): boolean {
    const { documentCount, wordCount, deadCount, totals } = this.header;
    return deadCount + wordCount - wordsIn(totals) > MAX_DEAD_SHARE * (documentCount + wordCount);
  }

  get bodyBytes(): number {
    return this.rowStart(this.header.documentCount);
  }

  malformed(): Error {
    return malformedIndex(this.version);
  }

  isAlive(document: number): boolean {
    const { dead } = this.header;
    return !dead || (dead[document >> 3] & (1 << (document & 7))) === 0;
  }

  /** Marks all of a record's documents, from its first. */
  markDead(rid: number, first: number): void {
    const { header } = this;
    if (first >= header.documentCount || !this.isAlive(first)) throw this.malformed();
    header.dead ??= Buffer.alloc(deadBytesOf(header));
    const end = Math.min(first + this.shape.documentsPerRecord, header.documentCount);
    for (let document = first; document < end && this.isAlive(document); document++) {
      const table = this.documents(document, document + 1);
      if (document > first && table.ridOf(document) !== rid) return;
      tally(header.totals, table.rowOf(document), -1);
      header.deadCount++;
      header.dead[document >> 3] |= 1 << (document & 7);
    }
  }

  documents(first = 0, end: number = this.header.documentCount): DocumentTable {
    return new DocumentTable(
      this.read(this.rowStart(first), this.rowStart(end)),
      first,
      this.header,
      this.shape.rowLength,
    );
  }

  /** A cursor that stands before `term`, or before the first of all. */
  terms(term: Term = BEFORE_ALL_TERMS): TermCursor {
    const { version, header } = this;
    return new TermCursor(this, (after) =>
      after
        ? findBlock(version, header.id, { bytes: after, length: after.length }, true)
        : findBlock(version, header.id, term, false),
    );
  }

  /** A cursor over each block that may have a term with one of these tails. */
  *termsByTail(hashes: readonly number[]): Iterable<TermCursor> {
    const blocks = new Set<number>();
    for (const hash of hashes) findBlocks(hash, this.header.tailCount, (start, end) => this.tails(start, end), blocks);
    for (const number of blocks) {
      yield new TermCursor(this, (after) => (after ? undefined : blockAt(this.version, this.header.id, number)));
    }
  }

  /** Bytes of the table of tails. */
  tails(start = 0, end: number = TAIL_ENTRY_BYTES * this.header.tailCount): Buffer {
    return this.read(this.header.listBytes + start, this.header.listBytes + end);
  }

  readBody(start: number, end: number, isScan: boolean): Buffer {
    const { listBytes } = this.header;
    if (end > listBytes) throw this.malformed();
    return this.read(start, isScan ? Math.min(Math.ceil(end / PAGE_BYTES) * PAGE_BYTES, listBytes) : end);
  }

  private read(start: number, end: number): Buffer {
    return bodiesOf(this.version).read(this.header.id, start, end - start);
  }

  private rowStart(document: number): number {
    const { header } = this;
    return header.listBytes + TAIL_ENTRY_BYTES * header.tailCount + document * rowBytesOf(header, this.shape.rowLength);
  }
}

export function segmentAt(version: FileVersion, address: SegmentAddress): Segment {
  return new Segment(version, version.trees[SEGMENTS].find(appendAddress(cell.clear(), address)));
}

/** Every segment, or those of one tier, oldest first. */
export function segmentsOf(version: FileVersion, tier?: number): Segment[] {
  const tree = version.trees[SEGMENTS];
  if (tier === undefined) cell.clear();
  else appendId(cell.clear(), tier);
  const segments: Segment[] = [];
  for (let rank = tree.rank(cell), end = tree.rankPast(cell); rank < end; rank++) {
    segments.push(new Segment(version, tree.at(rank)));
  }
  return segments;
}
