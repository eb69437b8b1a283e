// A run is terms in byte order, each with its list of postings. The lists lie one after another in the run's body.
// The terms are a dictionary, cut into blocks that can be read by themselves. A block starts with a varint: where its
// first list is in the body. Each entry has how many bytes it shares with the term before, the length of the rest, that
// rest, and the lengths of its postings and of its positions.

import { MAX_TERM_BYTES } from "../analysis/tokens.ts";
import { ByteReader, ByteWriter, compareBytes, NO_BYTES, sharedLength } from "../values/byte-buffers.ts";
import type { PostingBounds, PostingList, PostingsWriter } from "./postings.ts";
import { TailTableWriter } from "./tail-table.ts";

/** A look-up reads one block from its start. A block ends with the entry that takes it past this. */
const BLOCK_BYTES = 768;
export const TERM_COST = 16;
/** Above any varint. */
const NEVER_SHARED = 2 ** 30;

/** No term has this byte. */
export const TERM_END = 0;

/** Its last term, `TERM_END`, and its contents. That is also how it is stored. */
export type Block = Buffer;

export function lastTermLengthOf(block: Block): number {
  let length = 0;
  while (length < block.length && block[length] !== TERM_END) length++;
  return length;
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
  readonly tails: TailTableWriter | undefined;
  dictionaryBytes = 0;
  private readonly block = new ByteWriter();
  private readonly lastTerm = new ByteWriter();

  constructor(expectedBodyBytes: number, hasTails: boolean) {
    this.tails = hasTails ? new TailTableWriter() : undefined;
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
    this.tails?.add(term, this.blocks.length);
    if (block.length >= BLOCK_BYTES) this.endBlock();
  }

  endBlock(): this {
    const { block, lastTerm } = this;
    if (block.length > 0) this.blocks.push(Buffer.concat([lastTerm.written, Uint8Array.of(TERM_END), block.written]));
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
  private lastTermLength = 0;
  private loaded = NO_BYTES;
  private loadedStart = 0;

  constructor(
    readonly source: RunSource,
    /** Is given the last term of the block before, if any, and answers nothing after the last block. */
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

  /** It may pass over terms that start with the first `unwanted` bytes of this one, which is quicker than reading them. */
  next(unwanted: number = NEVER_SHARED): boolean {
    const { block, term } = this;
    for (;;) {
      if (block.at === block.end && !this.enterBlock()) return false;
      const shared = block.varint();
      const restLength = block.varint();
      const restEnd = block.at + restLength;
      block.at = restEnd;
      this.listStart = this.listEnd;
      this.postingsEnd = this.listStart + block.varint();
      this.listEnd = this.postingsEnd + block.varint();
      if (block.at > block.end) throw this.source.malformed();
      if (shared >= unwanted) continue;
      if (shared > term.length || shared + restLength > MAX_TERM_BYTES) throw this.source.malformed();
      term.length = shared;
      term.append(block.bytes, restEnd - restLength, restEnd);
      return true;
    }
  }

  /** Moves on to the first term that is not below `wanted`, and says whether there is one. */
  skipTo(wanted: ByteWriter): boolean {
    for (let isOnTerm = this.next(); isOnTerm; isOnTerm = this.next(sharedLength(this.term, wanted) + 1)) {
      if (compareBytes(this.term, wanted) >= 0) return true;
    }
    return false;
  }

  /** Whether it stands at the end of a block that is filed under another term. */
  get isMisfiled(): boolean {
    return this.block.at === this.block.end && !this.lastTerm.equals(this.term.written);
  }

  private get lastTerm(): Buffer {
    return this.block.bytes.subarray(0, this.lastTermLength);
  }

  private enterBlock(): boolean {
    const { block } = this;
    const before = this.blockCount > 0 ? this.lastTerm : undefined;
    const next = this.nextBlock(before);
    if (!next) return false;
    this.blockCount++;
    this.lastTermLength = lastTermLengthOf(next);
    block.bytes = next;
    block.at = this.lastTermLength + 1;
    block.end = next.length;
    // Blocks that damage has put out of order must not lead in a circle.
    if (this.lastTermLength > MAX_TERM_BYTES || (before && this.lastTerm.compare(before) <= 0))
      throw this.source.malformed();
    this.listEnd = block.varint();
    this.term.length = 0;
    return true;
  }
}
