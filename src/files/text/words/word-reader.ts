import type { Task } from "../../../storage/task.ts";
import type { TextSettings } from "../../schema/text-settings.ts";
import { compileField, type FieldReader } from "../../values/field-path.ts";
import { isPauseDue } from "../../work/pacing.ts";
import { type Batch, Tokenizer } from "./tokenizer.ts";

/** One string of a record. Words are adjacent only within one. */
export interface FieldText {
  /** Its place among the index's fields. */
  field: number;
  text: string;
}

/** Reads the words of records as one index sees them, one text at a time. */
export class WordReader {
  private readonly fields: FieldReader[];
  private readonly tokenizer: Tokenizer;

  constructor(readonly settings: TextSettings) {
    this.fields = settings.source.fields.map(compileField);
    this.tokenizer = new Tokenizer(settings.tokenizer);
  }

  *textsOf(record: unknown): Iterable<FieldText> {
    for (const [field, read] of this.fields.entries()) {
      for (const text of read(record)) if (typeof text === "string") yield { field, text };
    }
  }

  batchesOf(text: string): Iterable<Batch> {
    return this.tokenizer.batchesOf(text);
  }

  /** Answers the record's length in words. `visit` may have work of its own to pause in. */
  *forEachBatch(record: unknown, visit: (batch: Batch, field: number) => Task<void> | void): Task<number> {
    let length = 0;
    for (const { field, text } of this.textsOf(record)) {
      let words = 0;
      for (const batch of this.batchesOf(text)) {
        words = batch.tokens.at(-1)?.to ?? words;
        const work = visit(batch, field);
        if (work) yield* work;
        if (isPauseDue(1)) yield;
      }
      length += words;
    }
    return length;
  }
}
