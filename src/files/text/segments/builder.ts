import type { Task } from "../../../storage/task.ts";
import type { FieldValues, TextFields } from "../fields.ts";
import { mergeRuns } from "../postings/merge.ts";
import { OpenTerms } from "../postings/open-terms.ts";
import { fieldBitsOf, NO_SLOT } from "../postings/postings.ts";
import { type RunSource, RunWriter, TermCursor } from "../postings/run.ts";
import type { Document } from "./documents.ts";
import { fullnessOf } from "./tiers.ts";

function cursorOver({ blocks, body }: RunWriter): TermCursor {
  const source: RunSource = {
    slotCount: NO_SLOT,
    lastPosition: Number.POSITIVE_INFINITY,
    malformed: () => new Error("A run of postings in memory is malformed."),
    readBody: (start) => body.written.subarray(start),
  };
  return new TermCursor(source, () => blocks.shift());
}

/** Turns records into the contents of one new segment, in memory. */
export class SegmentBuilder {
  readonly documents: Document[] = [];
  private open = new OpenTerms();
  /** What `open` held each time that it was full. */
  private readonly runs: TermCursor[] = [];
  private bodyBytes = 0;
  private dictionaryBytes = 0;
  private readonly fieldBits: number;

  constructor(private readonly fields: TextFields) {
    this.fieldBits = fieldBitsOf(fields.settings);
  }

  get isFull(): boolean {
    return fullnessOf(this.documents.length, this.bodyBytes + this.dictionaryBytes) >= 1;
  }

  *add(rid: number, values: FieldValues): Task<void> {
    const firstSlot = this.documents.length << this.fieldBits;
    const lengths = yield* this.fields.forEachBatch(values, (batch, field, offset) => {
      this.open.add(batch, firstSlot + field, offset);
      return this.open.isFull ? this.packRun() : undefined;
    });
    this.documents.push({ rid, lengths });
  }

  *finish(): Task<RunWriter> {
    if (this.runs.length === 0) return yield* this.open.toRun();
    yield* this.packRun();
    const inputs = this.runs.map((terms) => ({ terms }));
    return yield* mergeRuns(inputs, this.fieldBits, new RunWriter(this.bodyBytes));
  }

  private *packRun(): Task<void> {
    const run = yield* this.open.toRun();
    this.runs.push(cursorOver(run));
    this.bodyBytes += run.body.length;
    this.dictionaryBytes += run.dictionaryBytes;
    this.open = new OpenTerms();
  }
}
