// A run is terms in byte order, each with its list of postings, cut into blocks that can be read by themselves.
// An entry is three varints and two byte strings: how much of the term before it this one shares, the length of the
// rest, that rest, the length of the list, and the list.

import { ByteReader, ByteWriter, NO_BYTES, sharedLength } from "../bytes.ts";
import { PostingsReader } from "./postings.ts";

/** A look-up reads one block from its start. Only a block of one entry is longer. */
export const BLOCK_BYTES = 1024;
/** The three varints of an entry that is shorter than a block. */
const ENTRY_OVERHEAD_BYTES = 6;
/** Above what the tokenizer gives, and small enough for a key with a block's part behind it. */
const MAX_TERM_BYTES = 2560;
export const TERM_COST = 16;

export interface Block {
  bytes: Buffer;
  lastTerm: Buffer;
}

export class BlockWriter {
  private readonly block = new ByteWriter();
  private readonly lastTerm = new ByteWriter();

  /** A block is valid only while `sink` runs. */
  constructor(private readonly sink: (block: Block) => void) {}

  add(term: ByteWriter, list: ByteWriter): void {
    const { block, lastTerm } = this;
    if (block.length + term.length + list.length + ENTRY_OVERHEAD_BYTES >= BLOCK_BYTES) this.flush();
    const shared = sharedLength(term, lastTerm);
    block.varint(shared);
    block.varint(term.length - shared);
    block.append(term.bytes, shared, term.length);
    block.varint(list.length);
    block.append(list.bytes, 0, list.length);
    lastTerm.length = shared;
    lastTerm.append(term.bytes, shared, term.length);
  }

  flush(): void {
    if (this.block.length > 0) this.sink({ bytes: this.block.written, lastTerm: this.lastTerm.written });
    this.block.length = 0;
    this.lastTerm.length = 0;
  }
}

/** Steps through the terms of a run. */
export class TermCursor {
  readonly term = new ByteWriter();
  private readonly block = new ByteReader(NO_BYTES);
  private readonly reader = new PostingsReader(NO_BYTES);
  private lastTerm: Buffer | undefined;
  private listStart = 0;

  constructor(
    /** Is given the last term of the block before, and answers nothing after the last block. */
    private readonly nextBlock: (after: Buffer | undefined) => Block | undefined,
    private readonly malformed: () => Error,
  ) {}

  get list(): Buffer {
    return this.block.bytes.subarray(this.listStart, this.block.at);
  }

  /** Of dealing with this term and its postings. */
  get cost(): number {
    return TERM_COST + this.block.at - this.listStart;
  }

  /** Valid until it is asked for again. */
  postings(): PostingsReader {
    const { reader, block } = this;
    reader.bytes = block.bytes;
    reader.at = this.listStart;
    reader.end = block.at;
    reader.slot = 0;
    return reader;
  }

  next(): boolean {
    const { block, term } = this;
    if (block.at === block.end && !this.enterBlock()) return false;
    const shared = block.varint();
    const rest = block.varint();
    if (shared > term.length || shared + rest > MAX_TERM_BYTES) throw this.malformed();
    term.length = shared;
    term.append(block.bytes, block.at, block.at + rest);
    block.at += rest;
    const listBytes = block.varint();
    this.listStart = block.at;
    block.at += listBytes;
    if (block.at > block.end) throw this.malformed();
    return true;
  }

  private enterBlock(): boolean {
    const { block, term, lastTerm } = this;
    if (lastTerm && !lastTerm.equals(term.written)) throw this.malformed();
    const next = this.nextBlock(lastTerm);
    // Blocks that damage has put out of order must not lead in a circle.
    if (lastTerm && next && next.lastTerm.compare(lastTerm) <= 0) throw this.malformed();
    if (!next) return false;
    this.lastTerm = next.lastTerm;
    block.bytes = next.bytes;
    block.at = 0;
    block.end = next.bytes.length;
    term.length = 0;
    return true;
  }
}
