import { invalidParameter, ProtocolError, quoted } from "../../../protocol/errors.ts";
import type { Total } from "../../../protocol/methods/query.ts";
import type { Scalar } from "../../../protocol/schemas.ts";
import type { Task } from "../../storage/task.ts";
import { type Column, valueAt } from "../columns/record-block.ts";
import { detached } from "../values/byte-strings.ts";
import { isScalar } from "../values/keys.ts";
import { costOf, isPauseDue } from "../work/pacing.ts";
import { Field, type Rows } from "./field.ts";
import { compareParts, partOf } from "./order.ts";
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
  /** 1 for a maximum, -1 for a minimum, and 0 for the others. */
  private readonly direction: number;

  constructor(
    private readonly aggregate: Aggregate,
    private readonly memory: WorkingMemory,
  ) {
    this.direction = aggregate.kind === "max" ? 1 : aggregate.kind === "min" ? -1 : 0;
  }

  /** Beside the object itself. */
  get heapBytes(): number {
    return typeof this.extreme === "string" ? heapBytesOf(this.extreme) : 0;
  }

  /** Answers a task if there is more to do. */
  addRows(column: Column, rows: Rows): Task<void> | undefined {
    let lists: unknown[][] | undefined;
    for (let at = 0; at < rows.length; at++) {
      const value = valueAt(column, rows[at]);
      if (typeof value === "number" || !Array.isArray(value)) this.add(value);
      else if (lists) lists.push(value);
      else lists = [value];
    }
    return lists && this.addLists(lists);
  }

  private *addLists(lists: unknown[][]): Task<void> {
    for (const list of lists) {
      for (const value of list) {
        this.add(value);
        if (isPauseDue(costOf(value))) yield;
      }
    }
  }

  private add(value: unknown): void {
    if (this.direction === 0) {
      if (typeof value !== "number") return;
      const sum = this.sum + value;
      this.lost += Math.abs(this.sum) >= Math.abs(value) ? this.sum - sum + value : value - sum + this.sum;
      this.sum = sum;
      this.count++;
    } else if (typeof value === "number" && typeof this.extreme === "number") {
      if (this.direction * (value - this.extreme) > 0) this.extreme = value;
    } else if (isScalar(value)) {
      if (this.extreme !== null && this.direction * compareParts(partOf(value), partOf(this.extreme)) <= 0) return;
      this.memory.bytes -= this.heapBytes;
      this.extreme = detached(value);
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
