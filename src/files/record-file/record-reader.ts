import { Cell } from "../../btree/cell.ts";
import { cellCount, cellStart } from "../../btree/node.ts";
import type { SectorCache } from "../../storage/sector-cache.ts";
import type { Progress } from "../../storage/task.ts";
import { PairTree } from "../pairs/pair-tree.ts";
import type { Sieve } from "../pairs/pairs.ts";
import { firstRankWhere, type Range } from "../pairs/ranges.ts";
import { byteStringOf } from "../values/byte-strings.ts";
import { noValueCodec } from "../values/codecs.ts";
import { appendId, idEndInText, readIdInText } from "../values/ids.ts";
import { spend, TREE_STEP_COST } from "../work/pacing.ts";
import { StoredRecord } from "./json/stored-record.ts";
import type { RecordFile } from "./record-file.ts";

/** A record this close to the one before it is likely to have more neighbours asked for. */
const NEAR_IDS = 4;
const NEAR_READS_BEFORE_COPY = 3;
/** Enough for the records of one source file, which are read once to be sorted, and again in their new order. */
const KEPT_LEAVES = 8;
const SHORT_SCAN_RECORDS = 1000;

const probe = new Cell();

/** A leaf's cells as a byte string, which outlives the cache's frame. */
class LeafCopy {
  readonly text: string;
  /** Where each cell starts in the text, and then where the last ends. */
  readonly starts: number[];
  readonly count: number;
  readonly firstId: number;
  readonly lastId: number;
  private readonly hasGaps: boolean;

  constructor({ bytes, view }: SectorCache, node: number) {
    const base = cellStart(view, node, 0);
    const count = cellCount(view, node);
    const starts = new Array<number>(count + 1);
    for (let slot = 0; slot <= count; slot++) starts[slot] = cellStart(view, node, slot) - base;
    this.text = bytes.toString("latin1", base, base + starts[count]);
    this.starts = starts;
    this.count = count;
    this.firstId = readIdInText(this.text, 0);
    this.lastId = readIdInText(this.text, starts[count - 1]);
    this.hasGaps = this.lastId - this.firstId !== count - 1;
    spend(2 * TREE_STEP_COST + count);
  }

  idAt(slot: number): number {
    return this.hasGaps ? readIdInText(this.text, this.starts[slot]) : this.firstId + slot;
  }

  /** -1 if it has no such record. */
  slotOf(rid: number): number {
    if (!this.hasGaps) return rid - this.firstId;
    const slot = firstRankWhere({ from: 0, to: this.count - 1 }, (candidate) => this.idAt(candidate) >= rid);
    return this.idAt(slot) === rid ? slot : -1;
  }

  /** The first slot from this one on in which the bytes start, or the count. */
  slotWith(needle: string, from: number): number {
    const { starts } = this;
    const found = this.text.indexOf(needle, starts[from]);
    if (found < 0) return this.count;
    let slot = from;
    while (starts[slot + 1] <= found) slot++;
    return slot;
  }

  hasChunked(): boolean {
    for (let slot = 0; slot < this.count; slot++) if (this.recordStart(slot) < 0) return true;
    return false;
  }

  /** Where the record's bytes start, or -1 if it is in chunks. */
  recordStart(slot: number): number {
    const payload = idEndInText(this.text, this.starts[slot]);
    return this.text.charCodeAt(payload) === 0 ? payload + 1 : -1;
  }
}

/**
 * Reads many records of one version of a file, which must not change meanwhile. As pairs, it has each record's id as `lr`.
 * It keeps copies of a few leaves, so records that lie together cost no descent.
 */
export class RecordReader extends PairTree {
  /** The latest first. */
  private readonly leaves: LeafCopy[] = [];
  private lastId = 0;
  private nearReads = 0;

  constructor(readonly file: RecordFile) {
    super(file.version.trees[0], noValueCodec);
  }

  /** A needle passes over the records that lack those bytes, and needs no test beside it. */
  override takeIds(range: Range, { needle }: Sieve, reverse: boolean): number[] {
    const isScan = range.to - range.from > SHORT_SCAN_RECORDS;
    const { node, firstRank, count } = this.tree.leafAt(reverse ? range.to - 1 : range.from, isScan);
    const leaf = this.keepCopyOf(node);
    const firstSlot = Math.max(0, range.from - firstRank);
    const endSlot = Math.min(count, range.to - firstRank);
    const ids: number[] = [];
    // The needle may be in the chunks of a record that has some.
    const isSifted = needle && !(this.file.chunkCount > 0 && leaf.hasChunked());
    for (let slot = firstSlot; slot < endSlot; slot++) {
      if (isSifted) slot = leaf.slotWith(needle, slot);
      if (slot < endSlot) ids.push(leaf.idAt(slot));
    }
    if (reverse) range.to = firstRank;
    else range.from = firstRank + count;
    return reverse ? ids.reverse() : ids;
  }

  /** Undefined if there is no such record. */
  find(rid: number): StoredRecord | undefined {
    const leaf = this.leafWith(rid);
    const slot = leaf ? leaf.slotOf(rid) : -1;
    const start = leaf && slot >= 0 ? leaf.recordStart(slot) : -1;
    this.lastId = rid;
    if (leaf && start >= 0) return new StoredRecord(this.file, rid, leaf.text, start, leaf.starts[slot + 1]);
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

  /** The copy that would have the record, if there is one or it is worth making. */
  private leafWith(rid: number): LeafCopy | undefined {
    for (const leaf of this.leaves) if (rid >= leaf.firstId && rid <= leaf.lastId) return leaf;
    this.nearReads = Math.abs(rid - this.lastId) <= NEAR_IDS ? this.nearReads + 1 : 0;
    if (this.nearReads < NEAR_READS_BEFORE_COPY || this.tree.height === 0) return undefined;
    const leaf = this.keepCopyOf(this.tree.leafFor(appendId(probe.clear(), rid)));
    return rid >= leaf.firstId && rid <= leaf.lastId ? leaf : undefined;
  }

  private keepCopyOf(node: number): LeafCopy {
    const leaf = new LeafCopy(this.tree.file.cache, node);
    if (this.leaves.unshift(leaf) > KEPT_LEAVES) this.leaves.pop();
    return leaf;
  }
}
