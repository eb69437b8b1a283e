// Where an index has all that is asked of the records, it can be read in their place.

import type { Scalar } from "../../../protocol/schemas.ts";
import { type Access, comparesLikeQuery } from "../bound-index/access.ts";
import { sizeOfList } from "../bound-index/list-source.ts";
import type { Run } from "../pairs/pairs.ts";
import { EVERYTHING, intersection, shorten, sizeOf, slice, takeFrom } from "../pairs/ranges.ts";
import { folds } from "../values/unicode.ts";

/** A compound index has a cell for each record, so a scan for its values starts with so few, in the hope of skipping. */
const FIRST_STEP = 4;

/** An access that has one pair for each value of the field in each record that meets the condition, and no others. */
export function coveringAccess(accesses: Access[], field: string): Access | undefined {
  const covering = accesses.filter((access) => {
    const { index, used, isExact } = access;
    if (!isExact || !index.fields.includes(field) || !comparesLikeQuery(index) || !index.hasEverySpelling) return false;
    if (used.length > 0) return index.isRegular;
    // Unless it can be skipped through, the whole of a compound index is more to read than one column of the records.
    return !index.isCompound || (index.isRegular && isInValueOrder(access, field));
  });
  return covering.sort((left, right) => sizeOfList(left) - sizeOfList(right) || burdenOf(left) - burdenOf(right))[0];
}

const burdenOf = ({ index, pairs }: Access): number => Number(index.isCompound) + 2 * Number(folds(pairs.folding));

export function isInValueOrder({ index, pairs, pinned }: Access, field: string): boolean {
  return !folds(pairs.folding) && index.fields.indexOf(field) <= pinned;
}

interface ValueCount {
  value: Scalar;
  count: number;
}

/** The field's values and how many pairs have them, a leaf at a time at most. In value order, each comes once. */
export function* valueCounts(access: Access, field: string, reverse: boolean): Iterable<ValueCount[]> {
  const { index, pairs, selection } = access;
  const { isCompound } = index;
  const position = index.fields.indexOf(field);
  const fieldOf = ({ value }: Run): Scalar => (isCompound ? (value as Scalar[])[position] : value) as Scalar;
  const canSkip = isInValueOrder(access, field) && !(isCompound && selection.test);
  const firstStep = isCompound && canSkip ? FIRST_STEP : Number.POSITIVE_INFINITY;
  let step = firstStep;
  let last: ValueCount | undefined;
  for (const range of slice(selection.ranges, { ...EVERYTHING, reverse })) {
    while (range.from < range.to) {
      const runs = takeFrom(range, step, reverse, (part) => pairs.takeRuns(part, selection, reverse));
      const finished: ValueCount[] = [];
      for (const run of runs) {
        const value = fieldOf(run);
        if (last && last.value !== value) finished.push(last);
        if (last?.value === value) last.count += run.count;
        else last = { value, count: run.count };
      }
      step *= 2;
      // A value that fills a step may fill many, and ranks say how many.
      if (canSkip && last && runs.length > 0 && fieldOf(runs[0]) === last.value) {
        const { value } = runs[0];
        const rest = intersection(range, pairs.rangeOf(Array.isArray(value) ? value.slice(0, position + 1) : value));
        last.count += sizeOf([rest]);
        shorten(range, sizeOf([rest]), reverse);
        step = firstStep;
      }
      yield finished.filter(({ value }) => value !== null);
    }
  }
  if (last && last.value !== null) yield [last];
}
