import type { ProtocolError } from "../../../../protocol/errors.ts";
import { Cell, type Span } from "../../../btree/cell.ts";
import type { Task } from "../../../storage/task.ts";
import type { FileVersion } from "../../schema/file-version.ts";
import { SEGMENTS, type TextSettings } from "../../schema/text-settings.ts";
import { appendId, idEnd, readId } from "../../values/ids.ts";
import { isPauseDue } from "../../work/pacing.ts";
import { type ByteWriter, compareBytes, NO_BYTES, sharedLength } from "../bytes.ts";
import { TermCursor } from "./blocks.ts";
import { DocumentTable } from "./documents.ts";
import { fieldBitsOf, PostingsSum } from "./postings.ts";
import { findBlock } from "./stored-blocks.ts";
import { MAX_DOCUMENTS } from "./tiers.ts";

/** Once this share of a segment is dead, it is written again without that. */
const MAX_DEAD_SHARE = 0.25;

const cell = new Cell();

export interface SegmentAddress {
  tier: number;
  id: number;
}

export function appendAddress(key: Cell, { tier, id }: SegmentAddress): Cell {
  return appendId(appendId(key, tier), id);
}

/** Answers a function that reads the next of a cell's ids each time. */
function idsOf({ bytes, start }: Span): () => number {
  let at = start;
  return () => {
    const id = readId(bytes, at);
    at = idEnd(bytes, at);
    return id;
  };
}

export function malformedIndex({ sectors, trees }: FileVersion): ProtocolError {
  return sectors.damageAt(trees[SEGMENTS].sector, "a segment of its postings is malformed");
}

/**
 * The postings of some records, which are its documents. They never change once written:
 * when a record goes, its document is only marked as dead.
 */
export class Segment implements SegmentAddress {
  readonly fieldBits: number;
  deadCount = 0;
  deadLength = 0;
  /** A bit for each document, or nothing while all are alive. */
  private dead: Uint8Array | undefined;

  constructor(
    private readonly version: FileVersion<TextSettings>,
    readonly tier: number,
    readonly id: number,
    /** These two count the dead as well. */
    readonly documentCount: number,
    readonly totalLength: number,
  ) {
    this.fieldBits = fieldBitsOf(version.settings);
  }

  static read(version: FileVersion<TextSettings>, span: Span | undefined): Segment {
    if (!span) throw malformedIndex(version);
    const nextId = idsOf(span);
    const segment = new Segment(version, nextId(), nextId(), nextId(), nextId());
    segment.deadCount = nextId();
    segment.deadLength = nextId();
    if (!(segment.documentCount <= MAX_DOCUMENTS && Number.isSafeInteger(segment.id))) throw malformedIndex(version);
    if (segment.deadCount > 0) segment.dead = Buffer.from(span.bytes.subarray(span.end - segment.deadBytes, span.end));
    return segment;
  }

  /** Answers the length of the key. */
  describeIn(header: Cell): number {
    const keyLength = appendAddress(header.clear(), this).length;
    for (const total of [this.documentCount, this.totalLength, this.deadCount, this.deadLength])
      appendId(header, total);
    if (this.dead) header.append(this.dead, 0, this.dead.length);
    return keyLength;
  }

  get isWasteful(): boolean {
    return this.deadCount + this.deadLength > MAX_DEAD_SHARE * (this.documentCount + this.totalLength);
  }

  isAlive(document: number): boolean {
    return !this.dead || (this.dead[document >> 3] & (1 << (document & 7))) === 0;
  }

  markDead(document: number): void {
    this.deadLength += this.documents().lengthOf(document);
    this.deadCount++;
    this.dead ??= Buffer.alloc(this.deadBytes);
    this.dead[document >> 3] |= 1 << (document & 7);
  }

  documents(): DocumentTable {
    return new DocumentTable(this.version, this.id, () => malformedIndex(this.version));
  }

  /** A cursor that stands before `term`, or before the first of all. */
  terms(term: Uint8Array = NO_BYTES): TermCursor {
    return new TermCursor(
      (after) => findBlock(this.version, this.id, after ?? term, after !== undefined),
      () => malformedIndex(this.version),
    );
  }

  newSum(): PostingsSum {
    return new PostingsSum(this.documentCount << this.fieldBits);
  }

  /** The term's postings, or with `isPrefix` those of all terms that start with it. The dead are among them. */
  *listOf(wanted: ByteWriter, isPrefix: boolean): Task<Buffer> {
    const cursor = this.terms(wanted.written);
    do if (!cursor.next()) return NO_BYTES;
    while (compareBytes(cursor.term, wanted) < 0);
    const hasPrefix = (): boolean => sharedLength(cursor.term, wanted) === wanted.length;
    if (!hasPrefix()) return NO_BYTES;
    if (!isPrefix) return cursor.term.length === wanted.length ? cursor.list : NO_BYTES;

    const sum = this.newSum();
    do {
      sum.addList(cursor.postings());
      if (isPauseDue(cursor.cost)) yield;
    } while (cursor.next() && hasPrefix());
    return sum.toList();
  }

  private get deadBytes(): number {
    return (this.documentCount + 7) >> 3;
  }
}

export function segmentAt(version: FileVersion<TextSettings>, address: SegmentAddress): Segment {
  return Segment.read(version, version.trees[SEGMENTS].find(appendAddress(cell.clear(), address)));
}

/** Every segment, or those of one tier, oldest first. */
export function segmentsOf(version: FileVersion<TextSettings>, tier?: number): Segment[] {
  const tree = version.trees[SEGMENTS];
  if (tier === undefined) cell.clear();
  else appendId(cell.clear(), tier);
  const segments: Segment[] = [];
  for (let rank = tree.rank(cell), end = tree.rankPast(cell); rank < end; rank++) {
    segments.push(Segment.read(version, tree.at(rank)));
  }
  return segments;
}
