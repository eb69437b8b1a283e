import type { Task } from "../../../storage/task.ts";
import type { RecordReader } from "../../record-file/record-reader.ts";
import { isPauseDue, TREE_STEP_COST } from "../../work/pacing.ts";
import { NO_BYTES } from "../bytes.ts";
import { PostingsReader, type PostingsSum } from "../segments/postings.ts";
import type { Segment } from "../segments/segment.ts";
import type { WordReader } from "../words/word-reader.ts";
import type { Clause, Step } from "./clauses.ts";
import { Matcher } from "./matcher.ts";

/** Of finding a term in a segment. */
export const LOOK_UP_COST = 10 * TREE_STEP_COST;

/** A flag for each of a segment's documents. */
type Documents = Uint8Array;

/**
 * A clause's postings in one segment. The index keeps no positions, which would more than double its size:
 * it tells which records have all of a phrase's words, and those records tell whether the words are adjacent.
 */
export function* lookUp(clause: Clause, segment: Segment, records: RecordReader, words: WordReader): Task<Buffer> {
  const [first, ...others] = clause.steps.filter((step) => !step.isImplied);
  if (others.length === 0) return yield* segment.listOf(first.term, first.isPrefix);

  const isWhole = ({ from, to }: Step): boolean => from === 0 && to === clause.last;
  const whole = clause.steps.find(isWhole);
  const wholeList = whole ? yield* segment.listOf(whole.term, whole.isPrefix) : NO_BYTES;
  const candidates = yield* findCandidates(
    clause.steps.filter((step) => !isWhole(step)),
    segment,
  );
  if (!candidates) return wholeList;

  const sum = segment.newSum();
  // A record that has the whole name need not be read, and only that counts in it.
  for (const postings = new PostingsReader(wholeList); postings.next(); ) {
    sum.add(postings.slot, postings.count);
    candidates[postings.slot >> segment.fieldBits] = 0;
  }
  const table = segment.documents();
  for (let document = candidates.indexOf(1); document >= 0; document = candidates.indexOf(1, document + 1)) {
    if (!segment.isAlive(document)) continue;
    const record = yield* records.read(table.ridOf(document)).parse();
    yield* countIn(record, clause, words, sum, document << segment.fieldBits);
  }
  return sum.toList();
}

/** The documents that have every term of some way through the steps. */
function* findCandidates(steps: Step[], segment: Segment): Task<Documents | undefined> {
  const reached: (Documents | undefined)[] = [];
  for (const { term, isPrefix, from, to, isImplied } of steps) {
    const before = reached[from];
    if (from > 0 && !before) continue;
    if (isImplied) {
      reached[to] = before;
      continue;
    }
    const list = yield* segment.listOf(term, isPrefix);
    for (const postings = new PostingsReader(list); postings.next(); ) {
      const document = postings.slot >> segment.fieldBits;
      if (before && !before[document]) continue;
      reached[to] ??= new Uint8Array(segment.documentCount);
      reached[to][document] = 1;
    }
    if (isPauseDue(LOOK_UP_COST + list.length)) yield;
  }
  return reached[steps[steps.length - 1].to];
}

function* countIn(record: unknown, clause: Clause, words: WordReader, sum: PostingsSum, firstSlot: number): Task<void> {
  for (const { field, text } of words.textsOf(record)) {
    const matcher = new Matcher(clause);
    for (const batch of words.batchesOf(text)) {
      sum.add(firstSlot + field, (yield* matcher.find(batch)).length);
      if (isPauseDue(1)) yield;
    }
  }
}
