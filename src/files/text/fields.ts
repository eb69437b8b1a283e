import type { Task } from "../../storage/task.ts";
import { Analyzer } from "../analysis/analyzer.ts";
import type { TokenBatch } from "../analysis/tokens.ts";
import type { TextSettings } from "../schema/text-settings.ts";
import { type FieldValues, IndexedFields } from "../segments/indexed-fields.ts";
import { valuesOf } from "../values/field-path.ts";
import { isPauseDue } from "../work/pacing.ts";

/** A batch of one field, whose positions count from `offset`. It may have work of its own to pause in. */
type BatchVisitor = (batch: TokenBatch, field: number, offset: number) => Task<void> | void;

/** A number is found as JSON spells it. Other values have no words. */
export function textOf(value: unknown): string | undefined {
  return typeof value === "string" ? value : typeof value === "number" ? String(value) : undefined;
}

/** Reads records as one text index sees them. */
export class TextFields extends IndexedFields {
  readonly analyzer: Analyzer;

  constructor(readonly settings: TextSettings) {
    super(settings.source.fields);
    this.analyzer = new Analyzer(settings);
  }

  /** Answers each field's length in words. */
  *forEachBatch(values: FieldValues, visit: BatchVisitor): Task<number[]> {
    const lengths = values.map(() => 0);
    for (let field = 0; field < values.length; field++) {
      let offset = 0;
      for (const value of valuesOf(values[field])) {
        let words = 0;
        for (const batch of this.analyzer.batchesOf(textOf(value) ?? "")) {
          words = batch.tokens.at(-1)?.to ?? words;
          const work = visit(batch, field, offset);
          if (work) yield* work;
          if (isPauseDue(1)) yield;
        }
        lengths[field] += words;
        // The gap keeps a phrase from running from one string of a list into the next.
        if (words > 0) offset += words + 1;
      }
    }
    return lengths;
  }
}
