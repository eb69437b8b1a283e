import { Cell, type Span } from "../../../btree/cell.ts";
import { viewOf } from "../../../storage/format.ts";
import type { FileVersion } from "../../schema/file-version.ts";
import { DOCUMENTS } from "../../schema/text-settings.ts";
import { appendId, idEnd } from "../../values/ids.ts";

/** A record as one segment knows it. Its number is its place in the segment, from 0. */
export interface Document {
  rid: number;
  /** In words. */
  length: number;
}

/** A row is the length (u32) and the record id (f64). */
const ROW_BYTES = 12;
const RID = 4;
const ROWS_PER_PAGE = 128;

const cell = new Cell();

function pageKey(segmentId: number, page: number): Cell {
  return appendId(appendId(cell.clear(), segmentId), page);
}

export function pageKeyEnd({ bytes, start, end }: Span): number {
  return Math.min(idEnd(bytes, idEnd(bytes, start)), end);
}

export function writeDocuments(version: FileVersion, segmentId: number, documents: readonly Document[]): void {
  for (let first = 0; first < documents.length; first += ROWS_PER_PAGE) {
    const keyLength = pageKey(segmentId, first / ROWS_PER_PAGE).length;
    for (const { rid, length } of documents.slice(first, first + ROWS_PER_PAGE)) {
      cell.view.setUint32(cell.length, length, true);
      cell.view.setFloat64(cell.length + RID, rid, true);
      cell.length += ROW_BYTES;
    }
    version.insert(DOCUMENTS, cell, keyLength);
  }
}

/** The rows of one segment's documents. It holds one page, so it is quickest in order. */
export class DocumentTable {
  private readonly rows = Buffer.allocUnsafe(ROWS_PER_PAGE * ROW_BYTES);
  private readonly view = viewOf(this.rows);
  private first = 0;
  private end = 0;

  constructor(
    private readonly version: FileVersion,
    private readonly segmentId: number,
    private readonly malformed: () => Error,
  ) {}

  lengthOf(document: number): number {
    return this.view.getUint32(this.rowOf(document), true);
  }

  ridOf(document: number): number {
    return this.view.getFloat64(this.rowOf(document) + RID, true);
  }

  private rowOf(document: number): number {
    if (!(document >= this.first && document < this.end)) this.load(document);
    return (document - this.first) * ROW_BYTES;
  }

  private load(document: number): void {
    const page = Math.floor(document / ROWS_PER_PAGE);
    const span = this.version.trees[DOCUMENTS].find(pageKey(this.segmentId, page));
    const bytes = span ? span.bytes.copy(this.rows, 0, span.start + cell.length, span.end) : 0;
    this.first = page * ROWS_PER_PAGE;
    this.end = this.first + Math.floor(bytes / ROW_BYTES);
    if (!(document < this.end)) throw this.malformed();
  }
}
