import type { Task } from "../../storage/task.ts";
import { PostingsWriter } from "../postings/postings.ts";
import { RunWriter, TERM_COST } from "../postings/run.ts";
import type { OpenRun } from "../segments/builder.ts";
import { ByteWriter, withRoom } from "../values/byte-buffers.ts";
import { isPauseDue } from "../work/pacing.ts";
import { spell } from "./trigrams.ts";

/** Bounds the memory, and the time of the sort. */
const MAX_POSTINGS = 400_000;
const DIGIT_BITS = 12;
const DIGIT_MASK = (1 << DIGIT_BITS) - 1;

/** Trigrams and their documents while they are gathered: pairs of numbers in one array. */
export class OpenTrigrams implements OpenRun {
  private pairs: Int32Array = new Int32Array(0);
  private end = 0;

  get isFull(): boolean {
    return this.end > 2 * MAX_POSTINGS;
  }

  /** Documents must not go down. */
  add(trigrams: Int32Array, document: number): void {
    this.pairs = withRoom(this.pairs, this.end + 2 * trigrams.length);
    const { pairs, end } = this;
    for (let at = 0; at < trigrams.length; at++) {
      pairs[end + 2 * at] = trigrams[at];
      pairs[end + 2 * at + 1] = document;
    }
    this.end += 2 * trigrams.length;
  }

  *toRun(): Task<RunWriter> {
    const pairs = this.pairs.subarray(0, this.end);
    const halfSorted = new Int32Array(pairs.length);
    sortByDigit(pairs, halfSorted, 0);
    sortByDigit(halfSorted, pairs, DIGIT_BITS);
    const run = new RunWriter(pairs.length, false);
    const term = new ByteWriter();
    const list = new PostingsWriter();
    for (let at = 0; at < pairs.length; ) {
      const trigram = pairs[at];
      at = writeList(pairs, at, list);
      run.add(spell(trigram, term), list);
      if (isPauseDue(TERM_COST + list.length)) yield;
    }
    return run.endBlock();
  }
}

/** One pass of a radix sort. Pairs with the same digit keep their order. */
function sortByDigit(pairs: Int32Array, sorted: Int32Array, shift: number): void {
  const places = new Int32Array(DIGIT_MASK + 2);
  for (let at = 0; at < pairs.length; at += 2) places[((pairs[at] >> shift) & DIGIT_MASK) + 1] += 2;
  for (let digit = 1; digit < places.length; digit++) places[digit] += places[digit - 1];
  for (let at = 0; at < pairs.length; at += 2) {
    const digit = (pairs[at] >> shift) & DIGIT_MASK;
    sorted[places[digit]] = pairs[at];
    sorted[places[digit] + 1] = pairs[at + 1];
    places[digit] += 2;
  }
}

/** Answers where the next trigram's pairs start. */
function writeList(pairs: Int32Array, first: number, list: PostingsWriter): number {
  list.clear();
  let at = first;
  for (; at < pairs.length && pairs[at] === pairs[first]; at += 2) list.addBare(pairs[at + 1]);
  return at;
}
