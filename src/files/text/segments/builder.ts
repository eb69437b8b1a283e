import type { Task } from "../../../storage/task.ts";
import { isPauseDue } from "../../pacing.ts";
import { compareStrings, inCodePointOrder } from "../../values/unicode.ts";
import type { Token } from "../words/tokenizer.ts";
import type { WordReader } from "../words/word-reader.ts";
import { type Block, BlockWriter, TERM_COST, TermCursor } from "./blocks.ts";
import { ByteWriter } from "./bytes.ts";
import type { Document } from "./documents.ts";
import { mergeRuns } from "./merge.ts";
import { fieldBitsOf, PostingsWriter } from "./postings.ts";
import { fullnessOf } from "./tiers.ts";

/** Past either of these, what has been gathered is packed into a run. That bounds the heap, and the time of a sort. */
const MAX_OPEN_TERMS = 8192;
const MAX_OPEN_POSTINGS = 128 * 1024;

/** Turns records into the contents of one new segment, in memory. */
export class SegmentBuilder {
  readonly documents: Document[] = [];
  /** For each term, slots and their counts in turn. */
  private readonly open = new Map<string, number[]>();
  private openPostings = 0;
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
    const length = yield* this.words.forEachBatch(record, (tokens, field) => {
      this.gather(tokens, firstSlot + field);
      return this.open.size > MAX_OPEN_TERMS || this.openPostings > MAX_OPEN_POSTINGS ? this.packRun() : undefined;
    });
    this.documents.push({ rid, length });
  }

  *writeTerms(output: BlockWriter): Task<void> {
    if (this.runs.length === 0) return yield* this.writeOpenTerms(output);
    yield* this.packRun();
    const malformed = (): Error => new Error("A run of postings in memory is malformed.");
    const runs = this.runs.map((blocks) => ({ terms: new TermCursor(() => blocks.shift(), malformed) }));
    yield* mergeRuns(runs, this.fieldBits, output);
  }

  private gather(tokens: Token[], slot: number): void {
    for (const { term } of tokens) {
      const postings = this.open.get(term);
      if (postings && postings[postings.length - 2] === slot) {
        postings[postings.length - 1]++;
        continue;
      }
      if (postings) postings.push(slot, 1);
      else this.open.set(term, [slot, 1]);
      this.openPostings++;
    }
  }

  private *packRun(): Task<void> {
    const blocks: Block[] = [];
    const output = new BlockWriter(({ bytes, lastTerm }) => {
      blocks.push({ bytes: Buffer.from(bytes), lastTerm: Buffer.from(lastTerm) });
      this.runBytes += bytes.length;
    });
    yield* this.writeOpenTerms(output);
    output.flush();
    this.runs.push(blocks);
  }

  private *writeOpenTerms(output: BlockWriter): Task<void> {
    const terms = [...this.open.keys()];
    // JavaScript's own order is much quicker, and nearly always that of the bytes.
    terms.sort(terms.every((term) => inCodePointOrder(term) === term) ? undefined : compareStrings);
    const bytes = new ByteWriter();
    const list = new PostingsWriter();
    for (const term of terms) {
      const postings = this.open.get(term) as number[];
      list.clear();
      for (let at = 0; at < postings.length; at += 2) list.add(postings[at], postings[at + 1]);
      output.add(bytes.setText(term), list);
      if (isPauseDue(TERM_COST + list.length)) yield;
    }
    this.open.clear();
    this.openPostings = 0;
  }
}
