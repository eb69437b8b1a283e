// A segment's table of documents has a row for each: its record id, less the segment's lowest, the length of each
// field, and any other numbers that its kind of index keeps. They are little-endian, and as wide as the largest needs.

import type { ByteWriter } from "../values/byte-buffers.ts";

/** A record, or a piece of one, as a segment knows it. Its number is its place in the segment, from 0. */
export interface Document {
  rid: number;
  /** Its numbers, which start with each field's length. */
  row: number[];
}

export interface RowLayout {
  lowestRid: number;
  ridBytes: number;
  lengthBytes: number;
}

export const MAX_RID_BYTES = 7;
export const MAX_LENGTH_BYTES = 4;

function widthOf(largest: number): number {
  let width = 1;
  while (largest >= 256 ** width) width++;
  return width;
}

export function rowBytesOf({ ridBytes, lengthBytes }: RowLayout, rowLength: number): number {
  return ridBytes + rowLength * lengthBytes;
}

export function appendRows(body: ByteWriter, documents: readonly Document[]): RowLayout {
  let lowestRid = Number.POSITIVE_INFINITY;
  let highestRid = 0;
  let longest = 0;
  for (const { rid, row } of documents) {
    lowestRid = Math.min(lowestRid, rid);
    highestRid = Math.max(highestRid, rid);
    for (const number of row) longest = Math.max(longest, number);
  }
  const layout = { lowestRid, ridBytes: widthOf(highestRid - lowestRid), lengthBytes: widthOf(longest) };
  const append = (value: number, width: number): void => {
    const bytes = body.reserve(width);
    for (let place = 0, rest = value; place < width; place++, rest = Math.floor(rest / 256))
      bytes[body.length++] = rest;
  };
  for (const { rid, row } of documents) {
    append(rid - lowestRid, layout.ridBytes);
    for (const number of row) append(number, layout.lengthBytes);
  }
  return layout;
}

/** The rows of the documents from `first` on. */
export class DocumentTable {
  private readonly rowBytes: number;

  constructor(
    private readonly rows: Buffer,
    private readonly first: number,
    private readonly layout: RowLayout,
    private readonly rowLength: number,
  ) {
    this.rowBytes = rowBytesOf(layout, rowLength);
  }

  ridOf(document: number): number {
    return this.layout.lowestRid + this.numberAt((document - this.first) * this.rowBytes, this.layout.ridBytes);
  }

  lengthOf(document: number, field: number): number {
    const { ridBytes, lengthBytes } = this.layout;
    return this.numberAt((document - this.first) * this.rowBytes + ridBytes + field * lengthBytes, lengthBytes);
  }

  rowOf(document: number): number[] {
    const row: number[] = [];
    for (let field = 0; field < this.rowLength; field++) row.push(this.lengthOf(document, field));
    return row;
  }

  private numberAt(start: number, width: number): number {
    let value = 0;
    for (let at = start + width - 1; at >= start; at--) value = 256 * value + this.rows[at];
    return value;
  }
}
