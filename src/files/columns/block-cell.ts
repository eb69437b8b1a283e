// A block's cell: its last id; the steps down to its other ids; its records' size; its column; its count of records.
// The tree sorts by the last id, and the count is the cell's weight.

import { Cell, type Span } from "../../btree/cell.ts";
import { MAX_CELL_BYTES } from "../../btree/node.ts";
import type { Tree } from "../../btree/tree.ts";
import type { ChunkSettings } from "../values/chunks.ts";
import { appendId, idEnd, readId } from "../values/ids.ts";
import { varint, varintAt, varintEnd, withLength } from "../values/varints.ts";
import { Place } from "./place.ts";
import { MAX_BLOCK_RECORDS } from "./record-block.ts";

/** The trees of a JSON record file. */
export const BLOCKS = 0;
/** By a record's id. Seven chunks fill a sector, so less than a seventh of one is left over, whatever the sizes. */
export const LARGE_VALUES: ChunkSettings = { tree: 1, chunkBytes: 1152, owner: "record" };
/** By a block's last id: a column that does not fit in its cell. */
export const LARGE_BLOCKS: ChunkSettings = { ...LARGE_VALUES, tree: 2 };

const KEY_AND_TRAILER_BYTES = 8 + 2;

const probe = new Cell();

/** A cell where it lies in the cache. Bytes that no writer can have made are a `SyntaxError`. */
export class BlockCell {
  readonly place: Place;
  readonly lastId: number;
  readonly count: number;
  /** About the length of its records as JSON. */
  readonly size: number;
  /** The length of a column that lies in chunks, or 0. */
  readonly chunkedLength: number;
  /** In its place. */
  readonly columnStart: number;
  readonly columnEnd: number;
  private readonly stepsStart: number;
  private readonly stepsEnd: number;
  private decodedIds: number[] | undefined = undefined;

  constructor(
    private readonly tree: Tree,
    start: number,
    end: number,
  ) {
    const { cache } = tree.file;
    const { bytes } = cache;
    const head = idEnd(bytes, start);
    const steps = varintEnd(bytes, head);
    const size = steps + varintAt(bytes, head);
    const chunkedLength = varintEnd(bytes, size);
    const column = varintEnd(bytes, chunkedLength);
    if (!(column < end)) throw malformed();
    this.place = new Place(cache, start, end - start, this);
    this.lastId = readId(bytes, start);
    this.count = bytes[end - 1];
    this.size = varintAt(bytes, size);
    this.chunkedLength = varintAt(bytes, chunkedLength);
    this.stepsStart = steps - start;
    this.stepsEnd = size - start;
    this.columnStart = column - start;
    this.columnEnd = end - start - 1;
    const isCount = this.count >= 1 && this.count <= Math.min(MAX_BLOCK_RECORDS, this.lastId);
    if (!isCount || !Number.isSafeInteger(this.lastId) || !Number.isSafeInteger(this.size + this.chunkedLength))
      throw malformed();
  }

  get ids(): number[] {
    this.decodedIds ??= this.decodeIds();
    return this.decodedIds;
  }

  get hasGaps(): boolean {
    return this.stepsEnd > this.stepsStart;
  }

  findAgain(): Span | undefined {
    return this.tree.find(appendId(probe.clear(), this.lastId));
  }

  private decodeIds(): number[] {
    const { bytes, start } = this.place;
    const ids = new Array<number>(this.count);
    let at = start + this.stepsStart;
    let id = this.lastId;
    for (let row = this.count - 1; row >= 0; row--) {
      ids[row] = id--;
      if (row === 0 || !this.hasGaps) continue;
      id -= varintAt(bytes, at);
      at = varintEnd(bytes, at);
    }
    if (!(ids[0] >= 1) || at > start + this.stepsEnd) throw malformed();
    return ids;
  }
}

function malformed(): SyntaxError {
  return new SyntaxError("A block's cell is malformed.");
}

/** What a cell has between its key and its column, but for the column's length. */
export function headOf(ids: readonly number[], size: number): string {
  let steps = "";
  if (ids[ids.length - 1] - ids[0] >= ids.length) {
    for (let row = ids.length - 1; row > 0; row--) steps += varint(ids[row] - ids[row - 1] - 1);
  }
  return withLength(steps) + varint(size);
}

/** How many bytes of a column fit in a cell with this head. */
export function roomBehind(head: string): number {
  return MAX_CELL_BYTES - KEY_AND_TRAILER_BYTES - head.length;
}

/** Answers the length of the key. A column that does not fit is left out, for the caller to store in chunks. */
export function writeBlockCell(cell: Cell, ids: readonly number[], head: string, column: string): number {
  const keyLength = appendId(cell.clear(), ids[ids.length - 1]).length;
  const fits = column.length <= roomBehind(head);
  cell.appendText(head + (fits ? varint(0) + column : varint(column.length)));
  cell.bytes[cell.length++] = ids.length;
  return keyLength;
}
