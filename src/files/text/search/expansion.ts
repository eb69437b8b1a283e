import type { Task } from "../../../storage/task.ts";
import { compareForTypo, headLengthOf, WITHIN_TYPO } from "../../analysis/typos.ts";
import { NO_POSTINGS, type PostingList } from "../../postings/postings.ts";
import { TERM_COST, type TermCursor } from "../../postings/run.ts";
import { tailHashesOf } from "../../postings/tail-table.ts";
import type { Segment } from "../../segments/segment.ts";
import { ByteWriter, compareBytes, sharedLength } from "../../values/byte-buffers.ts";
import { isPauseDue, TREE_STEP_COST } from "../../work/pacing.ts";
import type { Step } from "../syntax/clauses.ts";
import { Union } from "./unions.ts";

/** Of finding a term in a segment, or of going through one block. */
const LOOK_UP_COST = 10 * TREE_STEP_COST;

/** One list for all of a segment's terms that can take a step. The dead are among its postings. */
export function* listOf(step: Step, segment: Segment, withPositions: boolean): Task<PostingList> {
  if (isPauseDue(LOOK_UP_COST)) yield;
  const { term, isPrefix, allowsTypo } = step;
  if (!isPrefix && !allowsTypo) {
    const cursor = segment.terms(term);
    return cursor.skipTo(term) && compareBytes(cursor.term, term) === 0 ? cursor.list(withPositions) : NO_POSTINGS;
  }
  const union = new Union(segment, withPositions);
  const takeAndMove = (cursor: TermCursor): boolean => {
    const unwanted = allowsTypo ? compareForTypo(term, cursor.term, isPrefix) : WITHIN_TYPO;
    if (unwanted !== WITHIN_TYPO) return cursor.next(unwanted);
    union.addTermOf(cursor);
    return cursor.next();
  };
  // The terms with the prefix, or with the head of a word that may have a typo, lie together.
  const start = allowsTypo ? new ByteWriter().set(term.bytes, 0, headLengthOf(term)) : term;
  const cursor = segment.terms(start);
  for (
    let isOnTerm = cursor.skipTo(start);
    isOnTerm && startsWith(cursor.term, start);
    isOnTerm = takeAndMove(cursor)
  ) {
    if (union.isFull) yield* union.pack();
    if (isPauseDue(TERM_COST)) yield;
  }
  for (const block of allowsTypo ? segment.termsByTail(tailHashesOf(term)) : []) {
    let isOnTerm = block.next();
    while (isOnTerm) isOnTerm = startsWith(block.term, start) ? block.next(start.length) : takeAndMove(block);
    if (isPauseDue(LOOK_UP_COST)) yield;
  }
  return yield* union.finish();
}

function startsWith(term: ByteWriter, start: ByteWriter): boolean {
  return sharedLength(term, start) === start.length;
}
