import { isDeepStrictEqual } from "node:util";
import type { Task } from "../../storage/task.ts";
import type { BlockReader } from "../record-file/block-reader.ts";
import type { FileVersion } from "../schema/file-version.ts";
import { PAGES, TERMS, type TextSettings } from "../schema/text-settings.ts";
import { ByteWriter, compareBytes, hashOf } from "../values/byte-buffers.ts";
import { isPauseDue, TREE_STEP_COST } from "../work/pacing.ts";
import type { TextFields } from "./fields.ts";
import { PositionsReader } from "./postings/positions.ts";
import { PostingsReader } from "./postings/postings.ts";
import { TailTableWriter } from "./postings/tail-table.ts";
import { cellCountOf, PAGE_BYTES } from "./segments/cells.ts";
import { emptyTotals, tally } from "./segments/header.ts";
import { placeOf } from "./segments/places.ts";
import { type Segment, segmentsOf } from "./segments/segment.ts";

type Problem = string | undefined;

/** A slot's fingerprint is the sum of these over its tokens, so it can be taken in any order and in little memory. */
function fingerprintOf(termHash: number, from: number, to: number): number {
  const mixed = Math.imul(Math.imul(termHash ^ from, 0x9e3779b1) + to, 0x85ebca6b);
  return mixed ^ (mixed >>> 15);
}

export function* checkTextIndex(
  version: FileVersion<TextSettings>,
  fields: TextFields,
  records: BlockReader,
): Task<Problem> {
  let living = 0;
  let strayCells = version.trees[TERMS].count + version.trees[PAGES].count;
  for (const segment of segmentsOf(version)) {
    const { id, documentCount, deadCount } = segment.header;
    if (id > version.counter) return `segment ${id} is above the highest id ever used`;
    const fingerprints = new Int32Array(segment.slotCount);
    const problem =
      (yield* checkTerms(segment, fingerprints)) ??
      (yield* checkDocuments(segment, fingerprints, version, fields, records));
    if (problem) return problem;
    living += documentCount - deadCount;
    strayCells -= cellCountOf(version, TERMS, id) + Math.ceil(segment.bodyBytes / PAGE_BYTES);
  }
  if (strayCells !== 0) return "some postings belong to no segment";
  if (living !== version.count) return "it has entries that no record accounts for";
  return living === records.count ? undefined : "it lacks entries for some records";
}

/** Also adds each token to its slot's fingerprint. */
function* checkTerms(segment: Segment, fingerprints: Int32Array): Task<Problem> {
  const { id, listBytes } = segment.header;
  const previous = new ByteWriter();
  const tails = new TailTableWriter();
  let listEnd = 0;
  for (const cursor = segment.terms(); cursor.next(); listEnd = cursor.listEnd) {
    const { term } = cursor;
    if (compareBytes(previous, term) >= 0 || cursor.isMisfiled) return `the terms of segment ${id} are out of order`;
    previous.set(term.bytes, 0, term.length);
    tails.add(term, cursor.blockCount - 1);
    const postings = new PostingsReader(cursor.list(true), segment);
    const isSound = yield* checkPostings(postings, hashOf(term.bytes, 0, term.length), fingerprints);
    if (!isSound || cursor.listStart !== listEnd) return `the postings of segment ${id} do not fit their positions`;
    if (isPauseDue(cursor.cost)) yield;
  }
  if (listEnd !== listBytes) return `segment ${id} has postings of no term`;
  return segment.tails().equals(yield* tails.finish()) ? undefined : `the typo table of segment ${id} is wrong`;
}

function* checkPostings(postings: PostingsReader, termHash: number, fingerprints: Int32Array): Task<boolean> {
  const positions = new PositionsReader(postings);
  while (postings.next()) {
    let count = 0;
    for (positions.enter(); positions.next(); count++) {
      fingerprints[postings.slot] += fingerprintOf(termHash, positions.from, positions.to);
    }
    if (count !== postings.count || positions.at !== positions.end) return false;
    if (isPauseDue(count)) yield;
  }
  return postings.isAtEnd;
}

function* checkDocuments(
  segment: Segment,
  fingerprints: Int32Array,
  version: FileVersion,
  fields: TextFields,
  records: BlockReader,
): Task<Problem> {
  const { header, fieldBits } = segment;
  const table = segment.documents();
  const found = { wordCount: 0, deadCount: 0, totals: emptyTotals(header.totals.length) };
  for (let document = 0; document < header.documentCount; document++) {
    const lengths = table.lengthsOf(document);
    for (const length of lengths) found.wordCount += length;
    if (!segment.isAlive(document)) {
      found.deadCount++;
      continue;
    }
    tally(found.totals, lengths, 1);
    const rid = table.ridOf(document);
    const isPlaced = isDeepStrictEqual(placeOf(version, rid), { tier: header.tier, id: header.id, document });
    if (!isPlaced || !records.find(rid)) return "it has entries that no record accounts for";
    const slots = fingerprints.subarray(document << fieldBits, (document + 1) << fieldBits);
    const trueLengths = yield* fields.forEachBatch(yield* fields.read(records, rid), (batch, field, offset) => {
      for (const { termStart, termEnd, from, to } of batch.tokens) {
        slots[field] -= fingerprintOf(hashOf(batch.terms.bytes, termStart, termEnd), offset + from, offset + to);
      }
    });
    if (slots.some(Boolean) || !isDeepStrictEqual(lengths, trueLengths)) return `it has other words than record ${rid}`;
    if (isPauseDue(2 * TREE_STEP_COST)) yield;
  }
  const { wordCount, deadCount, totals } = header;
  const agrees = isDeepStrictEqual(found, { wordCount, deadCount, totals });
  return agrees ? undefined : `the totals of segment ${header.id} are wrong`;
}
