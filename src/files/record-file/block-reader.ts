import { Cell } from "../../btree/cell.ts";
import { cellCount, cellStart } from "../../btree/node.ts";
import type { Task } from "../../storage/task.ts";
import {
  type Column,
  columnByRow,
  MAX_BLOCK_BYTES,
  MAX_BLOCK_RECORDS,
  type RecordBlock,
  rowOf,
} from "../columns/record-block.ts";
import { type FieldPath, fieldValueIn } from "../values/field-path.ts";
import { appendId, readId } from "../values/ids.ts";
import type { Projection } from "../values/projection.ts";
import type { RecordFile } from "./record-file.ts";
import { RecordReader } from "./record-reader.ts";

const probe = new Cell();

class RowBlock implements RecordBlock {
  private readonly parsed: unknown[] = [];

  constructor(
    readonly ids: number[],
    private readonly reader: RecordReader,
  ) {}

  *column(field: FieldPath): Task<Column> {
    for (let row = 0; row < this.ids.length; row++) yield* this.record(row);
    return columnByRow(this.ids.length, (row) => fieldValueIn(this.parsed[row], field));
  }

  *record(row: number, projection?: Projection): Task<unknown> {
    this.parsed[row] ??= yield* this.reader.read(this.ids[row]).parse();
    return projection ? ((yield* projection.apply(this.parsed[row])) ?? {}) : this.parsed[row];
  }
}

/**
 * Reads one version of a record file, which must not change meanwhile. The blocks of a file that does not hold JSON
 * have only ids. Loading a block, and decoding its values, counts towards the next pause.
 */
export class BlockReader {
  private readonly rows: RecordReader;
  private kept: RecordBlock[] = [];

  constructor(readonly file: RecordFile) {
    this.rows = new RecordReader(file);
  }

  get count(): number {
    return this.file.version.count;
  }

  /** How many records have a lower id. */
  rankOf(rid: number): number {
    return this.rows.tree.rank(appendId(probe.clear(), rid));
  }

  /** The id of the record with this rank, which must exist. */
  idAt(rank: number): number {
    return this.rows.at(rank)?.lr ?? 0;
  }

  /** In id order, from the block with the record `from`, or else with the next one in that direction. */
  *blocks(reverse = false, from?: number): Iterable<RecordBlock> {
    let rank = reverse ? this.count - 1 : 0;
    if (from !== undefined) rank = reverse ? this.rankOf(from + 1) - 1 : this.rankOf(from);
    while (rank >= 0 && rank < this.count) {
      const { node, firstRank, count } = this.rows.tree.leafAt(rank);
      const blocks = this.blocksOfLeaf(node).filter(
        ({ ids }) => from === undefined || (reverse ? ids[0] <= from : ids[ids.length - 1] >= from),
      );
      yield* reverse ? blocks.reverse() : blocks;
      rank = reverse ? firstRank - 1 : firstRank + count;
    }
  }

  /** Undefined if there is no such record. The last few blocks are kept, so neighbours cost no descent. */
  find(rid: number): RecordBlock | undefined {
    const has = (block: RecordBlock): boolean => rowOf(block, rid) >= 0;
    const { tree } = this.rows;
    if (!this.kept.some(has) && tree.height > 0)
      this.kept = this.blocksOfLeaf(tree.leafFor(appendId(probe.clear(), rid)));
    return this.kept.find(has);
  }

  /** As `find`, for an id that an index gave. */
  get(rid: number): RecordBlock {
    const block = this.find(rid);
    if (block) return block;
    throw this.file.version.sectors.damageAt(this.rows.tree.sector, `record ${rid} is listed, but missing`);
  }

  /** The JSON record with an id that an index or a scan gave. */
  record(rid: number, projection?: Projection): Task<unknown> {
    const block = this.get(rid);
    return block.record(rowOf(block, rid), projection);
  }

  private blocksOfLeaf(node: number): RecordBlock[] {
    const { bytes, view } = this.rows.tree.file.cache;
    const ids = Array.from({ length: cellCount(view, node) }, (_, slot) => readId(bytes, cellStart(view, node, slot)));
    const blocks: RowBlock[] = [];
    let size = Number.POSITIVE_INFINITY;
    for (const rid of ids) {
      const length = this.file.lengthOf(rid);
      size += length;
      if (size > MAX_BLOCK_BYTES || blocks[blocks.length - 1].ids.length === MAX_BLOCK_RECORDS) {
        blocks.push(new RowBlock([], this.rows));
        size = length;
      }
      blocks[blocks.length - 1].ids.push(rid);
    }
    return blocks;
  }
}
