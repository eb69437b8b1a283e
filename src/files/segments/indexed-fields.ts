import { resultOf, type Task } from "../../storage/task.ts";
import { type Column, columnOf, type RecordBlock, valueAt } from "../columns/record-block.ts";
import type { BlockReader } from "../record-file/block-reader.ts";
import type { NumberedRecord } from "../record-file/secondary-index.ts";
import { FieldPath, type FieldValue, fieldValueIn } from "../values/field-path.ts";

/** What a record has in each of an index's fields. */
export type FieldValues = readonly FieldValue[];

/** Reads the fields of one index from records. */
export class IndexedFields {
  private readonly paths: FieldPath[];

  constructor(fields: readonly string[]) {
    this.paths = fields.map((field) => new FieldPath(field));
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
}
