// A posting says how often a term is in one slot, which is one field of one document of a segment, and how many bytes
// its positions take. A list has its postings in order of slot, and then the positions of each (see positions.ts).
// So a search that needs no positions reads none, and one that does can go straight to a slot's.
// A slot may have several postings in a row, as a huge record is written in pieces.
// A bare list has neither counts nor positions: a posting is a varint, the step from the last slot.

import type { SegmentShape } from "../schema/segment-trees.ts";
import { ByteWriter, NO_BYTES, withRoom } from "../values/byte-buffers.ts";
import { smallVarintAt, varintEnd } from "../values/varints.ts";

// A posting starts with a varint: the step from the last slot, and below that two bits for one of these forms.
const FORM_BITS = 2;
const ONCE_IN_ONE_BYTE = 0;
const ONCE_IN_TWO_BYTES = 1;
/** The count follows, and each position takes one byte. */
const COUNTED = 2;
/** The count follows, and then how many more bytes than that the positions take. */
const COUNTED_AND_SIZED = 3;

/** Above every slot. */
export const NO_SLOT = 2 ** 30 - 1;

/** A slot is the document's number shifted left by this much, plus the field's. */
export function fieldBitsOf({ fieldCount }: SegmentShape): number {
  return 32 - Math.clz32(fieldCount - 1);
}

/** Postings from `start` to `end`, and then their positions, if those were asked for. */
export interface PostingList {
  bytes: Buffer;
  start: number;
  end: number;
  positionsEnd: number;
}

export const NO_POSTINGS: PostingList = { bytes: NO_BYTES, start: 0, end: 0, positionsEnd: 0 };

/** What sound postings keep to, and the error for those that do not. */
export interface PostingBounds {
  readonly slotCount: number;
  readonly lastPosition: number;
  malformed(): Error;
}

export class PostingsWriter extends ByteWriter {
  readonly positions = new ByteWriter();
  private slot = 0;

  clear(): void {
    this.length = 0;
    this.positions.length = 0;
    this.slot = 0;
  }

  /** The caller appends the positions, unless the list is only for counting. */
  add(slot: number, count: number, positionBytes: number = count): void {
    const step = (slot - this.slot) << FORM_BITS;
    this.slot = slot;
    if (count === 1 && positionBytes <= 2) {
      this.varint(step | (positionBytes === 1 ? ONCE_IN_ONE_BYTE : ONCE_IN_TWO_BYTES));
      return;
    }
    this.varint(step | (positionBytes === count ? COUNTED : COUNTED_AND_SIZED));
    this.varint(count);
    if (positionBytes !== count) this.varint(positionBytes - count);
  }

  addBare(slot: number): void {
    this.varint(slot - this.slot);
    this.slot = slot;
  }

  /** Nothing may be added afterwards. */
  finish(): PostingList {
    const end = this.length;
    this.append(this.positions.bytes, 0, this.positions.length);
    return { bytes: this.bytes, start: 0, end, positionsEnd: this.length };
  }
}

let slots: Int32Array = new Int32Array(0);

/** Each posting's slot, valid until the next call. It is quicker than a `PostingsReader`. */
export function slotsOf({ bytes, start, end }: PostingList, bounds: PostingBounds): Int32Array {
  slots = withRoom(slots, end - start);
  const found = slots;
  let count = 0;
  let slot = 0;
  for (let at = start; at < end; ) {
    let code = bytes[at++];
    if (code >= 0x80) {
      code = smallVarintAt(bytes, at - 1);
      at = varintEnd(bytes, at - 1);
    }
    slot += code >> FORM_BITS;
    found[count++] = slot;
    // Nothing predicts the forms, so arithmetic is quicker than a test. Most numbers take one byte.
    const isCounted = (code & COUNTED) >> 1;
    const numbers = isCounted + (code & isCounted);
    if ((bytes[at + isCounted - 1] | bytes[at + numbers - 1]) < 0x80) at += numbers;
    else for (let left = numbers; left > 0; left--) at = varintEnd(bytes, at);
  }
  if (slot >= bounds.slotCount) throw bounds.malformed();
  return found.subarray(0, count);
}

/** As `slotsOf`, for a bare list. */
export function bareSlotsOf({ bytes, start, end }: PostingList, bounds: PostingBounds): Int32Array {
  slots = withRoom(slots, end - start);
  const found = slots;
  let count = 0;
  let slot = 0;
  for (let at = start; at < end; ) {
    let step = bytes[at++];
    if (step >= 0x80) {
      step = smallVarintAt(bytes, at - 1);
      at = varintEnd(bytes, at - 1);
    }
    slot += step;
    found[count++] = slot;
  }
  if (slot >= bounds.slotCount) throw bounds.malformed();
  return found.subarray(0, count);
}

export class PostingsReader {
  readonly bytes: Buffer;
  /** `NO_SLOT` after the last posting. */
  slot = 0;
  count = 0;
  /** Where this posting's positions lie in `bytes`. */
  positionsStart = 0;
  positionsEnd = 0;
  private at = 0;

  constructor(
    readonly list: PostingList,
    readonly bounds: PostingBounds,
  ) {
    this.bytes = list.bytes;
    this.at = list.start;
    this.positionsEnd = list.end;
  }

  /** Whether it has read exactly the list's bytes, with its positions. */
  get isAtEnd(): boolean {
    return this.at === this.list.end && this.positionsEnd === this.list.positionsEnd;
  }

  next(): boolean {
    return this.nextFrom(0);
  }

  /** Moves on to the next posting whose slot is not below `target`. Most of a search's time goes here. */
  nextFrom(target: number): boolean {
    const { bytes } = this;
    const { end } = this.list;
    let { at, slot, positionsEnd } = this;
    while (at < end) {
      let code = bytes[at++];
      if (code >= 0x80) {
        code = smallVarintAt(bytes, at - 1);
        at = varintEnd(bytes, at - 1);
      }
      slot += code >> FORM_BITS;
      let count = 1;
      let extraBytes = code & ONCE_IN_TWO_BYTES;
      if (code & COUNTED) {
        count = smallVarintAt(bytes, at);
        at = varintEnd(bytes, at);
        if (extraBytes) {
          extraBytes = smallVarintAt(bytes, at);
          at = varintEnd(bytes, at);
        }
      }
      positionsEnd += count + extraBytes;
      if (slot < target) continue;
      if (slot >= this.bounds.slotCount) throw this.bounds.malformed();
      this.at = at;
      this.slot = slot;
      this.count = count;
      this.positionsStart = positionsEnd - count - extraBytes;
      this.positionsEnd = positionsEnd;
      return true;
    }
    this.at = at;
    this.slot = NO_SLOT;
    return false;
  }

  /** As `nextFrom`, but `count` is that of all the slot's postings. */
  nextSlot(target = 0): boolean {
    if (!this.nextFrom(target)) return false;
    while (this.at < this.list.end && this.bytes[this.at] >> FORM_BITS === 0) {
      const { count } = this;
      this.next();
      this.count += count;
    }
    return true;
  }

  /** Throws unless this posting's positions lie within the list. */
  checkPositions(): void {
    if (this.positionsEnd > this.list.positionsEnd) throw this.bounds.malformed();
  }
}
