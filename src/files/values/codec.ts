import type { IndexEntry, IndexValue } from "../../../protocol/schemas.ts";
import type { Cell } from "../../btree/cell.ts";

/** Neighbouring cells in the cache. Cutting strings from one copy of them all beats decoding each on its own. */
export class CellRun {
  private latin1: string | undefined = undefined;

  constructor(
    readonly bytes: Buffer,
    readonly start: number,
    readonly end: number,
  ) {}

  /** One character for each byte. */
  get text(): string {
    this.latin1 ??= this.bytes.toString("latin1", this.start, this.end);
    return this.latin1;
  }
}

/** The values that an index takes. */
export interface ValueDomain {
  /** Which conditions apply to its values. */
  readonly kind?: "strings" | "any" | "compound";
  /** What it takes, for error messages. */
  readonly expected: string;
  accepts(value: unknown): value is IndexValue;
}

/** Stores values of one type so that byte order is value order, and no value is a prefix of another. */
export interface ValueCodec extends ValueDomain {
  append(cell: Cell, value: IndexValue): void;
  /** Decodes a cell that starts with a value and an id. */
  read(run: CellRun, start: number, end: number): IndexEntry;
}
