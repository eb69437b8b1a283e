import { Cell } from "../btree/cell.ts";
import { cellCount, cellStart } from "../btree/node.ts";
import type { Progress } from "../storage/task.ts";
import { appendId, idEndInText, readId } from "./ids.ts";
import { StoredRecord } from "./json/stored-record.ts";
import { spend, TREE_STEP_COST } from "./pacing.ts";
import { PairTree } from "./pair-tree.ts";
import type { Sieve } from "./pairs.ts";
import { firstRankWhere, type Range } from "./ranges.ts";
import type { RecordFile } from "./record-file.ts";
import { byteStringOf } from "./values/byte-strings.ts";
import { noValueCodec } from "./values/codecs.ts";

/** A record this close to the one before it is likely to have more neighbours asked for. */
const NEAR_IDS = 4;
const NEAR_READS_BEFORE_COPY = 3;
const SHORT_SCAN_RECORDS = 1000;

const probe = new Cell();

/**
 * Reads many records of one version of a file, which must not change meanwhile. As pairs, it has each record's id as `lr`.
 * It keeps a copy of one leaf, so records that lie together cost no descent.
 */
export class RecordReader extends PairTree {
  private text = "";
  private leafIds: number[] = [];
  /** Where each cell starts in the text, and then where the last ends. */
  private starts: number[] = [];
  private lastId = 0;
  private nearReads = 0;

  constructor(readonly file: RecordFile) {
    super(file.version.trees[0], noValueCodec);
  }

  override takeIds(range: Range, _sieve: Sieve, reverse: boolean): number[] {
    const { node, firstRank, count } = this.tree.leafAt(
      reverse ? range.to - 1 : range.from,
      range.to - range.from > SHORT_SCAN_RECORDS,
    );
    this.copyLeaf(node, count);
    const ids = this.leafIds.slice(Math.max(0, range.from - firstRank), range.to - firstRank);
    if (reverse) range.to = firstRank;
    else range.from = firstRank + count;
    return reverse ? ids.reverse() : ids;
  }

  /** Undefined if there is no such record. */
  find(rid: number): StoredRecord | undefined {
    let slot = this.slotOf(rid);
    if (slot < 0 && this.isAmongNeighbours(rid) && this.tree.height > 0) {
      const node = this.tree.leafFor(appendId(probe.clear(), rid));
      this.copyLeaf(node, cellCount(this.tree.file.cache.view, node));
      slot = this.slotOf(rid);
    }
    if (slot >= 0) {
      const { text, starts } = this;
      const payload = idEndInText(text, starts[slot]);
      const isInline = text.charCodeAt(payload) === 0;
      if (isInline) return new StoredRecord(this.file, rid, text, payload + 1, starts[slot + 1]);
    }
    spend(TREE_STEP_COST);
    const span = this.file.bytesOf(rid);
    return span && new StoredRecord(this.file, rid, byteStringOf(span), 0, span.end - span.start);
  }

  /** For an id that an index or a scan gave. */
  read(rid: number): StoredRecord {
    const record = this.find(rid);
    if (record) return record;
    throw this.tree.file.damageAt(this.tree.sector, `record ${rid} is listed, but missing`);
  }

  /** Every record, in id order. */
  *all(progress?: Progress): Iterable<StoredRecord> {
    let done = 0;
    for (const ids of this.idBatches({ ranges: [this.whole] })) {
      for (const rid of ids) yield this.read(rid);
      done += ids.length;
      progress?.(done / this.tree.count);
    }
  }

  private isAmongNeighbours(rid: number): boolean {
    this.nearReads = Math.abs(rid - this.lastId) <= NEAR_IDS ? this.nearReads + 1 : 0;
    this.lastId = rid;
    return this.nearReads >= NEAR_READS_BEFORE_COPY;
  }

  private slotOf(rid: number): number {
    const ids = this.leafIds;
    if (ids.length === 0 || rid < ids[0] || rid > ids[ids.length - 1]) return -1;
    this.lastId = rid;
    const guess = rid - ids[0];
    if (guess < ids.length && ids[guess] === rid) return guess;
    const slot = firstRankWhere({ from: 0, to: ids.length }, (position) => ids[position] >= rid);
    return ids[slot] === rid ? slot : -1;
  }

  private copyLeaf(node: number, count: number): void {
    const { bytes, view } = this.tree.file.cache;
    const base = cellStart(view, node, 0);
    const ids: number[] = [];
    const starts = [0];
    for (let slot = 0; slot < count; slot++) {
      ids.push(readId(bytes, base + starts[slot]));
      starts.push(cellStart(view, node, slot + 1) - base);
    }
    this.text = bytes.toString("latin1", base, base + starts[count]);
    this.leafIds = ids;
    this.starts = starts;
    spend(2 * TREE_STEP_COST + count);
  }
}
