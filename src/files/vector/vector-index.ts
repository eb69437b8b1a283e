import { Cell } from "../../btree/cell.ts";
import type { Progress, Task } from "../../storage/task.ts";
import type { IndexKind } from "../candidates/index-kind.ts";
import { BlockReader } from "../record-file/block-reader.ts";
import type { RecordFile } from "../record-file/record-file.ts";
import type { NumberedRecord, SecondaryIndex } from "../record-file/secondary-index.ts";
import { type FileVersion, ofKind } from "../schema/file-version.ts";
import type { VectorSettings } from "../schema/vector-settings.ts";
import { isPauseDue, TREE_STEP_COST } from "../work/pacing.ts";
import { type CellLayout, forEachCell, layoutOf, malformedIndex, VECTORS, vectorKey } from "./vector-cells.ts";
import { VectorField } from "./vector-value.ts";

const cell = new Cell();

/**
 * Keeps a rounded copy of each record's vector, at a quarter of its size, for a search to scan.
 * Writing it is plain JavaScript, so a runtime without WebAssembly still keeps it current.
 */
export class VectorIndex implements SecondaryIndex {
  private readonly version: FileVersion<VectorSettings>;
  private readonly field: VectorField;
  private readonly layout: CellLayout;
  private readonly costPerRecord: number;

  constructor(version: FileVersion) {
    this.version = ofKind(version, "vector");
    this.field = new VectorField(this.version);
    this.layout = layoutOf(this.version.settings);
    this.costPerRecord = TREE_STEP_COST + this.version.settings.dimensions / 2;
  }

  build(records: RecordFile, progress: Progress): Task<void> {
    return this.forEachStored(records, (rid, vector) => this.insert(rid, vector), progress);
  }

  *add(batch: readonly NumberedRecord[]): Task<void> {
    for (const { rid, record } of batch) {
      const vector = this.field.of(rid, record);
      if (vector) this.insert(rid, vector);
      if (isPauseDue(this.costPerRecord)) yield;
    }
  }

  *drop(batch: readonly NumberedRecord[]): Task<void> {
    const { parts } = this.layout;
    for (const { rid } of batch) {
      for (let part = 0; part < parts; part++) this.version.remove(VECTORS, vectorKey(cell, rid, part));
      if (isPauseDue(parts * TREE_STEP_COST)) yield;
    }
  }

  *findDisagreement(records: RecordFile): Task<string | undefined> {
    const tree = this.version.trees[VECTORS];
    let cellCount = 0;
    let differing: number | undefined;
    yield* this.forEachStored(records, (rid, vector) =>
      forEachCell(rid, vector, this.layout, cell, () => {
        cellCount++;
        // The whole cell is the key that is looked for.
        const found = tree.find(cell);
        if (!found || found.end - found.start !== cell.length) differing ??= rid;
      }),
    );
    if (differing !== undefined) return `the vector of record ${differing} is missing or wrong`;
    return cellCount === tree.count ? undefined : "it has vectors that no record has";
  }

  private insert(rid: number, vector: Float32Array): void {
    forEachCell(rid, vector, this.layout, cell, (keyLength) => {
      if (!this.version.insert(VECTORS, cell, keyLength)) throw malformedIndex(this.version);
    });
  }

  private *forEachStored(
    records: RecordFile,
    visit: (rid: number, vector: Float32Array) => void,
    progress?: Progress,
  ): Task<void> {
    const reader = new BlockReader(records);
    let done = 0;
    for (const block of reader.blocks()) {
      for (const [row, rid] of block.ids.entries()) {
        const vector = yield* this.field.read(block, row);
        if (vector) visit(rid, vector);
        if (isPauseDue(this.costPerRecord)) yield;
      }
      done += block.count;
      progress?.(done / reader.count);
    }
  }
}

export const vectorKind: IndexKind = { maintained: (version) => new VectorIndex(version) };
