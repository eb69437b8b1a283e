import type { Progress, Task } from "../../storage/task.ts";
import { BlockReader } from "../record-file/block-reader.ts";
import type { RecordFile } from "../record-file/record-file.ts";
import type { NumberedRecord, SecondaryIndex } from "../record-file/secondary-index.ts";
import type { FileVersion } from "../schema/file-version.ts";
import { isPauseDue, TREE_STEP_COST } from "../work/pacing.ts";
import { type OpenRun, SegmentBuilder } from "./builder.ts";
import { malformedIndex } from "./cells.ts";
import { checkSegments } from "./check.ts";
import type { Contents } from "./contents.ts";
import type { FieldValues } from "./indexed-fields.ts";
import { placeOf, removePlace } from "./places.ts";
import { type Segment, segmentAt, shapeOf } from "./segment.ts";
import { SegmentWriter } from "./segment-writer.ts";

/** Keeps a text index or a trigram index current. Each batch of records becomes a segment of postings. */
export class SegmentIndex<Open extends OpenRun> implements SecondaryIndex {
  private readonly writer: SegmentWriter;
  private builder: SegmentBuilder<Open> | undefined;

  constructor(
    private readonly version: FileVersion,
    private readonly contents: Contents<Open>,
  ) {
    this.writer = new SegmentWriter(version);
  }

  *build(records: RecordFile, progress: Progress): Task<void> {
    const reader = new BlockReader(records);
    let done = 0;
    for (const block of reader.blocks()) {
      const valuesAt = yield* this.contents.fields.inBlock(block);
      for (const [row, rid] of block.ids.entries()) yield* this.gather(rid, valuesAt(row));
      done += block.count;
      progress(done / reader.count);
    }
    yield* this.store();
  }

  *add(batch: readonly NumberedRecord[]): Task<void> {
    for (const numbered of batch) yield* this.gather(numbered.rid, this.contents.fields.inRecord(numbered));
    yield* this.store();
  }

  /** It reads nothing of the records. */
  *drop(batch: readonly NumberedRecord[]): Task<void> {
    const { version } = this;
    const changed = new Map<number, Segment>();
    for (const { rid } of batch) {
      const place = placeOf(version, rid);
      if (!place) throw malformedIndex(version);
      const segment = changed.get(place.id) ?? segmentAt(version, place);
      changed.set(place.id, segment);
      segment.markDead(rid, place.document);
      removePlace(version, rid);
      if (isPauseDue(2 * TREE_STEP_COST)) yield;
    }
    for (const segment of changed.values()) {
      yield* this.writer.update(segment);
      if (isPauseDue(TREE_STEP_COST)) yield;
    }
    yield* this.writer.mergeFullTiers();
  }

  findDisagreement(records: RecordFile): Task<string | undefined> {
    return checkSegments(this.version, this.contents, new BlockReader(records));
  }

  private *gather(rid: number, values: FieldValues): Task<void> {
    this.builder ??= new SegmentBuilder(shapeOf(this.version), this.contents);
    yield* this.contents.gather(rid, values, this.builder);
    if (this.builder.isFull) yield* this.store();
    if (isPauseDue(TREE_STEP_COST)) yield;
  }

  private *store(): Task<void> {
    const { builder } = this;
    if (!builder) return;
    this.builder = undefined;
    yield* this.writer.write(builder.documents, yield* builder.finish());
    yield* this.writer.mergeFullTiers();
  }
}
