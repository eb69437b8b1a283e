// Several lists of one segment as one.

import type { Task } from "../../../storage/task.ts";
import { NO_POSTINGS, type PostingList, PostingsReader, PostingsWriter } from "../../postings/postings.ts";
import { TERM_COST, type TermCursor } from "../../postings/run.ts";
import type { Segment } from "../../segments/segment.ts";
import { isPauseDue } from "../../work/pacing.ts";

const NONE = 0;
/** A prefix may have a million terms, and an object for each one's list would fill the heap. */
const MAX_OPEN_LISTS = 4096;

/** Takes the lists of any number of terms. They must have their positions if the result is to have them. */
export class Union {
  private open: PostingList[] = [];
  private readonly packed: PostingList[] = [];

  constructor(
    private readonly segment: Segment,
    private readonly withPositions: boolean,
  ) {}

  /** The caller should `pack` before it adds many more. */
  get isFull(): boolean {
    return this.open.length >= MAX_OPEN_LISTS;
  }

  addTermOf(cursor: TermCursor): void {
    this.open.push(cursor.list(this.withPositions));
  }

  *pack(): Task<void> {
    this.packed.push(yield* this.join(this.open));
    this.open = [];
  }

  *finish(): Task<PostingList> {
    const lists = this.packed.length > 0 ? [...this.packed, ...this.open] : this.open;
    return lists.length > 1 ? yield* this.join(lists) : (lists[0] ?? NO_POSTINGS);
  }

  private join(lists: PostingList[]): Task<PostingList> {
    return (this.withPositions ? interleave : sum)(lists, this.segment);
  }
}

/** The result has no positions. */
function* sum(lists: PostingList[], segment: Segment): Task<PostingList> {
  const counts = new Int32Array(segment.slotCount);
  for (const list of lists) {
    for (const postings = new PostingsReader(list, segment); postings.next(); ) counts[postings.slot] += postings.count;
    if (isPauseDue(TERM_COST + list.end - list.start)) yield;
  }
  const union = new PostingsWriter();
  for (let slot = 0; slot < counts.length; slot++) if (counts[slot] > 0) union.add(slot, counts[slot]);
  return union.finish();
}

/** The result has every posting with its positions. Each list waits in a chain at the slot of its next posting, which needs no comparisons. */
function* interleave(lists: PostingList[], segment: Segment): Task<PostingList> {
  const readers: PostingsReader[] = [];
  // A link is a reader's number plus 1.
  const firstAt = new Int32Array(segment.slotCount);
  const behind = new Int32Array(lists.length + 1);
  const advance = (link: number): void => {
    const reader = readers[link - 1];
    if (!reader.next()) return;
    behind[link] = firstAt[reader.slot];
    firstAt[reader.slot] = link;
  };
  for (const list of lists) {
    advance(readers.push(new PostingsReader(list, segment)));
    if (isPauseDue(TERM_COST)) yield;
  }
  const union = new PostingsWriter();
  for (let slot = 0; slot < firstAt.length; slot++) {
    for (let link = firstAt[slot]; link !== NONE; link = firstAt[slot]) {
      const reader = readers[link - 1];
      reader.checkPositions();
      union.add(slot, reader.count, reader.positionsEnd - reader.positionsStart);
      union.positions.append(reader.bytes, reader.positionsStart, reader.positionsEnd);
      firstAt[slot] = behind[link];
      advance(link);
      if (isPauseDue(4)) yield;
    }
  }
  return union.finish();
}

/** For lists that are other readings of the same words: each slot's highest count. It has no positions. */
export function highestOf(left: PostingList, right: PostingList, segment: Segment): PostingList {
  if (left.start === left.end) return right;
  if (right.start === right.end) return left;
  const union = new PostingsWriter();
  const [one, other] = [new PostingsReader(left, segment), new PostingsReader(right, segment)];
  one.nextSlot();
  other.nextSlot();
  for (let slot = Math.min(one.slot, other.slot); slot < segment.slotCount; slot = Math.min(one.slot, other.slot)) {
    union.add(slot, Math.max(one.slot === slot ? one.count : 0, other.slot === slot ? other.count : 0));
    if (one.slot === slot) one.nextSlot();
    if (other.slot === slot) other.nextSlot();
  }
  return union.finish();
}
