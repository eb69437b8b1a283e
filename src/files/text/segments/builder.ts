import type { Task } from "../../../storage/task.ts";
import type { WordReader } from "../words/word-reader.ts";
import { type Block, BlockWriter, TermCursor } from "./blocks.ts";
import type { Document } from "./documents.ts";
import { mergeRuns } from "./merge.ts";
import { OpenTerms } from "./open-terms.ts";
import { fieldBitsOf } from "./postings.ts";
import { fullnessOf } from "./tiers.ts";

/** Turns records into the contents of one new segment, in memory. */
export class SegmentBuilder {
  readonly documents: Document[] = [];
  private open = new OpenTerms();
  /** What `open` held each time that it was full. */
  private readonly runs: Block[][] = [];
  private runBytes = 0;

  private readonly fieldBits: number;

  constructor(private readonly words: WordReader) {
    this.fieldBits = fieldBitsOf(words.settings);
  }

  get isFull(): boolean {
    return fullnessOf(this.documents.length, 2 * this.runBytes) >= 1;
  }

  *add(rid: number, record: unknown): Task<void> {
    const firstSlot = this.documents.length << this.fieldBits;
    const length = yield* this.words.forEachBatch(record, (batch, field) => {
      this.open.add(batch, firstSlot + field);
      return this.open.isFull ? this.packRun() : undefined;
    });
    this.documents.push({ rid, length });
  }

  *writeTerms(output: BlockWriter): Task<void> {
    if (this.runs.length === 0) return yield* this.open.writeTo(output);
    yield* this.packRun();
    const malformed = (): Error => new Error("A run of postings in memory is malformed.");
    const runs = this.runs.map((blocks) => ({ terms: new TermCursor(() => blocks.shift(), malformed) }));
    yield* mergeRuns(runs, this.fieldBits, output);
  }

  private *packRun(): Task<void> {
    const blocks: Block[] = [];
    const output = new BlockWriter(({ bytes, lastTerm }) => {
      blocks.push({ bytes: Buffer.from(bytes), lastTerm: Buffer.from(lastTerm) });
      this.runBytes += bytes.length;
    });
    yield* this.open.writeTo(output);
    output.flush();
    this.runs.push(blocks);
    this.open = new OpenTerms();
  }
}
