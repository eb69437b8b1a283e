// What a part with a typo may have been meant as. A missing letter needs no correction, as the rest are still in order.

import type { Letters } from "./letters.ts";
import { type Part, WILDCARD } from "./pattern.ts";

/** The part's corrections that the string may have. There are none unless it has all but one letter in order. */
export function correctionsOf(part: Part, letters: Letters): Part[] {
  const { length } = part.folded;
  const corrections: Part[] = [];
  const first = Math.max(0, length - 2 - foundFromEnd(part, letters));
  const last = Math.min(length - 1, foundFromStart(part, letters));
  for (const edit of [swap, replace, drop]) {
    for (let at = first; at <= last; at++) {
      if (edit === swap && at === length - 1) continue;
      corrections.push({ folded: edit(part.folded, at), spellings: edit(part.spellings, at), mayHaveTypo: false });
    }
  }
  return corrections;
}

const swap = (letters: number[], at: number): number[] => letters.toSpliced(at, 2, letters[at + 1], letters[at]);
const replace = (letters: number[], at: number): number[] => letters.with(at, WILDCARD);
const drop = (letters: number[], at: number): number[] => letters.toSpliced(at, 1);

function foundFromStart({ folded: wanted }: Part, { folded, length }: Letters): number {
  let found = 0;
  for (let at = 0; at < length && found < wanted.length; at++) if (folded[at] === wanted[found]) found++;
  return found;
}

function foundFromEnd({ folded: wanted }: Part, { folded, length }: Letters): number {
  let left = wanted.length;
  for (let at = length - 1; at >= 0 && left > 0; at--) if (folded[at] === wanted[left - 1]) left--;
  return wanted.length - left;
}
