import type { Task } from "../../../storage/task.ts";
import { ByteWriter, compareBytes } from "../../values/byte-buffers.ts";
import { BinaryHeap } from "../../work/binary-heap.ts";
import { isPauseDue } from "../../work/pacing.ts";
import { PostingsReader, PostingsWriter } from "./postings.ts";
import type { RunWriter, TermCursor } from "./run.ts";

/** The new number of a document that is left out. */
export const DROPPED = -1;

export interface MergeInput {
  terms: TermCursor;
  /** Each document's new number. Without it they keep theirs. */
  numbers?: Int32Array;
}

/** Writes several runs as one. No run's slots may, once renumbered, be below those of the run before it. */
export function* mergeRuns(runs: MergeInput[], fieldBits: number, output: RunWriter): Task<RunWriter> {
  const waiting = new BinaryHeap<number>(
    (left, right) => (compareBytes(runs[left].terms.term, runs[right].terms.term) || left - right) < 0,
  );
  for (const [number, run] of runs.entries()) if (run.terms.next()) waiting.push(number);
  const term = new ByteWriter();
  const list = new PostingsWriter();
  while (waiting.size > 0) {
    const run = runs[waiting.first];
    if (compareBytes(run.terms.term, term) !== 0) {
      if (list.length > 0) output.add(term, list);
      list.clear();
      term.set(run.terms.term.bytes, 0, run.terms.term.length);
    }
    copyPostings(run, fieldBits, list);
    if (isPauseDue(run.terms.cost)) yield;
    if (run.terms.next()) waiting.replaceFirst(waiting.first);
    else waiting.pop();
  }
  if (list.length > 0) output.add(term, list);
  return output.endBlock();
}

/** Positions count from the start of their slot, so they are copied as they are, in as few pieces as can be. */
function copyPostings({ terms, numbers }: MergeInput, fieldBits: number, list: PostingsWriter): void {
  const postings = new PostingsReader(terms.list(true), terms.source);
  let keptStart = postings.positionsEnd;
  while (postings.next()) {
    postings.checkPositions();
    const { slot, count, positionsStart, positionsEnd } = postings;
    const document = slot >> fieldBits;
    const number = numbers ? numbers[document] : document;
    if (number > DROPPED) {
      list.add(slot + ((number - document) << fieldBits), count, positionsEnd - positionsStart);
    } else {
      list.positions.append(postings.bytes, keptStart, positionsStart);
      keptStart = positionsEnd;
    }
  }
  list.positions.append(postings.bytes, keptStart, postings.positionsEnd);
}
