import { MEBIBYTE } from "../../../protocol/limits.ts";
import { Cell } from "../../btree/cell.ts";
import { BranchPlace, type Tree } from "../../btree/tree.ts";
import type { Task } from "../../storage/task.ts";
import type { RecordBlock } from "../columns/record-block.ts";
import { firstRankWhere } from "../pairs/ranges.ts";
import { appendId } from "../values/ids.ts";
import type { Projection } from "../values/projection.ts";
import type { RecordFile } from "./record-file.ts";

/** Enough for the records of one source file, which are read once to be sorted, and again in their new order. */
const MAX_KEPT_BLOCKS = 256;
/** Of their records as JSON. A block may come to hold that much on the heap. */
const MAX_KEPT_BYTES = MEBIBYTE;
/** A scan that has read this many leaves is taken for a long one, which reads ahead and spares the cache. */
const SHORT_SCAN_LEAVES = 8;

const probe = new Cell();

/** A record that was listed, but is not there. Only a check can tell which file is at fault. */
export class MissingRecord extends Error {
  constructor(
    readonly file: string,
    rid: number,
  ) {
    super(`Record ${rid} of "${file}" is listed, but missing.`);
  }
}

/**
 * Reads one version of a record file, which must not change meanwhile. The blocks of a file that does not hold JSON
 * have only ids. Loading a block, and decoding its values, counts towards the next pause.
 */
export class BlockReader {
  private readonly tree: Tree;
  /** In the order of their last ids. */
  private kept: RecordBlock[] = [];
  private keptBytes = 0;
  private latest: RecordBlock | undefined = undefined;

  constructor(readonly file: RecordFile) {
    this.tree = file.version.trees[0];
  }

  get count(): number {
    return this.tree.count;
  }

  /** How many records have a lower id. */
  rankOf(rid: number): number {
    const rowsBefore = this.file.store.blockFrom(rid)?.ids.findIndex((id) => id >= rid) ?? 0;
    return this.tree.rank(appendId(probe.clear(), rid)) + rowsBefore;
  }

  /** The id of the record with this rank, which must exist. */
  idAt(rank: number): number {
    const { node, firstRank } = this.tree.leafAt(rank);
    return this.file.store.blocksIn(node).flatMap((block) => block.ids)[rank - firstRank];
  }

  /** In id order. */
  *blocks(): Iterable<RecordBlock> {
    for (const blocks of this.blocksByLeaf(false, undefined)) yield* blocks;
  }

  /** In id order, from the block with the record `from`, or else with the next one in that direction. */
  *blocksByLeaf(reverse: boolean, from: number | undefined): Iterable<RecordBlock[]> {
    let rank = reverse ? this.count - 1 : 0;
    if (from !== undefined) rank = reverse ? this.rankOf(from + 1) - 1 : this.rankOf(from);
    const place = new BranchPlace();
    for (let leaves = 0; rank >= 0 && rank < this.count; leaves++) {
      const { node, firstRank, count } = this.tree.leafAt(rank, leaves >= SHORT_SCAN_LEAVES, place);
      let blocks = this.file.store.blocksIn(node);
      if (leaves === 0 && from !== undefined) {
        blocks = blocks.filter(({ ids }) => (reverse ? ids[0] <= from : ids[ids.length - 1] >= from));
      }
      yield reverse ? blocks.reverse() : blocks;
      rank = reverse ? firstRank - 1 : firstRank + count;
    }
  }

  /** Undefined if there is no such record. Blocks are kept, so neighbours cost no descent. */
  find(rid: number): RecordBlock | undefined {
    return this.atHand(rid) ?? this.take(this.file.store.blockFrom(rid), rid);
  }

  /** As `find`, for an id that an index gave. */
  get(rid: number): RecordBlock {
    const block = this.find(rid);
    if (block) return block;
    throw new MissingRecord(this.file.version.name, rid);
  }

  /** Undefined unless its block is kept. */
  atHand(rid: number): RecordBlock | undefined {
    const { kept, latest } = this;
    if (latest && latest.rowOf(rid) >= 0) return latest;
    const position = this.keptBefore(rid);
    if (position === kept.length || kept[position].rowOf(rid) < 0) return undefined;
    this.latest = kept[position];
    return this.latest;
  }

  /** Keeps a block that is not at hand, and answers it, if it has the record. */
  take(block: RecordBlock | undefined, rid: number): RecordBlock | undefined {
    if (!block || block.rowOf(rid) < 0) return undefined;
    this.keep(block);
    this.latest = block;
    return block;
  }

  /** The JSON record with an id that an index or a scan gave. */
  record(rid: number, projection?: Projection): Task<unknown> {
    const block = this.get(rid);
    return block.record(block.rowOf(rid), projection);
  }

  /** How many of the kept blocks end before this id. */
  private keptBefore(rid: number): number {
    const { kept } = this;
    // Ids often ascend.
    if (kept.length === 0 || kept[kept.length - 1].lastId < rid) return kept.length;
    return firstRankWhere({ from: 0, to: kept.length }, (position) => kept[position].lastId >= rid);
  }

  private keep(block: RecordBlock): void {
    this.keptBytes += block.size;
    if (this.keptBytes > MAX_KEPT_BYTES || this.kept.length === MAX_KEPT_BLOCKS) {
      this.kept = [];
      this.keptBytes = block.size;
    }
    const position = this.keptBefore(block.lastId);
    if (position === this.kept.length) this.kept.push(block);
    else this.kept.splice(position, 0, block);
  }
}
