// A block's cell: its last id; the steps down to its other ids; its records' size; its column; its count of records.
// The tree sorts by the last id, and the count is the cell's weight.

import type { Cell } from "../../btree/cell.ts";
import { MAX_CELL_BYTES } from "../../btree/node.ts";
import { appendId, idEndInText, readIdInText } from "../values/ids.ts";
import { ByteStringReader, varint, withLength } from "../values/varints.ts";
import { MAX_BLOCK_RECORDS } from "./record-block.ts";

/** The trees of a JSON record file. */
export const BLOCKS = 0;
/** Chunks, by a record's id. */
export const LARGE_VALUES = 1;
/** Chunks, by a block's last id: a column that does not fit in its cell. */
export const LARGE_BLOCKS = 2;

const KEY_AND_TRAILER_BYTES = 8 + 2;

/** A cell inside a byte string. Bytes that no writer can have made are a `SyntaxError`. */
export class BlockCell {
  readonly lastId: number;
  readonly count: number;
  /** About the length of its records as JSON. */
  readonly size: number;
  /** The length of a column that lies in chunks, or 0. */
  readonly chunkedLength: number;
  readonly columnStart: number;
  private readonly steps: string;
  private decodedIds: number[] | undefined = undefined;

  constructor(
    readonly text: string,
    start: number,
    /** Where its column ends. */
    readonly columnEnd: number,
  ) {
    const reader = new ByteStringReader(text, idEndInText(text, start), columnEnd);
    this.lastId = readIdInText(text, start);
    this.count = text.charCodeAt(columnEnd);
    this.steps = reader.take(reader.varint());
    this.size = reader.varint();
    this.chunkedLength = reader.varint();
    this.columnStart = reader.at;
    const isCount = this.count >= 1 && this.count <= Math.min(MAX_BLOCK_RECORDS, this.lastId);
    if (!isCount || !Number.isSafeInteger(this.lastId)) throw new SyntaxError("A block's ids are malformed.");
  }

  get ids(): number[] {
    this.decodedIds ??= this.decodeIds();
    return this.decodedIds;
  }

  get hasGaps(): boolean {
    return this.steps !== "";
  }

  private decodeIds(): number[] {
    const steps = this.hasGaps ? new ByteStringReader(this.steps) : undefined;
    const ids = new Array<number>(this.count);
    let id = this.lastId;
    for (let row = this.count - 1; row >= 0; row--) {
      ids[row] = id;
      if (row > 0) id -= steps ? steps.varint() + 1 : 1;
    }
    if (ids[0] < 1) throw new SyntaxError("A block's ids are malformed.");
    return ids;
  }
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
