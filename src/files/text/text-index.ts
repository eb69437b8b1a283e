import type { Progress, Task } from "../../storage/task.ts";
import { BlockReader } from "../record-file/block-reader.ts";
import type { RecordFile } from "../record-file/record-file.ts";
import type { NumberedRecord, SecondaryIndex } from "../record-file/secondary-index.ts";
import { type FileVersion, ofKind } from "../schema/file-version.ts";
import type { TextSettings } from "../schema/text-settings.ts";
import { isPauseDue, TREE_STEP_COST } from "../work/pacing.ts";
import { checkTextIndex } from "./check.ts";
import { type FieldValues, TextFields } from "./fields.ts";
import { SegmentBuilder } from "./segments/builder.ts";
import { malformedIndex } from "./segments/cells.ts";
import { placeOf, removePlace } from "./segments/places.ts";
import { type Segment, segmentAt } from "./segments/segment.ts";
import { SegmentWriter } from "./segments/segment-writer.ts";

/** Follows the words in some fields of a JSON record file. Each batch of records becomes a segment of postings. */
export class TextIndex implements SecondaryIndex {
  private readonly version: FileVersion<TextSettings>;
  private readonly fields: TextFields;
  private readonly writer: SegmentWriter;
  private builder: SegmentBuilder | undefined;

  constructor(version: FileVersion) {
    this.version = ofKind(version, "text");
    this.fields = new TextFields(this.version.settings);
    this.writer = new SegmentWriter(this.version);
  }

  *build(records: RecordFile, progress: Progress): Task<void> {
    const reader = new BlockReader(records);
    let done = 0;
    for (const block of reader.blocks()) {
      const valuesAt = yield* this.fields.inBlock(block);
      for (const [row, rid] of block.ids.entries()) yield* this.gather(rid, valuesAt(row));
      done += block.count;
      progress(done / reader.count);
    }
    yield* this.store();
  }

  *add(batch: readonly NumberedRecord[]): Task<void> {
    for (const numbered of batch) yield* this.gather(numbered.rid, this.fields.inRecord(numbered));
    yield* this.store();
  }

  /** It reads no words, so it takes as long for a large record as for a small one. */
  *drop(batch: readonly NumberedRecord[]): Task<void> {
    const { version } = this;
    const changed = new Map<number, Segment>();
    for (const { rid } of batch) {
      const place = placeOf(version, rid);
      if (!place) throw malformedIndex(version);
      const segment = changed.get(place.id) ?? segmentAt(version, place);
      changed.set(place.id, segment);
      segment.markDead(place.document);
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
    return checkTextIndex(this.version, this.fields, new BlockReader(records));
  }

  private *gather(rid: number, values: FieldValues): Task<void> {
    this.builder ??= new SegmentBuilder(this.fields);
    yield* this.builder.add(rid, values);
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
