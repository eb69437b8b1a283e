import type { IndexValue } from "../../../protocol/schemas.ts";
import { Cell } from "../../btree/cell.ts";
import type { Progress, Task } from "../../storage/task.ts";
import { IndexFile } from "../index-file/index-file.ts";
import type { RecordFile } from "../record-file/record-file.ts";
import { RecordReader } from "../record-file/record-reader.ts";
import type { NumberedRecord } from "../record-file/secondary-index.ts";
import { compileField } from "../values/field-path.ts";
import { appendId } from "../values/ids.ts";
import { isPauseDue, TREE_STEP_COST } from "../work/pacing.ts";
import { BoundIndex, VALUELESS } from "./bound-index.ts";

const cell = new Cell();

/** A bound index as format 1 made it, with a cell for each pair. It is kept in step until compaction rebuilds it. */
export class Format1Index extends BoundIndex {
  private readonly file = new IndexFile(this.version);
  private readonly readField = compileField(this.fields[0]);
  readonly pairs = this.file.pairs;
  readonly irregular = undefined;
  readonly omitted = undefined;

  /** It has no ids of its own, and format 1 kept this number where other files keep their highest id. */
  private get irregularCount(): number {
    return this.version.counter;
  }

  get isRegular(): boolean {
    return this.irregularCount === 0;
  }

  get hasEverySpelling(): boolean {
    return this.isRegular || !this.version.settings.ignoreCase;
  }

  *build(records: RecordFile, progress: Progress): Task<void> {
    for (const record of new RecordReader(records).all(progress)) {
      yield* this.add([{ rid: record.rid, record: yield* record.parse() }]);
    }
  }

  *add(batch: readonly NumberedRecord[]): Task<void> {
    for (const { rid, record } of batch) {
      const values = this.readField(record);
      for (const value of values) {
        this.checkValue(rid, value);
        this.file.insert(rid, value as IndexValue);
        if (isPauseDue(TREE_STEP_COST)) yield;
      }
      if (values.length === 0) this.version.insert(VALUELESS, appendId(cell.clear(), rid));
      if (this.areIrregular(values)) this.version.setCounter(this.irregularCount + 1);
    }
  }

  *drop(batch: readonly NumberedRecord[]): Task<void> {
    for (const { rid, record } of batch) {
      const values = this.readField(record);
      for (const value of values) {
        this.checkValue(rid, value);
        this.file.remove(rid, value as IndexValue);
        if (isPauseDue(TREE_STEP_COST)) yield;
      }
      if (values.length === 0) this.version.remove(VALUELESS, appendId(cell.clear(), rid));
      if (this.areIrregular(values)) this.version.setCounter(this.irregularCount - 1);
    }
  }

  *findDisagreement(records: RecordFile): Task<string | undefined> {
    const expected = { pairs: 0, valueless: 0, irregular: 0 };
    for (const record of new RecordReader(records).all()) {
      const lr = record.rid;
      const values = this.readField(yield* record.parse()) as IndexValue[];
      const holder = values.length === 0 ? this.valueless : this.pairs;
      const keys = new Set<string>();
      for (const value of values.length === 0 ? [0] : values) {
        const key = values.length === 0 || this.pairs.domain.accepts(value) ? holder.pairKey({ lr, value }) : undefined;
        if (!key || !holder.tree.find(key)) return `it lacks an entry for record ${lr}`;
        keys.add(key.bytes.toString("latin1", 0, key.length));
        if (isPauseDue(TREE_STEP_COST)) yield;
      }
      expected[values.length === 0 ? "valueless" : "pairs"] += keys.size;
      if (this.areIrregular(values)) expected.irregular++;
    }
    const agrees =
      expected.pairs === this.version.count &&
      expected.valueless === this.valueless.tree.count &&
      expected.irregular === this.irregularCount;
    return agrees ? undefined : "it has entries that no record accounts for";
  }
}
