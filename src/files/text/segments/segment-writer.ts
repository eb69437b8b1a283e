import { Cell, type Span } from "../../../btree/cell.ts";
import type { Task } from "../../../storage/task.ts";
import type { FileVersion } from "../../schema/file-version.ts";
import { DOCUMENTS, POSTINGS, SEGMENTS, type TextSettings } from "../../schema/text-settings.ts";
import { appendId, readId } from "../../values/ids.ts";
import { isPauseDue, TREE_STEP_COST } from "../../work/pacing.ts";
import { BlockWriter } from "./blocks.ts";
import { type Document, pageKeyEnd, writeDocuments } from "./documents.ts";
import { DROPPED, mergeRuns, type Run } from "./merge.ts";
import { setPlace } from "./places.ts";
import { appendAddress, malformedIndex, Segment, segmentsOf } from "./segment.ts";
import { blockKeyEnd, storeBlock } from "./stored-blocks.ts";
import { LAST_TIER, MAX_DOCUMENTS, SEGMENTS_PER_MERGE, tierOf } from "./tiers.ts";

const cell = new Cell();

/** Adds, merges and removes segments. Each new one has the highest id, so its cells fill their sectors. */
export class SegmentWriter {
  constructor(private readonly version: FileVersion<TextSettings>) {}

  *write(documents: readonly Document[], writeTerms: (output: BlockWriter) => Task<void>): Task<void> {
    if (documents.length === 0) return;
    const { version } = this;
    if (documents.length > MAX_DOCUMENTS) throw malformedIndex(version);
    const id = version.counter + 1;
    version.setCounter(id);
    let bytes = 0;
    const output = new BlockWriter((block) => {
      storeBlock(version, id, block);
      bytes += block.bytes.length;
    });
    yield* writeTerms(output);
    output.flush();

    writeDocuments(version, id, documents);
    const totalLength = documents.reduce((total, { length }) => total + length, 0);
    const segment = new Segment(version, tierOf(documents.length, bytes), id, documents.length, totalLength);
    version.insert(SEGMENTS, cell, segment.describeIn(cell));
    for (let document = 0; document < documents.length; document++) {
      setPlace(version, documents[document].rid, segment, document);
      if (isPauseDue(TREE_STEP_COST)) yield;
    }
  }

  /** Keeps the marks of a segment's newly dead. */
  *update(segment: Segment): Task<void> {
    if (segment.isWasteful) yield* this.merge([segment]);
    else this.version.replace(SEGMENTS, cell, segment.describeIn(cell));
  }

  *mergeFullTiers(): Task<void> {
    for (let tier = 0; tier < LAST_TIER; tier++) {
      const segments = segmentsOf(this.version, tier);
      if (segments.length < SEGMENTS_PER_MERGE) continue;
      yield* this.merge(segments.slice(0, SEGMENTS_PER_MERGE));
      // The new segment may be of any tier, as the dead were left out.
      tier = -1;
    }
  }

  private *merge(segments: Segment[]): Task<void> {
    const documents: Document[] = [];
    const runs: Run[] = [];
    for (const segment of segments) {
      runs.push({ terms: segment.terms(), numbers: appendLiving(segment, documents) });
      if (isPauseDue(segment.documentCount)) yield;
    }
    yield* this.write(documents, (output) => mergeRuns(runs, segments[0].fieldBits, output));
    for (const segment of segments) {
      this.remove(SEGMENTS, appendAddress(cell.clear(), segment));
      yield* this.removeCellsOf(segment, DOCUMENTS, pageKeyEnd);
      yield* this.removeCellsOf(segment, POSTINGS, blockKeyEnd);
    }
  }

  private *removeCellsOf({ id }: Segment, tree: number, keyEnd: (cell: Span) => number): Task<void> {
    for (;;) {
      const span = this.version.trees[tree].seek(appendId(cell.clear(), id));
      if (!span || readId(span.bytes, span.start) !== id) return;
      this.remove(tree, cell.clear().append(span.bytes, span.start, keyEnd(span)));
      if (isPauseDue(2 * TREE_STEP_COST)) yield;
    }
  }

  private remove(tree: number, key: Cell): void {
    if (!this.version.remove(tree, key)) throw malformedIndex(this.version);
  }
}

/** Answers the number that each of the segment's documents has in `documents`. */
function appendLiving(segment: Segment, documents: Document[]): Int32Array {
  const table = segment.documents();
  return new Int32Array(segment.documentCount).map((_, document) =>
    segment.isAlive(document)
      ? documents.push({ rid: table.ridOf(document), length: table.lengthOf(document) }) - 1
      : DROPPED,
  );
}
