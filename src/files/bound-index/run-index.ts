import { MEBIBYTE } from "../../../protocol/limits.ts";
import type { IndexEntry } from "../../../protocol/schemas.ts";
import type { Progress, Task } from "../../storage/task.ts";
import { notUnique } from "../index-file/index-rules.ts";
import { RunTree } from "../index-file/run-tree.ts";
import { PairTree } from "../pairs/pair-tree.ts";
import { sizeOf } from "../pairs/ranges.ts";
import { StoredField } from "../record-file/json/stored-field.ts";
import { StoredRecord } from "../record-file/json/stored-record.ts";
import type { RecordFile } from "../record-file/record-file.ts";
import { RecordReader } from "../record-file/record-reader.ts";
import type { NumberedRecord } from "../record-file/secondary-index.ts";
import { compileField } from "../values/field-path.ts";
import { TAGS } from "../values/keys.ts";
import { IntegerCodec } from "../values/numbers.ts";
import { folds } from "../values/unicode.ts";
import { fitsInHeap } from "../work/heap.ts";
import { isPauseDue, TREE_STEP_COST } from "../work/pacing.ts";
import { BoundIndex, type IdList, VALUELESS } from "./bound-index.ts";
import { EntryBatch, type FieldValues, REMARKS } from "./entry-batch.ts";
import { RunChecker } from "./run-checker.ts";
import { type NewRun, RunEditor } from "./run-editor.ts";

/** Cells: a remark, and the id of the record that it is about. */
const REMARKED = 2;
/** This much is gathered, and then sorted into the tree. A larger batch would leave a new index's sectors fuller. */
const BATCH_BYTES = 48 * MEBIBYTE;
/** Its keys take room again, and so does the record that comes next. */
const BATCH_HEADROOM = 4;

type UseBatch = (batch: EntryBatch) => Task<void>;

const remarkCodec = new IntegerCodec(1, false);

/** A bound index whose pairs are stored in runs. */
export class RunIndex extends BoundIndex {
  readonly pairs: RunTree = new RunTree(this.version);

  get isRegular(): boolean {
    return this.version.trees[REMARKED].count === 0;
  }

  get irregular(): IdList | undefined {
    return this.remarked(REMARKS.irregular);
  }

  get omitted(): IdList | undefined {
    return this.remarked(REMARKS.omitted);
  }

  get hasEverySpelling(): boolean {
    return !folds(this.pairs.folding) || this.remarked(REMARKS.lostSpelling) === undefined;
  }

  build(records: RecordFile, progress: Progress): Task<void> {
    return this.forStored(records, (batch) => this.insert(batch), progress);
  }

  add(records: readonly NumberedRecord[]): Task<void> {
    return this.forParsed(records, (batch) => this.insert(batch));
  }

  drop(records: readonly NumberedRecord[]): Task<void> {
    return this.forParsed(records, (batch) => this.remove(batch));
  }

  *findDisagreement(records: RecordFile): Task<string | undefined> {
    const checker = new RunChecker(this.pairs);
    yield* this.forStored(records, (batch) => checker.expect(batch, this.listedIn(batch)));
    return checker.verdict(this.valueless.tree.count + this.remarks.tree.count);
  }

  private get remarks(): PairTree {
    return new PairTree(this.version.trees[REMARKED], remarkCodec);
  }

  private remarked(remark: number): IdList | undefined {
    if (this.isRegular) return undefined;
    const pairs = this.remarks;
    const ranges = [pairs.rangeOf(remark)];
    return sizeOf(ranges) > 0 ? { pairs, selection: { ranges } } : undefined;
  }

  /** What the batch puts into the two lists of record ids. */
  private *listedIn(batch: EntryBatch): Iterable<[tree: number, list: PairTree, entry: IndexEntry]> {
    if (batch.valueless.length + batch.remarks.length === 0) return;
    const { valueless, remarks } = this;
    for (const lr of batch.valueless) yield [VALUELESS, valueless, { value: 0, lr }];
    for (const entry of batch.remarks) yield [REMARKED, remarks, entry];
  }

  private forParsed(records: readonly NumberedRecord[], use: UseBatch): Task<void> {
    const readers = this.fields.map(compileField);
    return this.inBatches(records, ({ record }) => readers.map((read) => read(record)), use);
  }

  private forStored(records: RecordFile, use: UseBatch, progress?: Progress): Task<void> {
    const fields = this.fields.map((field) => new StoredField(field));
    const valuesIn = (record: StoredRecord): FieldValues => fields.map((field) => field.valuesIn(record));
    return this.inBatches(new RecordReader(records).all(progress), valuesIn, use);
  }

  /** A short record can make many long pairs, so a batch ends by its own size and not by that of the records. */
  private *inBatches<Item extends NumberedRecord | StoredRecord>(
    records: Iterable<Item>,
    valuesIn: (record: Item) => FieldValues,
    use: UseBatch,
  ): Task<void> {
    let batch = new EntryBatch(this);
    for (const record of records) {
      if (record instanceof StoredRecord && record.isLarge) yield* record.parse();
      const task = batch.gather(record.rid, valuesIn(record));
      if (task) yield* task;
      if (batch.heapBytes > BATCH_BYTES || !fitsInHeap(BATCH_HEADROOM * batch.heapBytes)) {
        yield* use(batch);
        batch = new EntryBatch(this);
      }
      if (isPauseDue(1)) yield;
    }
    yield* use(batch);
  }

  private *remove(batch: EntryBatch): Task<void> {
    const editor = new RunEditor(this.version, this.pairs);
    for (const run of yield* batch.runs()) yield* editor.remove(run);
    for (const [tree, list, entry] of this.listedIn(batch)) {
      this.version.remove(tree, list.pairKey(entry));
      if (isPauseDue(TREE_STEP_COST)) yield;
    }
  }

  private *insert(batch: EntryBatch): Task<void> {
    const runs = yield* batch.runs();
    if (this.version.settings.unique) yield* this.checkUnique(runs);
    const editor = new RunEditor(this.version, this.pairs);
    yield* editor.add(runs);
    for (const [tree, list, entry] of this.listedIn(batch)) {
      this.version.insert(tree, list.pairKey(entry));
      if (isPauseDue(TREE_STEP_COST)) yield;
    }
  }

  /** Refuses the earliest record that repeats a value. Any number of records may lack all of the fields. */
  private *checkUnique(runs: Iterable<NewRun>): Task<void> {
    const { pairs } = this;
    const noValues = this.isCompound ? TAGS.missing.repeat(this.fields.length) : undefined;
    let refused: { lr: number; holder: IndexEntry } | undefined;
    let holder: IndexEntry | undefined;
    let heldKey: string | undefined;
    for (const { key, spelling, ids } of runs) {
      if (isPauseDue(2 * TREE_STEP_COST)) yield;
      if (key === noValues) continue;
      if (!holder || key !== heldKey) {
        const { from, to } = pairs.rangeOfKey(key);
        holder =
          from < to ? (pairs.at(from) as IndexEntry) : { lr: ids[0], value: pairs.format.valueOf(spelling || key) };
        heldKey = key;
      }
      const lr = ids.at(ids[0] === holder.lr ? 1 : 0);
      if (lr !== undefined && (!refused || lr < refused.lr)) refused = { lr, holder };
    }
    if (refused) throw notUnique(this.version, refused.lr, refused.holder);
  }
}
