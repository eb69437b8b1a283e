import { limits } from "../../../protocol/limits.ts";
import { Cell, type Span } from "../../btree/cell.ts";
import { cellCount, cellStart } from "../../btree/node.ts";
import { searchLeaf } from "../../btree/search.ts";
import type { Task } from "../../storage/task.ts";
import { LARGE_VALUES } from "../columns/block-cell.ts";
import { MAX_BLOCK_BYTES, MAX_BLOCK_RECORDS, type RecordBlock } from "../columns/record-block.ts";
import { JsonRows } from "../legacy/json-rows.ts";
import type { FileVersion } from "../schema/file-version.ts";
import type { RecordSettings } from "../schema/settings.ts";
import { byteStringOf } from "../values/byte-strings.ts";
import { Chunks } from "../values/chunks.ts";
import { appendId, idEnd, readId } from "../values/ids.ts";
import { isPauseDue, spend, TREE_STEP_COST } from "../work/pacing.ts";
import type { RecordChange, RecordStore } from "./record-store.ts";

/** Cells: record id, then as payload either 0 and the record, or the length of a record that is in chunks. */
const RECORDS = 0;
/** Two of these, with their ids, fill a sector. */
const MAX_INLINE_BYTES = 4064;

const cell = new Cell();

/** Records of bytes or text, a cell each. */
export class RowStore implements RecordStore {
  constructor(private readonly version: FileVersion<RecordSettings>) {}

  has(rid: number): boolean {
    return this.headOf(rid) !== undefined;
  }

  /** -1 if there is no such record. */
  lengthOf(rid: number): number {
    const head = this.headOf(rid);
    return head ? lengthIn(head) : -1;
  }

  bytesOf(rid: number): Span | undefined {
    const head = this.headOf(rid);
    if (!head) return undefined;
    const chunkedLength = readId(head.bytes, head.start);
    if (chunkedLength > 0) return { bytes: this.chunks.read(rid, 0, chunkedLength), start: 0, end: chunkedLength };
    head.start++;
    return head;
  }

  blockFrom(rid: number): RecordBlock | undefined {
    const tree = this.version.trees[RECORDS];
    const next = tree.seek(appendId(cell.clear(), rid));
    if (!next) return undefined;
    const leaf = tree.leafFor(appendId(cell.clear(), readId(next.bytes, next.start)));
    return this.blockAt(leaf, searchLeaf(tree.file.cache.view, leaf, cell, false));
  }

  blocksIn(leaf: number): RecordBlock[] {
    const blocks: RecordBlock[] = [];
    for (let slot = 0; slot < cellCount(this.version.sectors.cache.view, leaf); ) {
      const block = this.blockAt(leaf, slot);
      blocks.push(block);
      slot += block.ids.length;
    }
    return blocks;
  }

  *write(changes: readonly RecordChange[]): Task<number> {
    const { version, chunks } = this;
    let found = 0;
    for (const { rid, encoded } of changes) {
      const bytes = encoded?.bytes;
      const isChunked = bytes instanceof Buffer && bytes.length > MAX_INLINE_BYTES;
      const isNew = bytes !== undefined && version.insert(RECORDS, cell, writeRow(rid, bytes, isChunked));
      const isOld =
        !isNew && (bytes === undefined ? version.remove(RECORDS, appendId(cell.clear(), rid)) : this.replaceRow());
      if (isOld) found++;
      if (isChunked) yield* chunks.write(rid, bytes);
      else if (isOld && chunks.count > 0) yield* chunks.remove(rid);
      if (isPauseDue(2 * TREE_STEP_COST)) yield;
    }
    return found;
  }

  *check(block: RecordBlock): Task<number> {
    let chunkCount = 0;
    for (const [row, rid] of block.ids.entries()) {
      const { start, end } = this.listedBytesOf(rid);
      if (end - start > MAX_INLINE_BYTES) chunkCount += this.chunks.countOf(rid);
      if (this.version.settings.encoding === "json") yield* block.record(row);
      if (isPauseDue(TREE_STEP_COST)) yield;
    }
    return chunkCount;
  }

  /** Puts `cell` in place of the one with its id, unless they are alike. `false` if there is none. */
  private replaceRow(): boolean {
    const { version } = this;
    // The whole cell is the key that is looked for.
    const found = version.trees[RECORDS].find(cell);
    return (found && found.end - found.start === cell.length) || version.replace(RECORDS, cell, idEnd(cell.bytes, 0));
  }

  private get chunks(): Chunks {
    return new Chunks(this.version, LARGE_VALUES);
  }

  private blockAt(leaf: number, firstSlot: number): RecordBlock {
    const { bytes, view } = this.version.sectors.cache;
    const endSlot = Math.min(cellCount(view, leaf), firstSlot + MAX_BLOCK_RECORDS);
    const ids: number[] = [];
    let size = 0;
    for (let slot = firstSlot; slot < endSlot; slot++) {
      const start = cellStart(view, leaf, slot);
      const length = lengthIn({ bytes, start: idEnd(bytes, start), end: cellStart(view, leaf, slot + 1) });
      if (ids.length > 0 && size + length > MAX_BLOCK_BYTES) break;
      ids.push(readId(bytes, start));
      size += length;
    }
    if (ids.length === 0)
      throw this.version.sectors.damageAt(this.version.trees[RECORDS].sector, "its ids are out of order");
    spend(TREE_STEP_COST + ids.length);
    // Only a file of an earlier format is asked for more than the ids.
    return new JsonRows(this.version, ids, size, (row) => byteStringOf(this.listedBytesOf(ids[row])));
  }

  private listedBytesOf(rid: number): Span {
    const span = this.bytesOf(rid);
    if (!span) throw this.malformed(rid);
    return span;
  }

  private headOf(rid: number): Span | undefined {
    const head = this.version.trees[RECORDS].findNumbered(appendId(cell.clear(), rid), rid, readId);
    if (!head) return undefined;
    head.start += cell.length;
    if (!(readId(head.bytes, head.start) <= limits.recordBytes)) throw this.malformed(rid);
    return head;
  }

  private malformed(rid: number): Error {
    return this.version.sectors.damageAt(this.version.trees[RECORDS].sector, `record ${rid} is malformed`);
  }
}

function lengthIn({ bytes, start, end }: Span): number {
  return readId(bytes, start) || end - idEnd(bytes, start);
}

/** Fills `cell`, and answers the length of its key. */
function writeRow(rid: number, record: Buffer | string, isChunked: boolean): number {
  const keyLength = appendId(cell.clear(), rid).length;
  appendId(cell, isChunked ? record.length : 0);
  if (typeof record === "string") cell.length += cell.bytes.write(record, cell.length);
  else if (!isChunked) cell.append(record, 0, record.length);
  return keyLength;
}
