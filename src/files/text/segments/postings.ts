// A posting says how often a term is in one slot, which is one field of one document of a segment.
// A list has them in order of slot. Each is a varint, twice the step from the last slot, plus 1 if a count follows.
// Without one the count is 1. A slot may be there several times, and its counts then add up.

import type { TextSettings } from "../../schema/text-settings.ts";
import { ByteReader, ByteWriter } from "../bytes.ts";

/** A slot is the document's number shifted left by this much, plus the field's. */
export function fieldBitsOf({ source }: TextSettings): number {
  return 32 - Math.clz32(source.fields.length - 1);
}

export class PostingsWriter extends ByteWriter {
  private slot = 0;

  clear(): this {
    this.length = 0;
    this.slot = 0;
    return this;
  }

  add(slot: number, count: number): void {
    this.varint(2 * (slot - this.slot) + (count > 1 ? 1 : 0));
    if (count > 1) this.varint(count);
    this.slot = slot;
  }
}

export class PostingsReader extends ByteReader {
  slot = 0;
  count = 0;

  next(): boolean {
    if (this.at >= this.end) return false;
    const code = this.varint();
    this.slot += code >> 1;
    this.count = code & 1 ? this.varint() : 1;
    return true;
  }
}

/** Adds up lists, and postings in any order, into one list. */
export class PostingsSum {
  private readonly counts: Uint32Array;

  constructor(slotCount: number) {
    this.counts = new Uint32Array(slotCount);
  }

  add(slot: number, count: number): void {
    this.counts[slot] += count;
  }

  addList(postings: PostingsReader): void {
    while (postings.next()) this.add(postings.slot, postings.count);
  }

  toList(): Buffer {
    const { counts } = this;
    const list = new PostingsWriter();
    for (let slot = 0; slot < counts.length; slot++) if (counts[slot] > 0) list.add(slot, counts[slot]);
    return list.written;
  }
}
