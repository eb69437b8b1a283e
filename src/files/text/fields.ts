import { resultOf, type Task } from "../../storage/task.ts";
import { Analyzer } from "../analysis/analyzer.ts";
import type { TokenBatch } from "../analysis/tokens.ts";
import { type Column, columnOf, type RecordBlock, valueAt } from "../columns/record-block.ts";
import type { BlockReader } from "../record-file/block-reader.ts";
import type { NumberedRecord } from "../record-file/secondary-index.ts";
import type { TextSettings } from "../schema/text-settings.ts";
import { FieldPath, type FieldValue, fieldValueIn, valuesOf } from "../values/field-path.ts";
import { isPauseDue } from "../work/pacing.ts";

/** What a record has in each of an index's fields. */
export type FieldValues = readonly FieldValue[];

/** A batch of one field, whose positions count from `offset`. It may have work of its own to pause in. */
type BatchVisitor = (batch: TokenBatch, field: number, offset: number) => Task<void> | void;

/** A number is found as JSON spells it. Other values have no words. */
export function textOf(value: unknown): string | undefined {
  return typeof value === "string" ? value : typeof value === "number" ? String(value) : undefined;
}

/** Reads records as one text index sees them. */
export class TextFields {
  readonly analyzer: Analyzer;
  private readonly paths: FieldPath[];

  constructor(readonly settings: TextSettings) {
    this.paths = settings.source.fields.map((field) => new FieldPath(field));
    this.analyzer = new Analyzer(settings);
  }

  inRecord({ rid, record }: NumberedRecord): FieldValues {
    return this.paths.map((path) => (path.isId ? rid : fieldValueIn(record, path)));
  }

  /** Answers the values of each row. */
  *inBlock(block: RecordBlock): Task<(row: number) => FieldValues> {
    const columns: Column[] = [];
    for (const path of this.paths) columns.push(yield* resultOf(columnOf(block, path)));
    return (row) => columns.map((column) => valueAt(column, row));
  }

  /** For an id that an index gave. */
  *read(records: BlockReader, rid: number): Task<FieldValues> {
    const block = records.get(rid);
    return (yield* this.inBlock(block))(block.rowOf(rid));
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
