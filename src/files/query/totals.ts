import { invalidParameter, ProtocolError, quoted } from "../../../protocol/errors.ts";
import type { Total } from "../../../protocol/methods/query.ts";
import type { Scalar } from "../../../protocol/schemas.ts";
import { detached } from "../values/byte-strings.ts";
import { isScalar } from "../values/keys.ts";
import { Field } from "./field.ts";
import { compareParts, type KeyPart, partOf } from "./order.ts";
import { heapBytesOf, type WorkingMemory } from "./working-memory.ts";

const FUNCTIONS = ["sum", "avg", "min", "max"] as const;

/** One of a call's totals. */
export interface Aggregate {
  name: string;
  kind: (typeof FUNCTIONS)[number];
  field: Field;
}

export function aggregatesOf(totals: Record<string, Total>): Aggregate[] {
  return Object.entries(totals).map(([name, total]) => {
    const [kind, ...others] = FUNCTIONS.filter((each) => total[each] !== undefined);
    if (kind && others.length === 0) return { name, kind, field: new Field(total[kind] as string) };
    throw invalidParameter(`totals.${name}`, 'must have one of sum, avg, min and max, such as {"sum": "size"}');
  });
}

/** One total of one group. */
export class Accumulator {
  private count = 0;
  private sum = 0;
  /** What rounding has taken from the sum, so that many small numbers beside a large one are not lost. */
  private lost = 0;
  private extreme: Scalar | null = null;
  private extremePart: KeyPart = undefined;

  constructor(
    private readonly aggregate: Aggregate,
    private readonly memory: WorkingMemory,
  ) {}

  /** Beside the object itself. */
  get heapBytes(): number {
    return typeof this.extreme === "string" ? heapBytesOf(this.extreme) : 0;
  }

  add(value: unknown): void {
    const { kind } = this.aggregate;
    if (kind === "sum" || kind === "avg") {
      if (typeof value !== "number") return;
      const sum = this.sum + value;
      this.lost += Math.abs(this.sum) >= Math.abs(value) ? this.sum - sum + value : value - sum + this.sum;
      this.sum = sum;
      this.count++;
    } else if (isScalar(value)) {
      const order = compareParts(partOf(value), this.extremePart);
      if (this.extreme !== null && (kind === "min" ? order >= 0 : order <= 0)) return;
      this.memory.bytes -= this.heapBytes;
      this.extreme = detached(value);
      this.extremePart = partOf(this.extreme);
      this.memory.bytes += this.heapBytes;
    }
  }

  get result(): Scalar | null {
    const { kind, name } = this.aggregate;
    if (this.count === 0) return this.extreme;
    const sum = this.sum + this.lost;
    if (Number.isFinite(sum)) return kind === "sum" ? sum : sum / this.count;
    const message = `The sum for the total ${quoted(name)} is beyond a double's range. Leave out the largest numbers with a where.`;
    throw new ProtocolError("LimitExceeded", message, { field: `totals.${name}`, limit: "number" });
  }
}
