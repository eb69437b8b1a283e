import { isTask } from "../../storage/task.ts";
import { type RecordBlock, valueAt } from "../columns/record-block.ts";
import { spend } from "../work/pacing.ts";
import type { Rows } from "./field.ts";
import type { Order, SortKey } from "./order.ts";

/** The runtime sorts so many numbers in about a millisecond. A power of two. */
const MAX_ROWS = 16_384;
/** Each is a row's number, and below that its position. The narrow ones sort in half the time. */
const wide = new Float64Array(MAX_ROWS);
const narrow = new Uint32Array(wide.buffer);

/**
 * Sorts by one field of whole numbers, such as lines, and then by id. The runtime sorts plain numbers many times
 * quicker than it calls a comparison, and the rows need no keys.
 */
export class NumberSort {
  private readonly ids: number[] = [];
  private readonly numbers: number[] = [];
  /** No number is farther from 0. */
  private farthest = 0;

  constructor(private readonly order: Order) {}

  /** `false`, and it takes none, unless all have a number of 32 bits, and their ids come as the order breaks ties. */
  add(block: RecordBlock, rows: Rows): boolean {
    const { ids, numbers, order } = this;
    const earlier = ids.length;
    const column = order.items[0].field.columnAtOnce(block);
    if (isTask(column) || earlier + rows.length > MAX_ROWS) return false;
    const { idsDescend } = order;
    const blockIds = block.ids;
    for (let at = 0; at < rows.length; at++) {
      const rid = blockIds[rows[at]];
      const number = valueAt(column, rows[at]);
      const follows = ids.length === 0 || rid < ids[ids.length - 1] === idsDescend;
      if (!follows || typeof number !== "number" || (number | 0) !== number) {
        ids.length = numbers.length = earlier;
        return false;
      }
      ids.push(rid);
      numbers.push(number);
      this.farthest = Math.max(this.farthest, Math.abs(number));
    }
    spend(rows.length);
    return true;
  }

  keys(): SortKey[] {
    return this.ids.map((rid, at) => [this.numbers[at], rid]);
  }

  page(offset: number, limit: number): number[] {
    const { ids, numbers } = this;
    const sign = this.order.items[0].descending ? -1 : 1;
    const { farthest } = this;
    const sortable = (2 * farthest + 1) * MAX_ROWS <= 2 ** 32 ? narrow : wide;
    for (let at = 0; at < ids.length; at++) sortable[at] = (sign * numbers[at] + farthest) * MAX_ROWS + at;
    const sorted = sortable.subarray(0, ids.length).sort();
    const page: number[] = [];
    for (let at = offset; at < ids.length && page.length < limit; at++) page.push(ids[sorted[at] & (MAX_ROWS - 1)]);
    return page;
  }
}
