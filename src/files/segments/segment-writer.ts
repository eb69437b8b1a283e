import { Cell } from "../../btree/cell.ts";
import type { Task } from "../../storage/task.ts";
import { DROPPED, type MergeInput, mergeRuns } from "../postings/merge.ts";
import type { RunWriter } from "../postings/run.ts";
import { TAIL_ENTRY_BYTES } from "../postings/tail-table.ts";
import type { FileVersion } from "../schema/file-version.ts";
import { SEGMENTS } from "../schema/segment-trees.ts";
import { NO_BYTES } from "../values/byte-buffers.ts";
import { isPauseDue, TREE_STEP_COST } from "../work/pacing.ts";
import { malformedIndex, removeCells, storeCells } from "./cells.ts";
import { appendRows, type Document } from "./documents.ts";
import { appendAddress, emptyTotals, type Header, tally, wordsIn, writeHeader } from "./header.ts";
import { setPlace } from "./places.ts";
import { type Segment, segmentsOf, shapeOf } from "./segment.ts";
import { LAST_TIER, MAX_DOCUMENTS, SEGMENTS_PER_MERGE, tierOf } from "./tiers.ts";

const cell = new Cell();

/** Adds, merges and removes segments. Each new one has the highest id, so its cells fill their sectors. */
export class SegmentWriter {
  constructor(private readonly version: FileVersion) {}

  *write(documents: readonly Document[], run: RunWriter): Task<void> {
    if (documents.length === 0) return;
    const { version } = this;
    if (documents.length > MAX_DOCUMENTS) throw malformedIndex(version);
    const id = version.counter + 1;
    version.setCounter(id);

    const { body } = run;
    const listBytes = body.length;
    const tails = run.tails ? yield* run.tails.finish() : NO_BYTES;
    body.append(tails, 0, tails.length);
    const layout = appendRows(body, documents);
    yield* storeCells(version, id, run.blocks, body.written);

    const totals = emptyTotals(shapeOf(version).fieldCount);
    const address = { tier: tierOf(documents.length, body.length + run.dictionaryBytes), id };
    for (let document = 0; document < documents.length; document++) {
      const { rid, row } = documents[document];
      tally(totals, row, 1);
      if (rid !== documents[document - 1]?.rid) setPlace(version, rid, address, document);
      if (isPauseDue(TREE_STEP_COST)) yield;
    }
    const header: Header = {
      ...address,
      ...layout,
      documentCount: documents.length,
      wordCount: wordsIn(totals),
      listBytes,
      tailCount: tails.length / TAIL_ENTRY_BYTES,
      deadCount: 0,
      totals,
      dead: undefined,
    };
    version.insert(SEGMENTS, cell, writeHeader(cell, header));
  }

  /** Keeps the marks of a segment's newly dead. */
  *update(segment: Segment): Task<void> {
    if (segment.isWasteful) yield* this.merge([segment]);
    else this.version.replace(SEGMENTS, cell, writeHeader(cell, segment.header));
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
    const { version } = this;
    const documents: Document[] = [];
    const inputs: MergeInput[] = [];
    let bodyBytes = 0;
    for (const segment of segments) {
      inputs.push({ terms: segment.terms(), numbers: appendLiving(segment, documents) });
      bodyBytes += segment.bodyBytes;
      if (isPauseDue(segment.slotCount)) yield;
    }
    if (documents.length > 0) {
      yield* this.write(documents, yield* mergeRuns(inputs, shapeOf(version), bodyBytes));
    }
    for (const { header } of segments) {
      if (!version.remove(SEGMENTS, appendAddress(cell.clear(), header))) throw malformedIndex(version);
      yield* removeCells(version, header.id);
    }
  }
}

/** Answers the number that each of the segment's documents has in `documents`. */
function appendLiving(segment: Segment, documents: Document[]): Int32Array {
  const table = segment.documents();
  return new Int32Array(segment.header.documentCount).map((_, document) =>
    segment.isAlive(document)
      ? documents.push({ rid: table.ridOf(document), row: table.rowOf(document) }) - 1
      : DROPPED,
  );
}
