import { MEBIBYTE } from "../../../protocol/limits.ts";
import type { IndexValue, Scalar } from "../../../protocol/schemas.ts";
import type { Task } from "../../storage/task.ts";
import type { Column } from "../columns/record-block.ts";
import { checkLength, wrongType } from "../index-file/index-rules.ts";
import { detached } from "../values/byte-strings.ts";
import { isScalar, keyOfPart } from "../values/keys.ts";
import { folds, foldValue } from "../values/unicode.ts";
import { costOf, isPauseDue, spend } from "../work/pacing.ts";
import { type BoundIndex, FLAGS } from "./bound-index.ts";
import type { NewRun } from "./run-editor.ts";
import { sortByKey } from "./sort-by-key.ts";

/** A compound index lists no record whose arrays multiply to more pairs than this, unless one array is as long. */
const MAX_COMBINATIONS = 65_536;
const MAX_COMBINED_BYTES = 16 * MEBIBYTE;

const HEAP_BYTES_PER_VALUE = 100;
const HEAP_BYTES_PER_PAIR = 20;
const GATHER_COST = 4;
const NO_VALUE = -1;

type Part = Scalar | null;

/** A record's values in each of the index's fields. */
type FieldValues = readonly (readonly unknown[])[];

/** What some records put into an index, gathered by value so that each value costs the tree one visit. */
export class EntryBatch {
  readonly valueless: number[] = [];
  readonly flags: { value: number; lr: number }[] = [];
  heapBytes = 0;
  /** Each distinct value has a number. A compound value stands here as its key. */
  private readonly numbers = new Map<Scalar, number>();
  /** For each pair, its record and its value's number. */
  private readonly ids: number[] = [];
  private readonly valueNumbers: number[] = [];
  private lastValue: Scalar | undefined = undefined;
  private lastNumber = 0;
  private readonly isCompound: boolean;

  constructor(private readonly index: BoundIndex) {
    this.isCompound = index.isCompound;
  }

  /**
   * Takes rows from this one on, for as long as each has one plain value or none, and answers where it stopped.
   * Ids must ascend. Rows that share a code share one look-up.
   */
  gatherPlain(ids: readonly number[], column: Column, from: number): number {
    if (this.isCompound) return from;
    const numbersByCode = column.codeCount < ids.length - from ? new Array<number>(column.codeCount) : undefined;
    for (let row = from; row < ids.length; row++) {
      const code = column.codeAt(row);
      let number = numbersByCode?.[code];
      if (number === undefined) {
        const value = column.decode(code);
        if (typeof value === "object" || this.sortsApart(value)) return row;
        number = value === undefined ? NO_VALUE : this.numberOf(ids[row], value as Scalar);
        if (numbersByCode) numbersByCode[code] = number;
      }
      this.addPair(ids[row], number);
    }
    return ids.length;
  }

  /** In the index's order. It can be gone through more than once. */
  *runs(): Task<Iterable<NewRun>> {
    const { pairs, isCompound } = this.index;
    const isFolded = folds(pairs.folding);
    const keys: string[] = [];
    const spellings: string[] = [];
    for (const value of this.numbers.keys()) {
      const whole = isCompound && isFolded ? pairs.format.valueOf(value as string) : value;
      const folded = isFolded ? foldValue(whole, pairs.folding) : whole;
      const spelling = isCompound ? (value as string) : pairs.format.keyOf(value);
      const key = folded === whole ? spelling : pairs.format.keyOf(folded);
      keys.push(key);
      spellings.push(key === spelling ? "" : spelling);
      if (isPauseDue(GATHER_COST * costOf(key))) yield;
    }
    this.numbers.clear();
    const { ids, valueNumbers } = this;
    const sorted = yield* sortByKey(valueNumbers, keys);
    return {
      *[Symbol.iterator](): Iterator<NewRun> {
        for (let at = 0; at < sorted.length; ) {
          const number = valueNumbers[sorted[at]];
          const runIds = [ids[sorted[at++]]];
          while (at < sorted.length && valueNumbers[sorted[at]] === number) runIds.push(ids[sorted[at++]]);
          yield { key: keys[number], spelling: spellings[number], ids: runIds };
        }
      },
    };
  }

