import type { Task } from "../../storage/task.ts";
import { isPauseDue } from "./pacing.ts";

/** So many comparisons take a few milliseconds even if each is of a megabyte. */
const ITEMS_PER_STEP = 128;

/** A bottom-up merge sort that can stop after any item. */
class MergeSort<Item> {
  private target: Item[];
  private width = 1;
  private at = 0;
  private left = 0;
  private middle = 0;
  private right = 0;
  private end = 0;

  constructor(
    public items: Item[],
    private readonly compare: (left: Item, right: Item) => number,
  ) {
    this.target = items.slice();
  }

  get isDone(): boolean {
    return this.width >= this.items.length;
  }

  step(): void {
    const { items, target, width, compare } = this;
    let { at, left, middle, right, end } = this;
    for (const stop = Math.min(at + ITEMS_PER_STEP, items.length); at < stop; at++) {
      if (at === end) {
        left = at;
        middle = right = Math.min(at + width, items.length);
        end = Math.min(middle + width, items.length);
      }
      const takesLeft = left < middle && (right === end || compare(items[left], items[right]) <= 0);
      target[at] = takesLeft ? items[left++] : items[right++];
    }
    if (at === items.length) {
      [this.items, this.target] = [target, items];
      this.width *= 2;
      at = end = 0;
    }
    this.at = at;
    this.left = left;
    this.middle = middle;
    this.right = right;
    this.end = end;
  }
}

/** A stable sort that pauses, as the built-in one cannot. It uses `items` as scratch space. */
export function* sortInSteps<Item>(items: Item[], compare: (left: Item, right: Item) => number): Task<Item[]> {
  const sort = new MergeSort(items, compare);
  while (!sort.isDone) {
    sort.step();
    if (isPauseDue(ITEMS_PER_STEP)) yield;
  }
  return sort.items;
}
