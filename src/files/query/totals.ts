import { invalidParameter, ProtocolError, quoted } from "../../../protocol/errors.ts";
import type { Total } from "../../../protocol/methods/query.ts";
import type { Scalar } from "../../../protocol/schemas.ts";
import type { Task } from "../../storage/task.ts";
import type { Column } from "../columns/record-block.ts";
import { detached } from "../values/byte-strings.ts";
import { valuesOf } from "../values/field-path.ts";
import { isScalar } from "../values/keys.ts";
import { type Members, setMember } from "../values/members.ts";
import { costOf, isPauseDue } from "../work/pacing.ts";
import { Field, type Rows } from "./field.ts";
import { compareParts, partOf } from "./order.ts";
import { heapBytesOf, type WorkingMemory } from "./working-memory.ts";

const FUNCTIONS = ["sum", "avg", "min", "max", "distinct"] as const;

interface Aggregate {
  name: string;
  kind: (typeof FUNCTIONS)[number];
  /** The position of its field among those of all the totals. */
  field: number;
}

/** The totals that a call asks for. Each group has one `Summary` for each of their fields. */
export class Totals {
  readonly aggregates: Aggregate[] = [];
  readonly fields: Field[];

  constructor(totals: Record<string, Total>) {
    const positions = new Map<string, number>();
    for (const [name, total] of Object.entries(totals)) {
      const [kind, ...others] = FUNCTIONS.filter((each) => total[each] !== undefined);
      if (!kind || others.length > 0)
        throw invalidParameter(
          `totals.${name}`,
          'must have one of sum, avg, min, max and distinct, such as {"sum": "size"}',
        );
      const field = positions.get(total[kind] as string) ?? positions.size;
      positions.set(total[kind] as string, field);
      this.aggregates.push({ name, kind, field });
    }
    this.fields = Array.from(positions.keys(), (name) => new Field(name));
  }

  newSummaries(memory: WorkingMemory): Summary[] {
    const isDistinct = (at: number): boolean =>
      this.aggregates.some(({ kind, field }) => kind === "distinct" && field === at);
    return this.fields.map((_, at) => new Summary(memory, isDistinct(at) ? new Set() : undefined));
  }

  resultsOf(summaries: Summary[]): Record<string, Scalar | null> {
    const results: Members = {};
    for (const aggregate of this.aggregates)
      setMember(results, aggregate.name, summaries[aggregate.field].result(aggregate));
    return results as Record<string, Scalar | null>;
  }
}

/** All that a total can ask about one field of one group, gathered in one pass. */
export class Summary {
  // Of the numbers.
  private count = 0;
  private sum = 0;
  /** What rounding has taken from the sum, so that many small numbers beside a large one are not lost. */
  private lost = 0;
  private lowest = Number.POSITIVE_INFINITY;
  private highest = Number.NEGATIVE_INFINITY;
  // Of the strings and booleans.
  private lowestOther: Scalar | null = null;
  private highestOther: Scalar | null = null;

  private seenBytes = 0;

  /** `seen` gathers its different values, if a total counts them. */
  constructor(
    private readonly memory: WorkingMemory,
    private readonly seen: Set<Scalar> | undefined,
  ) {}

  get heldValues(): number {
    return this.seen?.size ?? 0;
  }

  /** Beside the object itself. */
  get heapBytes(): number {
    return (
      this.seenBytes + (this.lowestOther === null ? 0 : heapBytesOf(this.lowestOther) + heapBytesOf(this.highestOther))
    );
  }

  /** Answers a task if there is more to do. */
  addRows(column: Column, rows: Rows): Task<void> | undefined {
    let others: unknown[] | undefined;
    for (let at = 0; at < rows.length; at++) {
      const value = column.decode(column.codeAt(rows[at]));
      if (typeof value === "number") this.addNumber(value);
      else if (others) others.push(value);
      else if (value !== undefined) others = [value];
    }
    return others && this.addValues(others);
  }

  result({ kind, name }: Aggregate): Scalar | null {
    if (kind === "distinct") return this.heldValues;
    const hasNumbers = this.count > 0;
    // Booleans sort before numbers, and strings after.
    if (kind === "min") return hasNumbers && typeof this.lowestOther !== "boolean" ? this.lowest : this.lowestOther;
    if (kind === "max") return hasNumbers && typeof this.highestOther !== "string" ? this.highest : this.highestOther;
    if (!hasNumbers) return null;
    const sum = this.sum + this.lost;
    if (Number.isFinite(sum)) return kind === "sum" ? sum : sum / this.count;
    const message = `The sum for the total ${quoted(name)} is beyond a double's range. Leave out the largest numbers with a where.`;
    throw new ProtocolError("LimitExceeded", message, { field: `totals.${name}`, limit: "number" });
  }

  private *addValues(fieldValues: unknown[]): Task<void> {
    for (const fieldValue of fieldValues) {
      for (const value of valuesOf(fieldValue)) {
        if (typeof value === "number") this.addNumber(value);
        else if (isScalar(value)) this.addOther(value);
        if (isPauseDue(costOf(value))) yield;
      }
    }
  }

  private addNumber(value: number): void {
    const sum = this.sum + value;
    this.lost += Math.abs(this.sum) >= Math.abs(value) ? this.sum - sum + value : value - sum + this.sum;
    this.sum = sum;
    this.count++;
    if (this.seen) this.see(value, this.seen);
    if (value < this.lowest) this.lowest = value;
    if (value > this.highest) this.highest = value;
  }

  private see(value: Scalar, seen: Set<Scalar>): void {
    if (seen.has(value)) return;
    seen.add(detached(value));
    this.seenBytes += heapBytesOf(value);
    this.memory.bytes += heapBytesOf(value);
    this.memory.values++;
  }

  private addOther(value: Scalar): void {
    if (this.seen) this.see(value, this.seen);
    const { lowestOther, highestOther, heapBytes } = this;
    const part = partOf(value);
    if (lowestOther === null || compareParts(part, partOf(lowestOther)) < 0) this.lowestOther = detached(value);
    if (highestOther === null || compareParts(part, partOf(highestOther)) > 0) this.highestOther = detached(value);
    this.memory.bytes += this.heapBytes - heapBytes;
  }
}
