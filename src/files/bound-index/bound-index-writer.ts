import { MEBIBYTE } from "../../../protocol/limits.ts";
import type { IndexEntry } from "../../../protocol/schemas.ts";
import { Cell } from "../../btree/cell.ts";
import { type Progress, resultOf, type Task } from "../../storage/task.ts";
import { type Column, columnByRow, columnOf, MAX_BLOCK_RECORDS, valueAt } from "../columns/record-block.ts";
import { notUnique } from "../index-file/index-rules.ts";
import { BlockReader } from "../record-file/block-reader.ts";
import type { RecordFile } from "../record-file/record-file.ts";
import type { NumberedRecord, SecondaryIndex } from "../record-file/secondary-index.ts";
import { FieldPath, fieldValueIn, valuesOf } from "../values/field-path.ts";
import { appendId } from "../values/ids.ts";
import { TAGS } from "../values/keys.ts";
import { fitsInHeap } from "../work/heap.ts";
import { isPauseDue, TREE_STEP_COST } from "../work/pacing.ts";
import { type BoundIndex, FLAGGED, VALUELESS } from "./bound-index.ts";
import { EntryBatch } from "./entry-batch.ts";
import { RunChecker } from "./run-checker.ts";
import { type NewRun, RunEditor } from "./run-editor.ts";

/** This much is gathered, and then sorted into the tree. Spent batches linger, so it sets the peak of memory too. */
const BATCH_BYTES = 12 * MEBIBYTE;
/** Its keys take room again, and so does the record that comes next. */
const BATCH_HEADROOM = 4;

const cell = new Cell();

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
    yield* this.forStored(records, (batch) => this.check(batch, checker));
    return checker.verdict(valueless.tree.count + flagged.tree.count);
  }

  private *forGiven(records: readonly NumberedRecord[], use: UseBatch): Task<void> {
    let batch = new EntryBatch(this.index);
    for (let start = 0; start < records.length; start += MAX_BLOCK_RECORDS) {
      const some = records.slice(start, start + MAX_BLOCK_RECORDS);
      const ids = some.map(({ rid }) => rid);
      const columns = this.paths.map((path) =>
        columnByRow(ids.length, (row) => (path.isId ? ids[row] : fieldValueIn(some[row].record, path))),
      );
      batch = yield* this.gather(batch, ids, columns, use);
    }
    yield* use(batch);
  }

  private *forStored(records: RecordFile, use: UseBatch, progress?: Progress): Task<void> {
    const reader = new BlockReader(records);
    let batch = new EntryBatch(this.index);
    let done = 0;
    for (const block of reader.blocks()) {
      const columns: Column[] = [];
      for (const path of this.paths) columns.push(yield* resultOf(columnOf(block, path)));
      batch = yield* this.gather(batch, block.ids, columns, use);
      done += block.count;
      progress?.(done / reader.count);
    }
    yield* use(batch);
  }

  /** Adds rows to a batch, and uses up each batch that they fill. Answers the one to go on with. */
  private *gather(first: EntryBatch, ids: readonly number[], columns: Column[], use: UseBatch): Task<EntryBatch> {
    let batch = first;
    for (let next = 0; next < ids.length; ) {
      const row = batch.gatherPlain(ids, columns[0], next);
      if (row < ids.length)
        yield* batch.gather(
          ids[row],
          columns.map((column) => valuesOf(valueAt(column, row))),
        );
      if (isFull(batch)) {
        yield* use(batch);
        batch = new EntryBatch(this.index);
      }
      if (isPauseDue(1 + row - next)) yield;
      next = row + 1;
    }
    return batch;
  }

  /** Gives `visit` the cell of each record that the batch lists as valueless, and of each flag. */
  private *forEachListed(batch: EntryBatch, visit: (tree: number, cell: Cell, rid: number) => void): Task<void> {
    for (const rid of batch.valueless) {
      visit(VALUELESS, appendId(cell.clear(), rid), rid);
      if (isPauseDue(TREE_STEP_COST)) yield;
    }
    for (const entry of batch.flags) {
      visit(FLAGGED, this.index.flagged.pairKey(entry), entry.lr);
      if (isPauseDue(TREE_STEP_COST)) yield;
    }
  }

  private *check(batch: EntryBatch, checker: RunChecker): Task<void> {
    const { trees } = this.index.version;
    for (const run of yield* batch.runs()) yield* checker.expectRun(run);
    yield* this.forEachListed(batch, (tree, listed, rid) =>
      checker.expectListed(rid, trees[tree].find(listed) !== undefined),
    );
  }

  private *remove(batch: EntryBatch): Task<void> {
    const editor = new RunEditor(this.index.version, this.index.pairs);
    for (const run of yield* batch.runs()) yield* editor.remove(run);
    yield* this.forEachListed(batch, (tree, listed) => this.index.version.remove(tree, listed));
  }

  private *insert(batch: EntryBatch): Task<void> {
    const runs = yield* batch.runs();
    const { unique } = this.index.version.settings;
    if (unique) yield* this.checkUnique(runs);
    const editor = new RunEditor(this.index.version, this.index.pairs);
    yield* editor.add(runs, (key) => unique === true && key !== this.keyOfNothing);
    yield* this.forEachListed(batch, (tree, listed) => this.index.version.insert(tree, listed));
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