  /** An `int64` written as a string sorts as a number here, but as a string in a query. */
  private sortsApart(value: unknown): boolean {
    return typeof value === "string" && this.index.version.settings.valueType === "int64";
  }

  /** Throws if the index has a type, and the value does not fit it. */
  private checkValue(rid: number, value: unknown): void {
    const { version, pairs } = this.index;
    if (version.settings.valueType === "any") return;
    if (!pairs.domain.accepts(value)) throw wrongType(version, rid, value, pairs.domain.expected);
    checkLength(version, rid, value as IndexValue);
  }

  private numberOf(rid: number, value: Scalar): number {
    spend(GATHER_COST + costOf(value));
    if (value !== this.lastValue) {
      this.lastNumber = this.numbers.get(value) ?? this.addValue(rid, value);
      this.lastValue = value;
    }
    return this.lastNumber;
  }

  private addPair(rid: number, number: number): void {
    this.heapBytes += HEAP_BYTES_PER_PAIR;
    if (number === NO_VALUE) {
      this.valueless.push(rid);
    } else {
      this.ids.push(rid);
      this.valueNumbers.push(number);
    }
  }

  private addValue(rid: number, value: Scalar): number {
    if (!this.index.isCompound) this.checkValue(rid, value);
    const number = this.numbers.size;
    this.numbers.set(detached(value), number);
    this.heapBytes += HEAP_BYTES_PER_VALUE + (typeof value === "string" ? 2 * value.length : 0);
    return number;
  }

  /** Takes any record, given its values in each of the index's fields. */
  *gather(rid: number, fields: FieldValues): Task<void> {
    const { index } = this;
    const flags = new Set<number>();
    const lists: Part[][] = [];
    for (const values of fields) lists.push(values.length === 0 ? [null] : yield* this.distinct(rid, values, flags));
    if (fields.some((values) => values.length > 1 || this.sortsApart(values[0]))) flags.add(FLAGS.irregular);

    const count = lists.reduce((product, list) => product * list.length, 1);
    const isTooMany = lists.length > 1 && count > 1 && multipliesTooFar(lists, count);
    if (isTooMany) flags.add(FLAGS.omitted);
    if (flags.has(FLAGS.omitted)) flags.add(FLAGS.irregular);
    for (const value of flags) this.flags.push({ value, lr: rid });
    this.heapBytes += flags.size * HEAP_BYTES_PER_VALUE;

    for (let number = 0; number < count && !isTooMany; number++) {
      let rest = number;
      const parts = lists.map((list) => {
        const part = list[rest % list.length];
        rest = Math.floor(rest / list.length);
        return part;
      });
      const value = index.isCompound ? index.pairs.format.keyOf(parts) : (parts[0] as Scalar);
      this.addPair(rid, this.numberOf(rid, value));
      if (isPauseDue(GATHER_COST)) yield;
    }
  }

  /** The first of each group of values that share a key. */
  private *distinct(rid: number, values: readonly unknown[], flags: Set<number>): Task<Scalar[]> {
    const { index } = this;
    const { pairs } = index;
    if (values.length === 1 && index.isCompound && isScalar(values[0])) return values as Scalar[];
    const firsts = new Map<string, Scalar>();
    for (const value of values) {
      this.checkValue(rid, value);
      if (isScalar(value)) {
        const key = index.isCompound ? keyOfPart(foldValue(value, pairs.folding)) : pairs.keyOf(value as IndexValue);
        const first = firsts.get(key);
        if (first === undefined) firsts.set(key, value);
        else if (first !== value && folds(pairs.folding)) flags.add(FLAGS.lostSpelling);
      } else {
        flags.add(FLAGS.omitted);
      }
      if (isPauseDue(GATHER_COST * costOf(value))) yield;
    }
    return [...firsts.values()];
  }
}

function multipliesTooFar(lists: Part[][], count: number): boolean {
  if (count > MAX_COMBINATIONS && lists.every((list) => list.length < count)) return true;
  const bytesOf = (list: Part[]): number =>
    list.reduce((bytes: number, part) => bytes + (typeof part === "string" ? part.length : 0), 0);
  return lists.reduce((bytes, list) => bytes + (bytesOf(list) * count) / list.length, 0) > MAX_COMBINED_BYTES;
}
