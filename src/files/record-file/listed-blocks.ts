import { MAX_BLOCK_RECORDS, type RecordBlock } from "../columns/record-block.ts";
import type { BlockReader } from "./block-reader.ts";

const IDS_AHEAD = 32;

/** The blocks of records that are all about to be read. Finding one is mostly waiting for memory, so it finds several at once. */
export class ListedBlocks {
  /** The ids before this position have been looked at. */
  private end = 0;
  private aheadIds: number[] = [];
  private ahead: (RecordBlock | undefined)[] = [];

  constructor(
    private readonly reader: BlockReader,
    private readonly rids: readonly number[],
  ) {}

  /** Positions must ascend. */
  at(position: number): RecordBlock {
    const { reader } = this;
    const rid = this.rids[position];
    return reader.atHand(rid) ?? reader.take(this.foundAhead(position), rid) ?? reader.get(rid);
  }

  private foundAhead(position: number): RecordBlock | undefined {
    if (position >= this.end) this.lookAhead(position);
    const at = this.aheadIds.indexOf(this.rids[position]);
    if (at < 0) return undefined;
    const block = this.ahead[at];
    // Once it is read it takes room, which only the reader keeps count of.
    this.ahead[at] = undefined;
    return block;
  }

  private lookAhead(from: number): void {
    const { rids } = this;
    this.end = Math.min(rids.length, from + IDS_AHEAD);
    const apart = [rids[from]];
    for (let at = from + 1; at < this.end; at++) {
      // Neighbours are likely to share a block.
      if (Math.abs(rids[at] - rids[at - 1]) >= MAX_BLOCK_RECORDS) apart.push(rids[at]);
    }
    this.aheadIds = apart;
    this.ahead = this.reader.file.store.blocksFrom?.(apart) ?? [];
  }
}
