import type { Per } from "../../../protocol/schemas.ts";
import type { Task } from "../../storage/task.ts";
import type { Hit } from "../candidates/hit.ts";
import { valueAt } from "../columns/record-block.ts";
import { distinctScalars, Field } from "../query/field.ts";
import { blocksOf } from "../query/scan.ts";
import { heapBytesOf, WorkingMemory } from "../query/working-memory.ts";
import type { BlockReader } from "../record-file/block-reader.ts";
import { detached } from "../values/byte-strings.ts";
import { valuesOf } from "../values/field-path.ts";
import { costOf, isPauseDue, TREE_STEP_COST } from "../work/pacing.ts";

const LARGEST_BATCH = 1024;

/** A call's `per`. As in `vfile/group`, a record has each string, number and boolean of an array, and no other values. */
export class Cap {
  private readonly field: Field;
  private readonly memory = new WorkingMemory();
  /** Each value that has been met gets a number. */
  private readonly numbers = new Map<unknown, number>();
  /** By id, the numbers of a record's values. */
  private readonly known = new Map<number, number[]>();

  constructor(
    private readonly per: Per,
    private readonly reader: BlockReader,
  ) {
    this.field = new Field(per.field);
  }

  /** The first `count` hits that are no surplus. Those before the one with the id `from` use up room, but are not answered. */
  *apply<Found extends Hit>(hits: readonly Found[], count: number, from = hits[0]?.rid): Task<Found[]> {
    const kept: Found[] = [];
    const uses: number[] = [];
    let hasBegun = false;
    for (let at = 0; at < hits.length && kept.length < count; at++) {
      const { rid } = hits[at];
      // No more than the page could need, unless most hits so far were surplus.
      const batchSize = Math.min(Math.max(count - kept.length, at >> 2), LARGEST_BATCH);
      if (!this.known.has(rid)) yield* this.read(hits.slice(at, at + batchSize));
      const values = this.known.get(rid) as number[];
      hasBegun ||= rid === from;
      if (isPauseDue(4 + values.length)) yield;
      if (values.some((value) => uses[value] >= this.per.limit)) continue;
      for (const value of values) uses[value] = (uses[value] ?? 0) + 1;
      if (hasBegun) kept.push(hits[at]);
    }
    return kept;
  }

  private *read(hits: readonly Hit[]): Task<void> {
    const ids = hits.map(({ rid }) => rid).filter((rid) => !this.known.has(rid));
    ids.sort((left, right) => left - right);
    for (const { block, rows } of blocksOf(this.reader, ids)) {
      const column = yield* this.field.columnIn(block);
      for (const row of rows) {
        const numbers: number[] = [];
        for (const value of yield* distinctScalars(valuesOf(valueAt(column, row)))) {
          numbers.push(this.numberOf(value));
          if (isPauseDue(1 + costOf(value))) yield;
        }
        this.known.set(block.ids[row], numbers);
        this.hold(8 * numbers.length);
      }
      if (isPauseDue(TREE_STEP_COST)) yield;
    }
  }

  private numberOf(value: unknown): number {
    const { numbers } = this;
    if (!numbers.has(value)) {
      numbers.set(detached(value), numbers.size);
      this.hold(heapBytesOf(value));
    }
    return numbers.get(value) as number;
  }

  private hold(bytes: number): void {
    this.memory.hold(0, bytes, "Filling a page under per from", this.reader.file.version.name);
  }
}
