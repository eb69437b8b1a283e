import type { Task } from "../../../storage/task.ts";
import { headLengthOf } from "../../analysis/typos.ts";
import { ByteWriter, sharedLength } from "../../values/byte-buffers.ts";
import { isPauseDue, TREE_STEP_COST } from "../../work/pacing.ts";
import type { PostingList } from "../postings/postings.ts";
import { TERM_COST } from "../postings/run.ts";
import { tailHashesOf } from "../postings/tail-table.ts";
import type { Segment } from "../segments/segment.ts";
import { type Step, takesStep } from "../syntax/clauses.ts";

/** Of finding a term in a segment, or of going through one block. */
const LOOK_UP_COST = 10 * TREE_STEP_COST;

/** The list of each of a segment's terms that can take a step. The dead are among their postings. */
export function* listsOf(step: Step, segment: Segment, withPositions: boolean): Task<PostingList[]> {
  const lists: PostingList[] = [];
  const { term, isPrefix, allowsTypo } = step;
  const start = allowsTypo ? new ByteWriter().set(term.bytes, 0, headLengthOf(term)) : term;
  const hasStart = (other: ByteWriter): boolean => sharedLength(other, start) === start.length;

  const cursor = segment.terms(start.written);
  for (let isOnTerm = cursor.skipTo(start); isOnTerm && hasStart(cursor.term); isOnTerm = cursor.next()) {
    if (takesStep(step, cursor.term)) lists.push(cursor.list(withPositions));
    if (!isPrefix && !allowsTypo) break;
    if (isPauseDue(TERM_COST)) yield;
  }
  for (const block of allowsTypo ? segment.termsByTail(tailHashesOf(term)) : []) {
    while (block.next())
      if (!hasStart(block.term) && takesStep(step, block.term)) lists.push(block.list(withPositions));
    if (isPauseDue(LOOK_UP_COST)) yield;
  }
  if (isPauseDue(LOOK_UP_COST)) yield;
  return lists;
}
