import type { Task } from "../storage/task.ts";
import { isPauseDue } from "./pacing.ts";

/** A stable merge sort that pauses, as the built-in one cannot. It uses `items` as scratch space. */
export function* sortInSteps<Item>(items: Item[], compare: (left: Item, right: Item) => number): Task<Item[]> {
  const { length } = items;
  let source = items;
  let target = items.slice();
  for (let width = 1; width < length; width *= 2) {
    for (let start = 0; start < length; start += 2 * width) {
      const middle = Math.min(start + width, length);
      const end = Math.min(middle + width, length);
      // Input that is in order already then costs one comparison for each item.
      const isInOrder = middle === end || (width > 1 && compare(source[middle - 1], source[middle]) <= 0);
      for (let left = start, right = middle, at = start; at < end; at++) {
        const takesLeft = left < middle && (isInOrder || right === end || compare(source[left], source[right]) <= 0);
        target[at] = takesLeft ? source[left++] : source[right++];
        if (isPauseDue(1)) yield;
      }
    }
    [source, target] = [target, source];
  }
  return source;
}
