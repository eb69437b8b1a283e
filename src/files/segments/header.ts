// A segment's header is one cell: its address, the numbers of `Header` in their order here, two totals for each field,
// and, once a document has died, a bit for each. The body that it describes has the lists of postings, then the table
// of tails, and then the table of documents.

import type { Cell, Span } from "../../btree/cell.ts";
import { appendId, idEnd, readId } from "../values/ids.ts";
import { MAX_LENGTH_BYTES, MAX_RID_BYTES, type RowLayout } from "./documents.ts";
import { MAX_DOCUMENTS } from "./tiers.ts";

export interface SegmentAddress {
  tier: number;
  id: number;
}

/** Of one field in some documents. Their quotient is its average length. */
export interface FieldTotal {
  words: number;
  documents: number;
}

export interface Header extends SegmentAddress, RowLayout {
  /** These two count the dead as well. */
  documentCount: number;
  wordCount: number;
  listBytes: number;
  tailCount: number;
  deadCount: number;
  /** Of the living. */
  totals: FieldTotal[];
  dead: Uint8Array | undefined;
}

export function emptyTotals(fieldCount: number): FieldTotal[] {
  return Array.from({ length: fieldCount }, () => ({ words: 0, documents: 0 }));
}

/**
 * Adds a document to the totals, or with `sign` -1 takes it out. It counts only for the fields in which it has words,
 * or a field that few records have would always seem too long. With one field it always counts, as in FTS5.
 */
export function tally(totals: FieldTotal[], lengths: readonly number[], sign: 1 | -1): void {
  for (let field = 0; field < totals.length; field++) {
    totals[field].words += sign * lengths[field];
    if (totals.length === 1 || lengths[field] > 0) totals[field].documents += sign;
  }
}

export function wordsIn(totals: readonly FieldTotal[]): number {
  return totals.reduce((sum, { words }) => sum + words, 0);
}

export function deadBytesOf({ documentCount }: Header): number {
  return (documentCount + 7) >> 3;
}

export function appendAddress(key: Cell, { tier, id }: SegmentAddress): Cell {
  return appendId(appendId(key, tier), id);
}

/** Answers the length of the key. */
export function writeHeader(cell: Cell, header: Header): number {
  const keyLength = appendAddress(cell.clear(), header).length;
  const { documentCount, wordCount, listBytes, tailCount, lowestRid, ridBytes, lengthBytes, deadCount, dead } = header;
  for (const number of [documentCount, wordCount, listBytes, tailCount, lowestRid, ridBytes, lengthBytes, deadCount]) {
    appendId(cell, number);
  }
  for (const { words, documents } of header.totals) appendId(appendId(cell, words), documents);
  if (dead) cell.append(dead, 0, dead.length);
  return keyLength;
}

/** Undefined if it is malformed. */
export function readHeader({ bytes, start, end }: Span, fieldCount: number): Header | undefined {
  let at = start;
  let areSafe = true;
  const next = (): number => {
    const number = readId(bytes, at);
    at = idEnd(bytes, at);
    areSafe &&= Number.isSafeInteger(number);
    return number;
  };
  const header: Header = {
    tier: next(),
    id: next(),
    documentCount: next(),
    wordCount: next(),
    listBytes: next(),
    tailCount: next(),
    lowestRid: next(),
    ridBytes: next(),
    lengthBytes: next(),
    deadCount: next(),
    totals: [],
    dead: undefined,
  };
  for (let field = 0; field < fieldCount; field++) header.totals.push({ words: next(), documents: next() });
  const isSound =
    areSafe &&
    header.documentCount <= MAX_DOCUMENTS &&
    header.ridBytes <= MAX_RID_BYTES &&
    header.lengthBytes <= MAX_LENGTH_BYTES &&
    end - at === (header.deadCount > 0 ? deadBytesOf(header) : 0);
  if (!isSound) return undefined;
  if (header.deadCount > 0) header.dead = Buffer.from(bytes.subarray(at, end));
  return header;
}
