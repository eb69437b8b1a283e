import type { Task } from "../../storage/task.ts";
import { type Column, columnByRow, explainDamage, type RecordBlock } from "../columns/record-block.ts";
import type { FileVersion } from "../schema/file-version.ts";
import { type FieldPath, fieldValueIn } from "../values/field-path.ts";
import { parseJson } from "../values/parse-json.ts";
import type { Projection } from "../values/projection.ts";
import { isPauseDue } from "../work/pacing.ts";

/** Records of formats 1 and 2, which stored each as JSON text, as a file of text stores its strings. */
export class JsonRows implements RecordBlock {
  private readonly parsed: unknown[] = [];

  constructor(
    private readonly version: FileVersion,
    readonly ids: readonly number[],
    readonly size: number,
    /** A byte string. */
    private readonly jsonAt: (row: number) => string,
  ) {}

  get count(): number {
    return this.ids.length;
  }

  get lastId(): number {
    return this.ids[this.ids.length - 1];
  }

  rowOf(rid: number): number {
    return this.ids.indexOf(rid);
  }

  *column(field: FieldPath): Task<Column> {
    for (let row = 0; row < this.ids.length; row++) this.parsed[row] ??= yield* this.parse(row);
    return columnByRow(this.ids.length, (row) => fieldValueIn(this.parsed[row], field));
  }

  *record(row: number, projection?: Projection): Task<unknown> {
    const record = this.parsed[row] ?? (yield* this.parse(row));
    if (isPauseDue(1)) yield;
    return projection ? ((yield* projection.apply(record)) ?? {}) : record;
  }

  private *parse(row: number): Task<unknown> {
    try {
      const record = yield* parseJson(this.jsonAt(row));
      if (record === null) throw new SyntaxError("A record is null.");
      return record;
    } catch (error) {
      throw explainDamage(error, this.version, this.ids[row]);
    }
  }
}
