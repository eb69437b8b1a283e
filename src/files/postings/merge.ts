import type { Task } from "../../storage/task.ts";
import type { SegmentShape } from "../schema/segment-trees.ts";
import { ByteWriter, compareBytes } from "../values/byte-buffers.ts";
import { BinaryHeap } from "../work/binary-heap.ts";
import { isPauseDue } from "../work/pacing.ts";
import { bareSlotsOf, fieldBitsOf, PostingsReader, PostingsWriter } from "./postings.ts";
import { RunWriter, type TermCursor } from "./run.ts";

/** The new number of a document that is left out. */
export const DROPPED = -1;

export interface MergeInput {
  terms: TermCursor;
  /** Each document's new number. Without it they keep theirs. */
  numbers?: Int32Array;
}

/** Writes several runs as one. No run's slots may, once renumbered, be below those of the run before it. */
export function* mergeRuns(runs: MergeInput[], shape: SegmentShape, bodyBytes: number): Task<RunWriter> {
  const output = new RunWriter(bodyBytes, shape.isOfWords);
  const fieldBits = fieldBitsOf(shape);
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
    if (shape.isOfWords) copyPostings(run, fieldBits, list);
    else copyBareList(run, list);
    if (isPauseDue(run.terms.cost)) yield;
    if (run.terms.next()) waiting.replaceFirst(waiting.first);
    else waiting.pop();
  }
  if (list.length > 0) output.add(term, list);
  return output.endBlock();
}

/** Its slots are documents. */
function copyBareList({ terms, numbers }: MergeInput, list: PostingsWriter): void {
  const documents = bareSlotsOf(terms.list(false), terms.source);
  for (let at = 0; at < documents.length; at++) {
    const number = numbers ? numbers[documents[at]] : documents[at];
    if (number > DROPPED) list.addBare(number);
  }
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
