// Where an index has all that is asked of the records, it can be read in their place.

import type { Scalar } from "../../../protocol/schemas.ts";
import { EVERYTHING, intersection, sizeOf, slice } from "../pairs/ranges.ts";
import { folds } from "../values/unicode.ts";
import { sizeOfList } from "./costs.ts";
import { type Access, comparesLikeQuery } from "./index-access.ts";

/** An access that has one pair for each value of the field in each record that meets the condition, and no others. */
export function coveringAccess(accesses: Access[], field: string): Access | undefined {
  const covering = accesses.filter(({ index, used, isExact }) => {
    if (!isExact || !index.fields.includes(field) || !comparesLikeQuery(index) || !index.hasEverySpelling) return false;
    // The whole of a compound index is more to read than one column of the records.
    return used.length === 0 ? !index.isCompound : index.isRegular;
  });
  return covering.sort((left, right) => sizeOfList(left) - sizeOfList(right) || foldsIn(left) - foldsIn(right))[0];
}

const foldsIn = ({ pairs }: Access): number => Number(folds(pairs.folding));

export function isInValueOrder({ index, pairs, pinned }: Access, field: string): boolean {
  return !folds(pairs.folding) && index.fields.indexOf(field) <= pinned;
}

/** The field's values and how many pairs have them, a leaf at a time. A value may come more than once. */
export function* valueCounts(
  { index, pairs, selection }: Access,
  field: string,
  reverse: boolean,
): Iterable<{ value: Scalar; count: number }[]> {
  const position = index.fields.indexOf(field);
  for (const range of slice(selection.ranges, { ...EVERYTHING, reverse })) {
    while (range.from < range.to) {
      const runs = pairs.takeRuns(range, selection, reverse);
      if (index.isCompound) {
        const parts = runs.map(({ value, count }) => ({ value: (value as Scalar[])[position], count }));
        yield parts.filter(({ value }) => value !== null);
        continue;
      }
      yield runs as { value: Scalar; count: number }[];
      // A value that fills a leaf may fill many, and ranks say how many.
      if (runs.length === 0 || runs[0].value !== runs[runs.length - 1].value || folds(pairs.folding)) continue;
      const value = runs[0].value as Scalar;
      const count = sizeOf([intersection(range, pairs.rangeOf(value))]);
      if (reverse) range.to -= count;
      else range.from += count;
      yield [{ value, count }];
    }
  }
}
