import { Cell, type Span } from "../../btree/cell.ts";
import { cellCount, cellStart } from "../../btree/node.ts";
import type { Task } from "../../storage/task.ts";
import { BLOCKS, BlockCell, LARGE_BLOCKS, LARGE_VALUES } from "../columns/block-cell.ts";
import { ColumnBlock } from "../columns/column-block.ts";
import { holdsLargeValue } from "../columns/large-values.ts";
import { explainDamage } from "../columns/record-block.ts";
import type { FileVersion } from "../schema/file-version.ts";
import { Chunks } from "../values/chunks.ts";
import { appendId, readId } from "../values/ids.ts";
import { spend, TREE_STEP_COST } from "../work/pacing.ts";
import { BlockWriter } from "./block-writer.ts";
import type { RecordChange, RecordStore } from "./record-store.ts";

const probe = new Cell();

/** JSON records, in blocks of neighbours that are stored by column. */
export class ColumnStore implements RecordStore {
  constructor(private readonly version: FileVersion) {}

  blockFrom(rid: number): ColumnBlock | undefined {
    return this.blockOf(this.version.trees[BLOCKS].seek(appendId(probe.clear(), rid)));
  }

  blocksFrom(rids: readonly number[]): (ColumnBlock | undefined)[] {
    const tree = this.version.trees[BLOCKS];
    const approaches = rids.map((rid) => tree.approach(appendId(probe.clear(), rid)));
    tree.prefetch(approaches);
    return rids.map((rid, at) => this.blockOf(tree.seek(appendId(probe.clear(), rid), approaches[at])));
  }

  /** The last block whose records all come before this id. */
  blockBefore(rid: number): ColumnBlock | undefined {
    return this.blockOf(this.version.trees[BLOCKS].seekBack(appendId(probe.clear(), rid - 1)));
  }

  blocksIn(leaf: number): ColumnBlock[] {
    const { view } = this.version.sectors.cache;
    const blocks = new Array<ColumnBlock>(cellCount(view, leaf));
    for (let slot = 0; slot < blocks.length; slot++) {
      blocks[slot] = this.open(cellStart(view, leaf, slot), cellStart(view, leaf, slot + 1));
    }
    return blocks;
  }

  has(rid: number): boolean {
    return (this.blockFrom(rid)?.rowOf(rid) ?? -1) >= 0;
  }

  write(changes: readonly RecordChange[]): Task<number> {
    return new BlockWriter(this.version, this).write(changes);
  }

  *check(block: ColumnBlock): Task<number> {
    const { chunkedLength, lastId } = block.cell;
    let chunkCount = chunkedLength > 0 ? new Chunks(this.version, LARGE_BLOCKS).countOf(lastId) : 0;
    const largeValues = new Chunks(this.version, LARGE_VALUES);
    for (const [row, rid] of block.ids.entries()) {
      yield* block.record(row);
      if (largeValues.count > 0 && holdsLargeValue(block.storedRecord(row))) chunkCount += largeValues.countOf(rid);
    }
    return chunkCount;
  }

  private blockOf(cell: Span | undefined): ColumnBlock | undefined {
    if (cell) this.version.sectors.cache.prefetch(cell.start, cell.end);
    return cell && this.open(cell.start, cell.end);
  }

  private open(start: number, end: number): ColumnBlock {
    spend(TREE_STEP_COST);
    try {
      return new ColumnBlock(this.version, new BlockCell(this.version.trees[BLOCKS], start, end));
    } catch (error) {
      throw explainDamage(error, this.version, readId(this.version.sectors.cache.bytes, start));
    }
  }
}
