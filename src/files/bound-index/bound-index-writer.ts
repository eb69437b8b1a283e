import { MEBIBYTE } from "../../../protocol/limits.ts";
import type { IndexEntry } from "../../../protocol/schemas.ts";
import type { Progress, Task } from "../../storage/task.ts";
import { type Column, columnOf, valueAt } from "../columns/record-block.ts";
import { notUnique } from "../index-file/index-rules.ts";
import type { PairTree } from "../pairs/pair-tree.ts";
import { BlockReader } from "../record-file/block-reader.ts";
import type { RecordFile } from "../record-file/record-file.ts";
import type { NumberedRecord, SecondaryIndex } from "../record-file/secondary-index.ts";
import { FieldPath, fieldValueIn } from "../values/field-path.ts";
import { TAGS } from "../values/keys.ts";
import { fitsInHeap } from "../work/heap.ts";
import { isPauseDue, TREE_STEP_COST } from "../work/pacing.ts";
import { type BoundIndex, FLAGGED, VALUELESS } from "./bound-index.ts";
import { EntryBatch } from "./entry-batch.ts";
import { RunChecker } from "./run-checker.ts";
import { type NewRun, RunEditor } from "./run-editor.ts";

/** This much is gathered, and then sorted into the tree. A larger batch would leave a new index's sectors fuller. */
const BATCH_BYTES = 48 * MEBIBYTE;
/** Its keys take room again, and so does the record that comes next. */
const BATCH_HEADROOM = 4;

type UseBatch = (batch: EntryBatch) => Task<void>;

/** A short record can make many long pairs, so a batch ends by its own size and not by that of the records. */
function isFull({ heapBytes }: EntryBatch): boolean {
  return heapBytes > BATCH_BYTES || !fitsInHeap(BATCH_HEADROOM * heapBytes);
}

/** Keeps a bound index in step with its records. */
export class BoundIndexWriter implements SecondaryIndex {
  private readonly paths: FieldPath[];
  /** In a compound index, the key of a record that lacks all of the fields. */
  private readonly keyOfNothing: string | undefined;

  constructor(private readonly index: BoundIndex) {
    this.paths = index.fields.map((field) => new FieldPath(field));
    this.keyOfNothing = index.isCompound ? TAGS.missing.repeat(index.fields.length) : undefined;
  }

  build(records: RecordFile, progress: Progress): Task<void> {
    return this.forStored(records, (batch) => this.insert(batch), progress);
  }

  add(records: readonly NumberedRecord[]): Task<void> {
    return this.forGiven(records, (batch) => this.insert(batch));
  }

  drop(records: readonly NumberedRecord[]): Task<void> {
    return this.forGiven(records, (batch) => this.remove(batch));
  }

  *findDisagreement(records: RecordFile): Task<string | undefined> {
    const { pairs, valueless, flagged } = this.index;
    const checker = new RunChecker(pairs);
    yield* this.forStored(records, (batch) => checker.expect(batch, this.listedIn(batch)));
    return checker.verdict(valueless.tree.count + flagged.tree.count);
  }

  /** What the batch puts into the two lists of record ids. */
  private *listedIn(batch: EntryBatch): Iterable<[tree: number, list: PairTree, entry: IndexEntry]> {
    if (batch.valueless.length + batch.flags.length === 0) return;
    const { valueless, flagged } = this.index;
    for (const lr of batch.valueless) yield [VALUELESS, valueless, { value: 0, lr }];
    for (const entry of batch.flags) yield [FLAGGED, flagged, entry];
  }

  private *forGiven(records: readonly NumberedRecord[], use: UseBatch): Task<void> {
    let batch = new EntryBatch(this.index);
    for (const { rid, record } of records) {
      const task = batch.gather(
        rid,
        this.paths.map((path) => (path.isId ? rid : fieldValueIn(record, path))),
      );
      if (task) yield* task;
      if (isFull(batch)) batch = yield* this.useUp(batch, use);
      if (isPauseDue(1)) yield;
    }
    yield* use(batch);
  }

  private *forStored(records: RecordFile, use: UseBatch, progress?: Progress): Task<void> {
    const reader = new BlockReader(records);
    let batch = new EntryBatch(this.index);
    let done = 0;
    for (const block of reader.blocks()) {
      const columns: Column[] = [];
      for (const path of this.paths) columns.push(yield* columnOf(block, path));
      const { ids } = block;
      for (let row = 0; row < ids.length; row++) {
        const task = batch.gather(
          ids[row],
          columns.map((column) => valueAt(column, row)),
        );
        if (task) yield* task;
        if (isFull(batch)) batch = yield* this.useUp(batch, use);
      }
      done += ids.length;
      progress?.(done / reader.count);
      if (isPauseDue(ids.length)) yield;
    }
    yield* use(batch);
  }

  private *useUp(batch: EntryBatch, use: UseBatch): Task<EntryBatch> {
    yield* use(batch);
    return new EntryBatch(this.index);
  }

  private *remove(batch: EntryBatch): Task<void> {
    const editor = new RunEditor(this.index.version, this.index.pairs);
    for (const run of yield* batch.runs()) yield* editor.remove(run);
    for (const [tree, list, entry] of this.listedIn(batch)) {
      this.index.version.remove(tree, list.pairKey(entry));
      if (isPauseDue(TREE_STEP_COST)) yield;
    }
  }

  private *insert(batch: EntryBatch): Task<void> {
    const runs = yield* batch.runs();
    const { unique } = this.index.version.settings;
    if (unique) yield* this.checkUnique(runs);
    const editor = new RunEditor(this.index.version, this.index.pairs);
    yield* editor.add(runs, (key) => unique === true && key !== this.keyOfNothing);
    for (const [tree, list, entry] of this.listedIn(batch)) {
      this.index.version.insert(tree, list.pairKey(entry));
      if (isPauseDue(TREE_STEP_COST)) yield;
    }
  }

  /** Refuses the earliest record that repeats a value. Any number of records may lack all of the fields. */
  private *checkUnique(runs: Iterable<NewRun>): Task<void> {
    const { pairs, version } = this.index;
    let refused: { lr: number; holder: IndexEntry } | undefined;
    let holder = { key: "", lr: 0, spelling: "" };
    for (const { key, spelling, ids } of runs) {
      if (isPauseDue(TREE_STEP_COST)) yield;
      if (key === this.keyOfNothing) continue;
      if (key !== holder.key) {
        const run = this.index.lastRunOf(key);
        holder = { key, lr: run?.firstId ?? ids[0], spelling: run ? pairs.spellingOf(run) : spelling || key };
      }
      const lr = ids.at(ids[0] === holder.lr ? 1 : 0);
      if (lr !== undefined && (!refused || lr < refused.lr))
        refused = { lr, holder: { lr: holder.lr, value: pairs.format.valueOf(holder.spelling) } };
    }
    if (refused) throw notUnique(version, refused.lr, refused.holder);
  }
}
