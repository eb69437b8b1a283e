import type { Task } from "../../storage/task.ts";
import { IdGatherer } from "../candidates/id-gatherer.ts";
import type { IdSet } from "../candidates/id-set.ts";
import { bareSlotsOf } from "../postings/postings.ts";
import type { TermCursor } from "../postings/run.ts";
import type { FileVersion } from "../schema/file-version.ts";
import { malformedIndex } from "../segments/cells.ts";
import type { DocumentTable } from "../segments/documents.ts";
import { placeOf } from "../segments/places.ts";
import { type Segment, segmentsOf } from "../segments/segment.ts";
import { BitSet } from "../values/bit-set.ts";
import { ByteWriter, compareBytes } from "../values/byte-buffers.ts";
import { isPauseDue } from "../work/pacing.ts";
import { type Piece, pieceOf } from "./pieces.ts";
import { spell } from "./trigrams.ts";
import type { Wanted } from "./wanted.ts";

/** The rarest so many lists leave hardly more pieces than all of them would. */
const MAX_LISTS = 6;
/** Of one trigram in one segment. */
export const LOOK_UP_COST = 100;

interface InSegment {
  documents: BitSet;
  table: DocumentTable;
}

/** The pieces that have what is wanted. Not all of them hold a match, so the caller must test them. */
export class TrigramSearch {
  private constructor(
    private readonly version: FileVersion,
    /** Of their records. */
    readonly ids: IdSet,
    private readonly bySegmentId: Map<number, InSegment>,
  ) {}

  static *of(version: FileVersion, wanted: Wanted): Task<TrigramSearch> {
    const ids = new IdGatherer();
    const bySegmentId = new Map<number, InSegment>();
    for (const segment of segmentsOf(version)) {
      const documents = yield* documentsWith(wanted, segment);
      if (!documents) continue;
      const table = segment.documents(documents.nextFrom(0), documents.lastBefore(segment.slotCount) + 1);
      bySegmentId.set(segment.header.id, { documents, table });
      ids.add(livingRecordsOf(segment, documents, table));
    }
    return new TrigramSearch(version, yield* ids.toSet([version.name]), bySegmentId);
  }

  /** Of one of those records, in order. */
  piecesOf(rid: number): Piece[] {
    const place = placeOf(this.version, rid);
    const found = place && this.bySegmentId.get(place.id);
    if (!found) throw malformedIndex(this.version);
    const { documents, table } = found;
    const pieces: Piece[] = [];
    for (
      let at = documents.nextFrom(place.document);
      at >= 0 && table.ridOf(at) === rid;
      at = documents.nextFrom(at + 1)
    ) {
      pieces.push(pieceOf(table.rowOf(at)));
    }
    return pieces;
  }
}

/** From the dictionary alone: how many of a segment's documents are found at most, and how much is read for that. */
export function* extentOf(
  { trigrams, choices }: Wanted,
  segment: Segment,
): Task<{ documents: number; listBytes: number }> {
  if (isPauseDue(LOOK_UP_COST * trigrams.length)) yield;
  const lengths = listsOf(trigrams, segment)?.map(({ listStart, listEnd }) => listEnd - listStart) ?? [0];
  let documents = Math.min(segment.slotCount, ...lengths);
  let listBytes = lengths.reduce((sum, length) => sum + length, 0);
  for (const branches of documents > 0 ? choices : []) {
    let inAny = 0;
    for (const branch of branches) {
      const extent = yield* extentOf(branch, segment);
      inAny += extent.documents;
      listBytes += extent.listBytes;
    }
    documents = Math.min(documents, inAny);
  }
  return { documents, listBytes };
}

/** Dead ones too. Undefined if there are none. */
function* documentsWith({ trigrams, choices }: Wanted, segment: Segment): Task<BitSet | undefined> {
  if (isPauseDue(LOOK_UP_COST * trigrams.length)) yield;
  const lists = listsOf(trigrams, segment);
  if (!lists) return undefined;
  let shared: BitSet | undefined;
  const keepsAny = (documents: BitSet): boolean => {
    shared?.keepOnly(documents);
    shared ??= documents;
    return shared.nextFrom(0) >= 0;
  };
  for (const list of lists) {
    if (isPauseDue(list.cost)) yield;
    if (!keepsAny(documentsIn(list, segment))) return undefined;
  }
  for (const branches of choices) {
    const any = new BitSet();
    for (const branch of branches) {
      const documents = yield* documentsWith(branch, segment);
      if (documents) any.addAll(documents);
    }
    if (!keepsAny(any)) return undefined;
  }
  return shared;
}

/** A cursor on each of the rarest, the rarest first. Undefined if the segment lacks one of the trigrams. */
function listsOf(trigrams: readonly number[], segment: Segment): TermCursor[] | undefined {
  const term = new ByteWriter();
  const cursors: TermCursor[] = [];
  for (const trigram of trigrams) {
    const cursor = segment.terms(spell(trigram, term));
    if (!cursor.skipTo(term) || compareBytes(cursor.term, term) !== 0) return undefined;
    cursors.push(cursor);
  }
  return cursors.sort((left, right) => left.cost - right.cost).slice(0, MAX_LISTS);
}

function documentsIn(cursor: TermCursor, segment: Segment): BitSet {
  const documents = new BitSet(segment.slotCount);
  const slots = bareSlotsOf(cursor.list(false), segment);
  for (let at = 0; at < slots.length; at++) documents.add(slots[at]);
  return documents;
}

function livingRecordsOf(segment: Segment, documents: BitSet, table: DocumentTable): number[] {
  const ids: number[] = [];
  for (let document = documents.nextFrom(0); document >= 0; document = documents.nextFrom(document + 1)) {
    const rid = table.ridOf(document);
    if (segment.isAlive(document) && rid !== ids.at(-1)) ids.push(rid);
  }
  return ids;
}
