import type { Span } from "../../btree/cell.ts";
import { viewOf } from "../../storage/format.ts";

/** Readers go by words, so there is always one more behind the last byte. */
const WORD_BYTES = 4;

/** Memory in which addresses hold for as long as `epoch` stays the same, such as the sector cache. */
interface Arena {
  readonly bytes: Buffer;
  readonly view: DataView;
  readonly epoch: number;
}

/** Where a block's bytes lie. It reads them in place, and finds them again once the cache has moved on. */
export class Place {
  readonly bytes: Buffer;
  readonly view: DataView;
  private epoch: number;

  /** For bytes that lie in a buffer of their own. */
  static of(own: Buffer): Place {
    const bytes = Buffer.concat([own], own.length + WORD_BYTES);
    const span = { bytes, start: 0, end: own.length };
    return new Place({ bytes, view: viewOf(bytes), epoch: 0 }, 0, own.length, { findAgain: () => span });
  }

  constructor(
    private readonly arena: Arena,
    private address: number,
    readonly length: number,
    private readonly owner: { findAgain(): Span | undefined },
  ) {
    this.bytes = arena.bytes;
    this.view = arena.view;
    this.epoch = arena.epoch;
  }

  /** The address of its first byte. Asking may use the cache, and the answer holds until that is next used. */
  get start(): number {
    if (this.epoch !== this.arena.epoch) this.move();
    return this.address;
  }

  /** A byte string. `from` and `to` count from its first byte. */
  text(from: number, to: number): string {
    const { start } = this;
    return this.bytes.toString("latin1", start + from, start + to);
  }

  private move(): void {
    const span = this.owner.findAgain();
    if (!span || span.end - span.start !== this.length) throw new Error("A block was read after it had changed.");
    this.address = span.start;
    this.epoch = this.arena.epoch;
  }
}
