import type { Task } from "../../storage/task.ts";
import { mergeRuns } from "../postings/merge.ts";
import { fieldBitsOf, NO_SLOT } from "../postings/postings.ts";
import { type RunSource, type RunWriter, TermCursor } from "../postings/run.ts";
import type { SegmentShape } from "../schema/segment-trees.ts";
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

/** Terms and their postings while they are gathered. */
export interface OpenRun {
  readonly isFull: boolean;
  toRun(): Task<RunWriter>;
}

/** The contents of one new segment, in memory. */
export class SegmentBuilder<Open extends OpenRun> {
  readonly documents: Document[] = [];
  open: Open;
  /** What `open` held each time that it was full. */
  private readonly runs: TermCursor[] = [];
  private bodyBytes = 0;
  private dictionaryBytes = 0;

  constructor(
    private readonly shape: SegmentShape,
    private readonly contents: { newRun(): Open },
  ) {
    this.open = contents.newRun();
  }

  /** The first of the next document. */
  get nextSlot(): number {
    return this.documents.length << fieldBitsOf(this.shape);
  }

  /** One more record might not fit. */
  get isFull(): boolean {
    const documentCount = this.documents.length + this.shape.documentsPerRecord - 1;
    return fullnessOf(documentCount, this.bodyBytes + this.dictionaryBytes) >= 1;
  }

  packIfFull(): Task<void> | undefined {
    return this.open.isFull ? this.packRun() : undefined;
  }

  *finish(): Task<RunWriter> {
    if (this.runs.length === 0) return yield* this.open.toRun();
    yield* this.packRun();
    const inputs = this.runs.map((terms) => ({ terms }));
    return yield* mergeRuns(inputs, this.shape, this.bodyBytes);
  }

  private *packRun(): Task<void> {
    const run = yield* this.open.toRun();
    this.runs.push(cursorOver(run));
    this.bodyBytes += run.body.length;
    this.dictionaryBytes += run.dictionaryBytes;
    this.open = this.contents.newRun();
  }
}
