import type { Task } from "../../storage/task.ts";
import { costOf, isPauseDue, spend } from "../work/pacing.ts";
import { sortInSteps } from "../work/sort-in-steps.ts";

/**
 * The positions of some items, in the order of their keys, and otherwise as they were. `keyNumbers` says which of the
 * keys each item has. Only the keys are compared, which are far fewer; the items are then counted into their places.
 */
export function* sortByKey(keyNumbers: readonly number[], keys: readonly string[]): Task<number[]> {
  const sortedNumbers = yield* sortInSteps(
    keys.map((_, number) => number),
    (left, right) => {
      spend(costOf(keys[left]));
      return keys[left] <= keys[right] ? -1 : 1;
    },
  );
  // Equal keys share a place, which goes by the number of the first of them.
  const firstEqual = new Array<number>(keys.length);
  const nextPlace = new Array<number>(keys.length).fill(0);
  let first = sortedNumbers[0];
  for (const number of sortedNumbers) {
    if (keys[number] !== keys[first]) first = number;
    firstEqual[number] = first;
    if (isPauseDue(1)) yield;
  }
  for (const number of keyNumbers) nextPlace[firstEqual[number]]++;
  let place = 0;
  for (const number of sortedNumbers) {
    const count = nextPlace[number];
    nextPlace[number] = place;
    place += count;
  }
  const positions = new Array<number>(keyNumbers.length);
  for (let position = 0; position < keyNumbers.length; position++) {
    positions[nextPlace[firstEqual[keyNumbers[position]]]++] = position;
    if (isPauseDue(1)) yield;
  }
  return positions;
}
