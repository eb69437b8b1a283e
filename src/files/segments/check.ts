import { isDeepStrictEqual } from "node:util";
import type { Task } from "../../storage/task.ts";
import { TailTableWriter } from "../postings/tail-table.ts";
import type { BlockReader } from "../record-file/block-reader.ts";
import type { FileVersion } from "../schema/file-version.ts";
import { PAGES, TERMS } from "../schema/segment-trees.ts";
import { ByteWriter, compareBytes } from "../values/byte-buffers.ts";
import { isPauseDue, TREE_STEP_COST } from "../work/pacing.ts";
import type { OpenRun } from "./builder.ts";
import { blockCountOf, PAGE_BYTES } from "./cells.ts";
import type { Contents } from "./contents.ts";
import { emptyTotals, tally, wordsIn } from "./header.ts";
import { placeOf } from "./places.ts";
import { type Segment, segmentsOf, shapeOf } from "./segment.ts";

type Problem = string | undefined;

const UNACCOUNTED = "it has entries that no record accounts for";

/** A slot's fingerprint is the sum of these over its tokens, so it can be taken in any order and in little memory. */
export function fingerprintOf(termHash: number, position: number, shape: number): number {
  const mixed = Math.imul(Math.imul(termHash ^ position, 0x9e3779b1) + shape, 0x85ebca6b);
  return mixed ^ (mixed >>> 15);
}

export function checkSegments(version: FileVersion, contents: Contents<OpenRun>, records: BlockReader): Task<Problem> {
  return new Check(version, contents, records).run();
}

class Check {
  private livingRecords = 0;

  constructor(
    private readonly version: FileVersion,
    private readonly contents: Contents<OpenRun>,
    private readonly records: BlockReader,
  ) {}

  *run(): Task<Problem> {
    const { version } = this;
    let strayCells = version.trees[TERMS].count + version.trees[PAGES].count;
    for (const segment of segmentsOf(version)) {
      const { id } = segment.header;
      if (id > version.counter) return `segment ${id} is above the highest id ever used`;
      const fingerprints = new Int32Array(segment.slotCount);
      const problem =
        (yield* this.checkTerms(segment, fingerprints)) ??
        (yield* this.checkRecords(segment, fingerprints)) ??
        checkTotals(segment);
      if (problem) return problem;
      strayCells -= blockCountOf(version, id) + Math.ceil(segment.bodyBytes / PAGE_BYTES);
    }
    if (strayCells !== 0) return "some postings belong to no segment";
    if (this.livingRecords !== version.count) return UNACCOUNTED;
    return this.livingRecords === this.records.count ? undefined : "it lacks entries for some records";
  }

  /** Also adds each token to its slot's fingerprint. */
  private *checkTerms(segment: Segment, fingerprints: Int32Array): Task<Problem> {
    const { id, listBytes } = segment.header;
    const previous = new ByteWriter();
    const tails = new TailTableWriter();
    const { isOfWords } = shapeOf(this.version);
    let listEnd = 0;
    for (const cursor = segment.terms(); cursor.next(); listEnd = cursor.listEnd) {
      const { term } = cursor;
      if (compareBytes(previous, term) >= 0 || cursor.isMisfiled) return `the terms of segment ${id} are out of order`;
      previous.set(term.bytes, 0, term.length);
      if (isOfWords) tails.add(term, cursor.blockCount - 1);
      const isSound = yield* this.contents.addFingerprints(term, cursor.list(true), segment, fingerprints);
      if (!isSound || cursor.listStart !== listEnd) return `the postings of segment ${id} do not fit their positions`;
      if (isPauseDue(cursor.cost)) yield;
    }
    if (listEnd !== listBytes) return `segment ${id} has postings of no term`;
    return segment.tails().equals(yield* tails.finish()) ? undefined : `the typo table of segment ${id} is wrong`;
  }

  private *checkRecords(segment: Segment, fingerprints: Int32Array): Task<Problem> {
    const { version, contents, records } = this;
    const { header, fieldBits } = segment;
    const table = segment.documents();
    for (let document = 0; document < header.documentCount; ) {
      if (!segment.isAlive(document)) {
        document++;
        continue;
      }
      const rid = table.ridOf(document);
      const isPlaced = isDeepStrictEqual(placeOf(version, rid), { tier: header.tier, id: header.id, document });
      if (!isPlaced || !records.find(rid)) return UNACCOUNTED;
      const slots = fingerprints.subarray(document << fieldBits);
      const rows = yield* contents.subtractFingerprints(yield* contents.fields.read(records, rid), slots);
      const isStored = (row: number[], at: number): boolean =>
        segment.isAlive(document + at) &&
        table.ridOf(document + at) === rid &&
        isDeepStrictEqual(table.rowOf(document + at), row);
      if (slots.subarray(0, rows.length << fieldBits).some(Boolean) || !rows.every(isStored))
        return `it has other ${contents.name} than record ${rid}`;
      document += rows.length;
      this.livingRecords++;
      if (isPauseDue(2 * TREE_STEP_COST)) yield;
    }
    return undefined;
  }
}

function checkTotals(segment: Segment): Problem {
  const { id, documentCount, wordCount, deadCount, totals } = segment.header;
  const table = segment.documents();
  const [all, living] = [emptyTotals(totals.length), emptyTotals(totals.length)];
  let dead = 0;
  for (let document = 0; document < documentCount; document++) {
    const row = table.rowOf(document);
    tally(all, row, 1);
    if (segment.isAlive(document)) tally(living, row, 1);
    else dead++;
  }
  const agrees = wordsIn(all) === wordCount && dead === deadCount && isDeepStrictEqual(living, totals);
  return agrees ? undefined : `the totals of segment ${id} are wrong`;
}
