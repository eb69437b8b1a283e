import { Cell } from "../../btree/cell.ts";
import type { Task } from "../../storage/task.ts";
import type { RecordReader } from "../record-file/record-reader.ts";
import type { FileVersion } from "../schema/file-version.ts";
import { DOCUMENTS, POSTINGS, type TextSettings } from "../schema/text-settings.ts";
import { appendId } from "../values/ids.ts";
import { isPauseDue, TREE_STEP_COST } from "../work/pacing.ts";
import { ByteWriter, compareBytes, hashOf } from "./bytes.ts";
import { placeOf } from "./segments/places.ts";
import { type Segment, segmentsOf } from "./segments/segment.ts";
import type { WordReader } from "./words/word-reader.ts";

type Problem = string | undefined;

const prefix = new Cell();

/** A document's fingerprint is the sum of these over its words, so it can be taken in any order and in little memory. */
function fingerprintOf(termHash: number, field: number): number {
  return Math.imul(termHash, 2 * field + 1);
}

export function* checkTextIndex(
  version: FileVersion<TextSettings>,
  words: WordReader,
  records: RecordReader,
): Task<Problem> {
  let living = 0;
  let strayCells = version.trees[DOCUMENTS].count + version.trees[POSTINGS].count;
  for (const segment of segmentsOf(version)) {
    if (segment.id > version.counter) return `segment ${segment.id} is above the highest id ever used`;
    const fingerprints = new Int32Array(segment.documentCount);
    const problem =
      (yield* checkTerms(segment, fingerprints)) ??
      (yield* checkDocuments(segment, fingerprints, version, words, records));
    if (problem) return problem;
    living += segment.documentCount - segment.deadCount;
    appendId(prefix.clear(), segment.id);
    for (const tree of [version.trees[DOCUMENTS], version.trees[POSTINGS]]) {
      strayCells -= tree.rankPast(prefix) - tree.rank(prefix);
    }
  }
  if (strayCells !== 0) return "some postings belong to no segment";
  if (living !== version.count) return "it has entries that no record accounts for";
  return living === records.tree.count ? undefined : "it lacks entries for some records";
}

/** Also adds each posting to its document's fingerprint. */
function* checkTerms(segment: Segment, fingerprints: Int32Array): Task<Problem> {
  const { fieldBits } = segment;
  const previous = new ByteWriter();
  for (const cursor = segment.terms(); cursor.next(); ) {
    const { term } = cursor;
    if (compareBytes(previous, term) >= 0) return `the terms of segment ${segment.id} are out of order`;
    previous.set(term.bytes, 0, term.length);
    const hash = hashOf(term.bytes, 0, term.length);
    for (const postings = cursor.postings(); postings.next(); ) {
      const field = postings.slot & ((1 << fieldBits) - 1);
      const document = postings.slot >> fieldBits;
      if (!(document in fingerprints)) return `segment ${segment.id} has postings of no document`;
      fingerprints[document] += Math.imul(fingerprintOf(hash, field), postings.count);
    }
    if (isPauseDue(cursor.cost)) yield;
  }
  return undefined;
}

function* checkDocuments(
  segment: Segment,
  fingerprints: Int32Array,
  version: FileVersion,
  words: WordReader,
  records: RecordReader,
): Task<Problem> {
  const table = segment.documents();
  const totals = { totalLength: 0, deadCount: 0, deadLength: 0 };
  for (let document = 0; document < segment.documentCount; document++) {
    totals.totalLength += table.lengthOf(document);
    if (!segment.isAlive(document)) {
      totals.deadCount++;
      totals.deadLength += table.lengthOf(document);
      continue;
    }
    const rid = table.ridOf(document);
    const place = placeOf(version, rid);
    const stored = records.find(rid);
    if (!stored || place?.tier !== segment.tier || place.id !== segment.id || place.document !== document) {
      return "it has entries that no record accounts for";
    }
    const length = yield* words.forEachBatch(yield* stored.parse(), ({ tokens, terms }, field) => {
      for (const { termStart, termEnd } of tokens)
        fingerprints[document] -= fingerprintOf(hashOf(terms, termStart, termEnd), field);
    });
    if (fingerprints[document] !== 0 || length !== table.lengthOf(document))
      return `it has other words than record ${rid}`;
    if (isPauseDue(2 * TREE_STEP_COST)) yield;
  }
  const agrees = Object.entries(totals).every(([name, total]) => segment[name as keyof typeof totals] === total);
  return agrees ? undefined : `the totals of segment ${segment.id} are wrong`;
}
