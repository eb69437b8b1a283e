// A run is terms in byte order, each with its list of postings. The lists lie one after another in the run's body.
// The terms are a dictionary, cut into blocks that can be read by themselves. A block starts with a varint: where its
// first list is in the body. Each entry has how many bytes it shares with the term before, the length of the rest, that
// rest, and the lengths of its postings and of its positions.

import { MAX_TERM_BYTES } from "../../analysis/tokens.ts";
import { ByteReader, ByteWriter, compareBytes, NO_BYTES, sharedLength } from "../../values/byte-buffers.ts";
import type { PostingBounds, PostingList, PostingsWriter } from "./postings.ts";
import { TailTableWriter } from "./tail-table.ts";

/** A look-up reads one block from its start. A block ends with the entry that takes it past this. */
const BLOCK_BYTES = 768;
export const TERM_COST = 16;

export interface Block {
  bytes: Buffer;
  lastTerm: Buffer;
}

/** Where a cursor finds a run. */
export interface RunSource extends PostingBounds {
  /** The body from `start`, up to `end` at least. With `isScan`, what follows will be needed too. */
  readBody(start: number, end: number, isScan: boolean): Buffer;
}

/** Puts a run together in memory. */
export class RunWriter {
  readonly blocks: Block[] = [];
  readonly body: ByteWriter;
  readonly tails = new TailTableWriter();
  dictionaryBytes = 0;
  private readonly block = new ByteWriter();
  private readonly lastTerm = new ByteWriter();

  constructor(expectedBodyBytes: number) {
    this.body = new ByteWriter(expectedBodyBytes);
  }

  add(term: ByteWriter, list: PostingsWriter): void {
    const { block, body, lastTerm } = this;
    if (block.length === 0) block.varint(body.length);
    const shared = sharedLength(term, lastTerm);
    block.varint(shared);
    block.varint(term.length - shared);
    block.append(term.bytes, shared, term.length);
    block.varint(list.length);
    block.varint(list.positions.length);
    body.append(list.bytes, 0, list.length);
    body.append(list.positions.bytes, 0, list.positions.length);
    lastTerm.length = shared;
    lastTerm.append(term.bytes, shared, term.length);
    this.tails.add(term, this.blocks.length);
    if (block.length >= BLOCK_BYTES) this.endBlock();
  }

  endBlock(): this {
    const { block, lastTerm } = this;
    if (block.length > 0)
      this.blocks.push({ bytes: Buffer.from(block.written), lastTerm: Buffer.from(lastTerm.written) });
    this.dictionaryBytes += block.length;
    block.length = 0;
    lastTerm.length = 0;
    return this;
  }
}

/** Steps through the terms of some blocks of a run. */
export class TermCursor {
  readonly term = new ByteWriter();
  /** How many blocks it has entered. */
  blockCount = 0;
  /** Where this term's list lies in the body. */
  listStart = 0;
  listEnd = 0;
  private postingsEnd = 0;
  private readonly block = new ByteReader(NO_BYTES);
  private lastTerm: Buffer | undefined;
  private loaded = NO_BYTES;
  private loadedStart = 0;

  constructor(
    readonly source: RunSource,
    /** Is given the last term of the block before, and answers nothing after the last block. */
    private readonly nextBlock: (after: Buffer | undefined) => Block | undefined,
  ) {}

  /** Of dealing with this term and its postings. */
  get cost(): number {
    return TERM_COST + this.postingsEnd - this.listStart;
  }

  /** It stays valid when the cursor moves on. */
  list(withPositions: boolean): PostingList {
    const { listStart, postingsEnd } = this;
    const wantedEnd = withPositions ? this.listEnd : postingsEnd;
    if (listStart < this.loadedStart || wantedEnd > this.loadedStart + this.loaded.length) {
      this.loaded = this.source.readBody(listStart, wantedEnd, this.loaded !== NO_BYTES);
      this.loadedStart = listStart;
    }
    const base = this.loadedStart;
    return { bytes: this.loaded, start: listStart - base, end: postingsEnd - base, positionsEnd: wantedEnd - base };
  }

  next(): boolean {
    const { block, term } = this;
    if (block.at === block.end && !this.enterBlock()) return false;
    const shared = block.varint();
    const rest = block.varint();
    if (shared > term.length || shared + rest > MAX_TERM_BYTES) throw this.source.malformed();
    term.length = shared;
    term.append(block.bytes, block.at, block.at + rest);
    block.at += rest;
    this.listStart = this.listEnd;
    this.postingsEnd = this.listStart + block.varint();
    this.listEnd = this.postingsEnd + block.varint();
    if (block.at > block.end) throw this.source.malformed();
    return true;
  }

  /** Moves on to the first term that is not below `wanted`, and says whether there is one. */
  skipTo(wanted: ByteWriter): boolean {
    while (this.next()) if (compareBytes(this.term, wanted) >= 0) return true;
    return false;
  }

  private enterBlock(): boolean {
    const { block, term, lastTerm } = this;
    if (lastTerm && !lastTerm.equals(term.written)) throw this.source.malformed();
    const next = this.nextBlock(lastTerm);
    // Blocks that damage has put out of order must not lead in a circle.
    if (lastTerm && next && next.lastTerm.compare(lastTerm) <= 0) throw this.source.malformed();
    if (!next) return false;
    this.blockCount++;
    this.lastTerm = next.lastTerm;
    block.bytes = next.bytes;
    block.at = 0;
    block.end = next.bytes.length;
    this.listEnd = block.varint();
    term.length = 0;
    return true;
  }
}
