import type { Task } from "../../../storage/task.ts";
import { compareForTypo, headLengthOf, WITHIN_TYPO } from "../../analysis/typos.ts";
import { ByteWriter, sharedLength } from "../../values/byte-buffers.ts";
import { isPauseDue, TREE_STEP_COST } from "../../work/pacing.ts";
import type { PostingList } from "../postings/postings.ts";
import { TERM_COST, type TermCursor } from "../postings/run.ts";
import { tailHashesOf } from "../postings/tail-table.ts";
import type { Segment } from "../segments/segment.ts";
import type { Step } from "../syntax/clauses.ts";

/** Of finding a term in a segment, or of going through one block. */
const LOOK_UP_COST = 10 * TREE_STEP_COST;

/** The list of each of a segment's terms that can take a step. The dead are among their postings. */
export function* listsOf(step: Step, segment: Segment, withPositions: boolean): Task<PostingList[]> {
  if (isPauseDue(LOOK_UP_COST)) yield;
  if (step.allowsTypo) return yield* listsWithinTypo(step, segment, withPositions);
  const { term, isPrefix } = step;
  const lists: PostingList[] = [];
  const cursor = segment.terms(term);
  for (let isOnTerm = cursor.skipTo(term); isOnTerm && startsWith(cursor.term, term); isOnTerm = cursor.next()) {
    if (isPrefix || cursor.term.length === term.length) lists.push(cursor.list(withPositions));
    if (!isPrefix) break;
    if (isPauseDue(TERM_COST)) yield;
  }
  return lists;
}

/** First the terms that have the word's head, which lie together, and then the others, by their tails. */
function* listsWithinTypo({ term, isPrefix }: Step, segment: Segment, withPositions: boolean): Task<PostingList[]> {
  const lists: PostingList[] = [];
  const head = new ByteWriter().set(term.bytes, 0, headLengthOf(term));
  const takeAndMove = (cursor: TermCursor): boolean => {
    const unwanted = compareForTypo(term, cursor.term, isPrefix);
    if (unwanted !== WITHIN_TYPO) return cursor.next(unwanted);
    lists.push(cursor.list(withPositions));
    return cursor.next();
  };
  const cursor = segment.terms(head);
  for (let isOnTerm = cursor.skipTo(head); isOnTerm && startsWith(cursor.term, head); isOnTerm = takeAndMove(cursor)) {
    if (isPauseDue(TERM_COST)) yield;
  }
  for (const block of segment.termsByTail(tailHashesOf(term))) {
    let isOnTerm = block.next();
    while (isOnTerm) isOnTerm = startsWith(block.term, head) ? block.next(head.length) : takeAndMove(block);
    if (isPauseDue(LOOK_UP_COST)) yield;
  }
  return lists;
}

function startsWith(term: ByteWriter, start: ByteWriter): boolean {
  return sharedLength(term, start) === start.length;
}
