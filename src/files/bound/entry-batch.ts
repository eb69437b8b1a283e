import { MEBIBYTE } from "../../../protocol/limits.ts";
import type { IndexValue, Scalar } from "../../../protocol/schemas.ts";
import type { Task } from "../../storage/task.ts";
import { costOf, isPauseDue, spend } from "../pacing.ts";
import { sortInSteps } from "../sort-in-steps.ts";
import { detached } from "../values/byte-strings.ts";
import { isScalar, keyOfPart } from "../values/keys.ts";
import { folds, foldValue } from "../values/unicode.ts";
import type { BoundIndex } from "./bound-index.ts";
import type { NewRun } from "./run-editor.ts";
import type { RunTree } from "./run-tree.ts";

/** What an index notes about a record whose pairs do not tell all. `BoundIndex` says what each means. */
export const REMARKS = { irregular: 1, omitted: 2, lostSpelling: 3 } as const;

/** A compound index lists no record whose arrays multiply to more pairs than this, unless one array is as long. */
const MAX_COMBINATIONS = 65_536;
const MAX_COMBINED_BYTES = 64 * MEBIBYTE;

const HEAP_BYTES_PER_VALUE = 250;
const HEAP_BYTES_PER_ID = 12;
const GATHER_COST = 4;

type Part = Scalar | null;

/** What some records put into an index, gathered by value so that each value costs the tree one visit. */
export class EntryBatch {
  readonly valueless: number[] = [];
  readonly remarks: { value: number; lr: number }[] = [];
  heapBytes = 0;
  /** A compound value stands here as its key. */
  private readonly idsByValue = new Map<Scalar, number[]>();
  private lastValue: Scalar | undefined = undefined;
  private lastIds: number[] = [];

  constructor(private readonly index: BoundIndex & { pairs: RunTree }) {}

  /** Takes the values of each of the index's fields. Ids must ascend. It answers a task unless the record is simple. */
  gather(rid: number, fields: readonly (readonly unknown[])[]): Task<void> | undefined {
    const { index } = this;
    const values = fields[0];
    this.heapBytes += HEAP_BYTES_PER_ID;
    if (index.isCompound || index.areIrregular(values) || typeof values[0] === "object") {
      return this.gatherCombinations(rid, fields);
    }
    if (values.length === 0) this.valueless.push(rid);
    else this.note(rid, values[0] as Scalar);
    return undefined;
  }

  /** In the index's order. */
  *runs(): Task<NewRun[]> {
    const { pairs, isCompound } = this.index;
    const isFolded = folds(pairs.folding);
    const spelled: NewRun[] = [];
    for (const [value, ids] of this.idsByValue) {
      const spelling = isCompound ? (value as string) : pairs.format.keyOf(value);
      const key = isFolded ? pairs.keyOf(isCompound ? pairs.format.valueOf(spelling) : value) : spelling;
      spelled.push({ key, spelling: key === spelling ? "" : spelling, ids });
      if (isPauseDue(GATHER_COST * costOf(key))) yield;
    }
    const sorted = yield* sortInSteps(spelled, compareKeys);
    const runs: NewRun[] = [];
    for (let start = 0, end = 1; start < sorted.length; start = end++) {
      while (end < sorted.length && sorted[end].key === sorted[start].key) end++;
      if (end === start + 1) runs.push(sorted[start]);
      else yield* interleave(sorted.slice(start, end), runs);
    }
    return runs;
  }

  private note(rid: number, value: Scalar): void {
    spend(GATHER_COST + costOf(value));
    if (value !== this.lastValue) {
      this.lastValue = value;
      const ids = this.idsByValue.get(value);
      this.lastIds = ids ?? [rid];
      if (!ids) {
        if (!this.index.isCompound) this.index.checkValue(rid, value);
        this.idsByValue.set(detached(value), this.lastIds);
        this.heapBytes += HEAP_BYTES_PER_VALUE + (typeof value === "string" ? 3 * value.length : 0);
        return;
      }
    }
    this.lastIds.push(rid);
  }

  private *gatherCombinations(rid: number, fields: readonly (readonly unknown[])[]): Task<void> {
    const { index } = this;
    const remarks = new Set<number>();
    const lists: Part[][] = [];
    for (const values of fields) lists.push(values.length === 0 ? [null] : yield* this.distinct(rid, values, remarks));
    if (fields.some((values) => index.areIrregular(values))) remarks.add(REMARKS.irregular);

    const count = lists.reduce((product, list) => product * list.length, 1);
    const isTooMany = lists.length > 1 && count > 1 && multipliesTooFar(lists, count);
    if (isTooMany) remarks.add(REMARKS.omitted);
    if (remarks.has(REMARKS.omitted)) remarks.add(REMARKS.irregular);
    for (const value of remarks) this.remarks.push({ value, lr: rid });

    for (let number = 0; number < count && !isTooMany; number++) {
      let rest = number;
      const parts = lists.map((list) => {
        const part = list[rest % list.length];
        rest = Math.floor(rest / list.length);
        return part;
      });
      this.note(rid, index.isCompound ? index.pairs.format.keyOf(parts) : (parts[0] as Scalar));
      this.heapBytes += HEAP_BYTES_PER_ID;
      if (isPauseDue(GATHER_COST)) yield;
    }
  }

  /** The first of each group of values that share a key. */
  private *distinct(rid: number, values: readonly unknown[], remarks: Set<number>): Task<Scalar[]> {
    const { index } = this;
    const { pairs } = index;
    if (values.length === 1 && index.isCompound && isScalar(values[0])) return values as Scalar[];
    const firsts = new Map<string, Scalar>();
    for (const value of values) {
      index.checkValue(rid, value);
      if (isScalar(value)) {
        const key = index.isCompound ? keyOfPart(foldValue(value, pairs.folding)) : pairs.keyOf(value as IndexValue);
        const first = firsts.get(key);
        if (first === undefined) firsts.set(key, value);
        else if (first !== value && folds(pairs.folding)) remarks.add(REMARKS.lostSpelling);
      } else {
        remarks.add(REMARKS.omitted);
      }
      if (isPauseDue(GATHER_COST * costOf(value))) yield;
    }
    return [...firsts.values()];
  }
}

function compareKeys({ key: left }: NewRun, { key: right }: NewRun): number {
  spend(costOf(left));
  return left <= right ? -1 : 1;
}

function multipliesTooFar(lists: Part[][], count: number): boolean {
  if (count > MAX_COMBINATIONS && lists.every((list) => list.length < count)) return true;
  const bytesOf = (list: Part[]): number =>
    list.reduce((bytes: number, part) => bytes + (typeof part === "string" ? part.length : 0), 0);
  return lists.reduce((bytes, list) => bytes + (bytesOf(list) * count) / list.length, 0) > MAX_COMBINED_BYTES;
}

/** Cuts the spellings of one key into runs that are in id order. */
function* interleave(spellings: NewRun[], runs: NewRun[]): Task<void> {
  const pairs = spellings.flatMap((spelled) => spelled.ids.map((id) => ({ id, spelled })));
  let last: NewRun | undefined;
  for (const { id, spelled } of yield* sortInSteps(pairs, (left, right) => left.id - right.id)) {
    if (last?.spelling === spelled.spelling) {
      last.ids.push(id);
    } else {
      last = { key: spelled.key, spelling: spelled.spelling, ids: [id] };
      runs.push(last);
    }
  }
}
