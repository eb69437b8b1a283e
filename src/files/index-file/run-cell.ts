// A run's cell: its key; its first id; its spelling; the gap to each further id; the key's length; its count of ids.
// The key and the first id are what the tree sorts by, and the count is the cell's weight.
// The spelling is a length and that many bytes, none if it equals the key. For a long value it is the value's number.

import { Cell } from "../../btree/cell.ts";
import { cellStart } from "../../btree/node.ts";
import type { SectorCache } from "../../storage/sector-cache.ts";
import type { PairFilter } from "../pairs/pairs.ts";
import { appendId, idEnd, idEndInText, readIdInText } from "../values/ids.ts";
import { MORE_BYTES, varintAt, varintEnd } from "../values/varints.ts";

/** Adding an id logs the whole cell again, so a longer run would make a common value dear to write. */
export const MAX_RUN_IDS = 128;
const TRAILER_BYTES = 3;
const IS_LONG = 0x8000;

const gaps = new Cell();

/** What the pairs of a run share. */
export interface RunValue {
  key: string;
  /** The key that the value has before it is folded, or "" if that is the same. */
  spelling: string;
  /** Where the whole key and spelling are kept if they are too long for a cell, and otherwise 0. */
  longValue: number;
}

export function endsLongCell(text: string, end: number): boolean {
  return ((text.charCodeAt(end - TRAILER_BYTES + 1) << 8) & IS_LONG) !== 0;
}

/**
 * The first of a leaf's slots, from `slot` up to `endSlot`, whose spelling may lie strictly between two keys, or else
 * `endSlot`. It reads the cells where they lie.
 */
export function nextSpelledBetween(
  { bytes, view }: SectorCache,
  leaf: number,
  slot: number,
  endSlot: number,
  { above, below }: PairFilter,
): number {
  if (above === undefined && below === undefined) return slot;
  for (let next = slot, start = cellStart(view, leaf, slot); next < endSlot; next++) {
    const end = cellStart(view, leaf, next + 1);
    const keyField = view.getUint16(end - TRAILER_BYTES, true);
    if (keyField & IS_LONG) return next;
    const field = idEnd(bytes, start + keyField);
    const spelling = bytes[field] === 0 ? start : idEnd(bytes, field);
    const isBelow = below === undefined || compareKey(bytes, spelling, below) < 0;
    if (isBelow && (above === undefined || compareKey(bytes, spelling, above) > 0)) return next;
    start = end;
  }
  return endSlot;
}

/** No key is a prefix of another, so the stored one's end need not be known. */
function compareKey(bytes: Uint8Array, start: number, key: string): number {
  for (let at = 0; at < key.length; at++) {
    const order = bytes[start + at] - key.charCodeAt(at);
    if (order !== 0) return order;
  }
  return 0;
}

/** A cell inside a byte string, decoded as far as it is asked. */
export class RunCell implements RunValue {
  constructor(
    private readonly text: string,
    private readonly start: number,
    private readonly end: number,
  ) {}

  get size(): number {
    return this.text.charCodeAt(this.end - 1);
  }

  get isLong(): boolean {
    return endsLongCell(this.text, this.end);
  }

  get key(): string {
    return this.text.slice(this.start, this.keyEnd);
  }

  get firstId(): number {
    return readIdInText(this.text, this.keyEnd);
  }

  get spelling(): string {
    return this.isLong ? "" : this.text.slice(idEndInText(this.text, this.spellingField), this.gapsStart);
  }

  get longValue(): number {
    return this.isLong ? readIdInText(this.text, this.spellingField) : 0;
  }

  get lastId(): number {
    return this.readIds(undefined, 0, this.size);
  }

  /** Pushes the ids at the positions from `from` up to `to`, and answers the last. */
  readIds(ids: number[] | undefined, from: number, to: number): number {
    let id = this.firstId;
    if (from === 0) ids?.push(id);
    if (to <= 1) return id;
    const { bytes } = gaps.clear().appendText(this.text, this.gapsStart, this.end - TRAILER_BYTES);
    for (let position = 1, at = 0; position < to; position++, at = varintEnd(bytes, at)) {
      id += varintAt(bytes, at);
      if (position >= from) ids?.push(id);
    }
    return id;
  }

  /** As `writeRun`, for this run and then some ids above its last. */
  writeExtended(cell: Cell, lastId: number, ids: readonly number[]): number {
    cell.clear().appendText(this.text, this.start, this.end - TRAILER_BYTES);
    finishRun(cell, lastId, ids, 0, this.keyField, this.size + ids.length);
    return this.spellingField - this.start;
  }

  get ids(): number[] {
    const ids: number[] = [];
    this.readIds(ids, 0, this.size);
    return ids;
  }

  private get keyField(): number {
    return this.text.charCodeAt(this.end - TRAILER_BYTES) | (this.text.charCodeAt(this.end - TRAILER_BYTES + 1) << 8);
  }

  private get keyEnd(): number {
    return this.start + (this.keyField & ~IS_LONG);
  }

  private get spellingField(): number {
    return idEndInText(this.text, this.keyEnd);
  }

  private get gapsStart(): number {
    const field = this.spellingField;
    return idEndInText(this.text, field) + (this.isLong ? 0 : readIdInText(this.text, field));
  }
}

/** Fills `cell` with a run of ascending ids, and answers the length of the part that the tree sorts by. */
export function writeRun(cell: Cell, { key, spelling, longValue }: RunValue, ids: readonly number[]): number {
  const sortedLength = appendId(cell.clear().appendText(key), ids[0]).length;
  appendId(cell, longValue || spelling.length).appendText(spelling);
  finishRun(cell, ids[0], ids, 1, key.length | (longValue ? IS_LONG : 0), ids.length);
  return sortedLength;
}

/** Appends the gaps to the ids from position `from` on, and the trailer. */
function finishRun(
  cell: Cell,
  lastId: number,
  ids: readonly number[],
  from: number,
  keyField: number,
  size: number,
): void {
  const { bytes } = cell;
  let at = cell.length;
  for (let position = from, previous = lastId; position < ids.length; previous = ids[position++]) {
    let gap = ids[position] - previous;
    for (; gap >= MORE_BYTES; gap = Math.floor(gap / MORE_BYTES)) bytes[at++] = MORE_BYTES | gap;
    bytes[at++] = gap;
  }
  cell.view.setUint16(at, keyField, true);
  bytes[at + 2] = size;
  cell.length = at + TRAILER_BYTES;
}
