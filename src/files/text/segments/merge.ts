import type { Task } from "../../../storage/task.ts";
import { BinaryHeap } from "../../work/binary-heap.ts";
import { isPauseDue } from "../../work/pacing.ts";
import { ByteWriter, compareBytes } from "../bytes.ts";
import type { BlockWriter, TermCursor } from "./blocks.ts";
import { PostingsWriter } from "./postings.ts";

/** The new number of a document that is left out. */
export const DROPPED = -1;

export interface Run {
  terms: TermCursor;
  /** Each document's new number. Without it they keep theirs. */
  numbers?: Int32Array;
}

/** Writes several runs as one. No run's slots may, once renumbered, be below those of the run before it. */
export function* mergeRuns(runs: Run[], fieldBits: number, output: BlockWriter): Task<void> {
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
}

function copyPostings({ terms, numbers }: Run, fieldBits: number, list: PostingsWriter): void {
  const postings = terms.postings();
  while (postings.next()) {
    const document = postings.slot >> fieldBits;
    const number = numbers ? numbers[document] : document;
    if (number > DROPPED) list.add(postings.slot + ((number - document) << fieldBits), postings.count);
  }
}
