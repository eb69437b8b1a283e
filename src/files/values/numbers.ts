import type { IndexEntry, IndexValue } from "../../../protocol/schemas.ts";
import type { Cell } from "../../btree/cell.ts";
import type { CellRun, ValueCodec } from "./codec.ts";
import { appendId, idEnd, readId } from "./ids.ts";

const TWO_TO_31 = 2 ** 31;
const TWO_TO_32 = 2 ** 32;

/** Big-endian, and counted from the type's lowest value. */
export class IntegerCodec implements ValueCodec {
  readonly expected: string;
  private readonly lowest: number;
  private readonly highest: number;

  constructor(
    private readonly size: number,
    isSigned: boolean,
  ) {
    this.lowest = isSigned ? -(256 ** size / 2) : 0;
    this.highest = this.lowest + 256 ** size - 1;
    this.expected = `an integer from ${this.lowest} to ${this.highest}`;
  }

  accepts(value: unknown): value is number {
    return Number.isInteger(value) && (value as number) >= this.lowest && (value as number) <= this.highest;
  }

  append(cell: Cell, value: IndexValue): void {
    cell.length = cell.bytes.writeUIntBE((value as number) - this.lowest, cell.length, this.size);
  }

  read({ bytes }: CellRun, start: number): IndexEntry {
    return { lr: readId(bytes, start + this.size), value: bytes.readUIntBE(start, this.size) + this.lowest };
  }
}

export class Int64Codec implements ValueCodec {
  readonly expected = "a 64-bit integer, written as a decimal string if it is beyond ±(2^53-1)";

  accepts(value: unknown): value is IndexValue {
    if (typeof value !== "string") return Number.isSafeInteger(value);
    return /^-?\d{1,19}$/.test(value) && BigInt.asIntN(64, BigInt(value)) === BigInt(value);
  }

  append(cell: Cell, value: IndexValue): void {
    if (typeof value === "number") {
      cell.view.setUint32(cell.length, Math.floor(value / TWO_TO_32) + TWO_TO_31);
      cell.view.setUint32(cell.length + 4, value >>> 0);
    } else {
      cell.view.setBigUint64(cell.length, BigInt(value as string) + 2n ** 63n);
    }
    cell.length += 8;
  }

  read({ bytes }: CellRun, start: number): IndexEntry {
    const rounded = (bytes.readUInt32BE(start) - TWO_TO_31) * TWO_TO_32 + bytes.readUInt32BE(start + 4);
    const value = Number.isSafeInteger(rounded) ? rounded : String(bytes.readBigUInt64BE(start) - 2n ** 63n);
    return { lr: readId(bytes, start + 8), value };
  }
}

const floatBytes = new Uint8Array(8);
const floatView = new DataView(floatBytes.buffer);

/** Big-endian IEEE 754, with the sign bit set on positive numbers and every bit flipped on negative ones. */
export class FloatCodec implements ValueCodec {
  readonly expected: string;

  constructor(private readonly size: 4 | 8) {
    this.expected = size === 4 ? "a number within the range of single precision" : "a number";
  }

  accepts(value: unknown): value is number {
    return typeof value === "number" && Number.isFinite(this.round(value));
  }

  append(cell: Cell, value: IndexValue): void {
    // Adding zero turns -0 into 0.
    const rounded = this.round(value as number) + 0;
    if (this.size === 4) floatView.setFloat32(0, rounded);
    else floatView.setFloat64(0, rounded);
    const flip = rounded < 0 ? 0xff : 0;
    for (let i = 0; i < this.size; i++) cell.bytes[cell.length + i] = floatBytes[i] ^ flip;
    if (rounded >= 0) cell.bytes[cell.length] ^= 0x80;
    cell.length += this.size;
  }

  read({ bytes }: CellRun, start: number): IndexEntry {
    const isNegative = bytes[start] < 0x80;
    for (let i = 0; i < this.size; i++) floatBytes[i] = isNegative ? ~bytes[start + i] : bytes[start + i];
    if (!isNegative) floatBytes[0] ^= 0x80;
    const value = this.size === 4 ? floatView.getFloat32(0) : floatView.getFloat64(0);
    return { lr: readId(bytes, start + this.size), value };
  }

  private round(value: number): number {
    return this.size === 4 ? Math.fround(value) : value;
  }
}

/** For trees whose value is itself an id. */
export class IdCodec implements ValueCodec {
  readonly expected = "an id";

  accepts(value: unknown): value is number {
    return Number.isSafeInteger(value) && (value as number) >= 0;
  }

  append(cell: Cell, value: IndexValue): void {
    appendId(cell, value as number);
  }

  read({ bytes }: CellRun, start: number): IndexEntry {
    return { lr: readId(bytes, idEnd(bytes, start)), value: readId(bytes, start) };
  }
}

/** For trees whose cells start with an id. */
export class NoValueCodec implements ValueCodec {
  readonly expected = "nothing";

  accepts(_value: unknown): _value is IndexValue {
    return false;
  }

  append(): void {}

  read({ bytes }: CellRun, start: number): IndexEntry {
    return { lr: readId(bytes, start), value: 0 };
  }
}
