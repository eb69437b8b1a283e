import type { Task } from "../../storage/task.ts";
import type { Condition } from "../candidates/condition.ts";
import { COSTS } from "../candidates/costs.ts";
import { IdGatherer } from "../candidates/id-gatherer.ts";
import type { IdSet } from "../candidates/id-set.ts";
import type { QueriedIndex } from "../candidates/index-kind.ts";
import { bareSlotsOf } from "../postings/postings.ts";
import type { TermCursor } from "../postings/run.ts";
import type { FileVersion } from "../schema/file-version.ts";
import { PIECE_LENGTH, type TrigramSettings } from "../schema/trigram-settings.ts";
import { wordsIn } from "../segments/header.ts";
import { type Segment, segmentsOf } from "../segments/segment.ts";
import { BitSet } from "../values/bit-set.ts";
import { ByteWriter, compareBytes } from "../values/byte-buffers.ts";
import { listIn } from "../work/list-map.ts";
import { costOfLength, isPauseDue } from "../work/pacing.ts";
import { type Piece, pieceOf } from "./pieces.ts";
import { spell } from "./trigrams.ts";
import { lookUpsOf, type Wanted, wantedByMatch } from "./wanted.ts";

/** The rarest so many lists leave hardly more pieces than all of them would. */
const MAX_LISTS = 8;
const LOOK_UP_COST = 100;

/** A trigram index as searches read it. It names more than what matches, so the caller tests what it names. */
export class TrigramIndex implements QueriedIndex {
  readonly fields: readonly string[];
  readonly countsByRank = false;

  constructor(private readonly version: FileVersion<TrigramSettings>) {
    this.fields = [version.settings.source.field];
  }

  *candidates({ terms }: Condition, recordCount: number, fewest: number): Task<IdSet[]> {
    const sets: IdSet[] = [];
    for (const { field, match } of terms) {
      for (const wanted of field === this.fields[0] ? wantedByMatch(match) : []) {
        if (fewest < recordCount && !this.isQuickerThanReading(wanted, fewest)) continue;
        sets.push(yield* this.find(wanted));
        fewest = Math.min(fewest, sets[sets.length - 1].size);
      }
      if (isPauseDue(LOOK_UP_COST)) yield;
    }
    return sets;
  }

  /** The records with a piece that has what is wanted. Those of several pieces get theirs noted in `pieces`, in order. */
  *find(wanted: Wanted, pieces?: Map<number, Piece[]>): Task<IdSet> {
    const ids = new IdGatherer();
    for (const segment of segmentsOf(this.version)) {
      const documents = yield* documentsWith(wanted, segment);
      if (documents) ids.add(recordsOf(documents, segment, pieces));
    }
    return yield* ids.toSet(this.version.name);
  }

  private isQuickerThanReading(wanted: Wanted, recordCount: number): boolean {
    const segments = segmentsOf(this.version);
    const bytes = segments.reduce((sum, { header }) => sum + wordsIn(header.totals), 0);
    const costOfRecord = COSTS.block + costOfLength(bytes / Math.max(1, this.version.count));
    return segments.length * lookUpsOf(wanted) * LOOK_UP_COST < recordCount * costOfRecord;
  }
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

function recordsOf(documents: BitSet, segment: Segment, pieces: Map<number, Piece[]> | undefined): number[] {
  const first = documents.nextFrom(0);
  const table = segment.documents(first, documents.lastBefore(segment.slotCount) + 1);
  const ids: number[] = [];
  for (let document = first; document >= 0; document = documents.nextFrom(document + 1)) {
    if (!segment.isAlive(document)) continue;
    const rid = table.ridOf(document);
    if (rid !== ids[ids.length - 1]) ids.push(rid);
    if (!pieces) continue;
    const piece = pieceOf(table.lengthsOf(document));
    if (piece.start > 0 || piece.length >= PIECE_LENGTH) listIn(pieces, rid).push(piece);
  }
  return ids;
}
