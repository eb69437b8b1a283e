import type { IndexEntry, IndexValue } from "../../../protocol/schemas.ts";
import type { BranchPlace, Tree } from "../../btree/tree.ts";
import type { Task } from "../../storage/task.ts";
import type { ValueDomain } from "../values/codec.ts";
import type { Folding } from "../values/unicode.ts";
import type { ResultBudget } from "../work/result-budget.ts";
import { EVERYTHING, type Page, type Range, sizeOf, slice } from "./ranges.ts";

/** Which pairs of a range count. */
export interface PairFilter {
  test?: (value: IndexValue) => boolean;
  /** Bytes, one to a character, that every cell passing the test has. Cells without them need no decoding. */
  substring?: string;
  /** Runs whose spelling does not lie strictly between these may be left out, and then need no decoding. */
  above?: string;
  below?: string;
  /** For a reader that goes from leaf to leaf, in a tree that does not change meanwhile. */
  place?: BranchPlace;
}

/** Some of a tree's pairs: those in the ranges, which ascend, that pass the filter. */
export interface Selection extends PairFilter {
  ranges: Range[];
}

/** Neighbouring pairs that have one value, in one spelling. */
export interface Run {
  readonly value: IndexValue;
  readonly count: number;
  /** For the bounds of a filter, which sort as the values do before they are folded. Only a bound index has it. */
  readonly unfoldedKey?: string;
  /** In ascending order. */
  pushIdsTo(ids: number[]): void;
}

/** A sorted set of (value, id) pairs, found by rank: an index's pairs, a key file's keys, or a list of ids. */
export abstract class Pairs {
  constructor(
    readonly tree: Tree,
    readonly domain: ValueDomain,
    /** How its strings compare. */
    readonly folding: Folding,
  ) {}

  abstract rangeOf(value: IndexValue): Range;
  /** How many pairs sort before the value; with `lr`, before that pair. */
  abstract rankOf(value: IndexValue, lr?: number): number;
  abstract rankPast(value: IndexValue): number;
  abstract at(rank: number): IndexEntry | undefined;
  /** The values that start with `text`, where all are strings. */
  abstract rangeOfPrefix(text: string): Range;
  /** The bytes that the cells of all strings with this part have. */
  abstract storedFormOf(part: string): string;

  /** Decodes the pairs that pass the filter in the leaf at one end of the range, and takes that leaf off the range. */
  abstract takeEntries(range: Range, filter: PairFilter, reverse: boolean): IndexEntry[];
  /** As `takeEntries`. */
  abstract takeRuns(range: Range, filter: PairFilter, reverse: boolean): Run[];
  /** As `takeEntries`. */
  abstract takeIds(range: Range, filter: PairFilter, reverse: boolean): number[];

  get whole(): Range {
    return { from: 0, to: this.tree.count };
  }

  /** The first pair with this value or a higher one; with `lr`, that pair or the next. */
  seek(value: IndexValue, lr?: number): IndexEntry | undefined {
    return this.at(this.rankOf(value, lr));
  }

  /** The first pair with exactly this value. */
  seekExact(value: IndexValue): IndexEntry | undefined {
    const { from, to } = this.rangeOf(value);
    return from < to ? this.at(from) : undefined;
  }

  /** One page of a selection, a leaf at a time. Without a test, the offset costs nothing. */
  batches(selection: Selection, page: Page = EVERYTHING): Generator<IndexEntry[], void, unknown> {
    return paged(selection, page, (range) => this.takeEntries(range, selection, page.reverse));
  }

  idBatches(selection: Selection, page: Page = EVERYTHING): Generator<number[], void, unknown> {
    return paged(selection, page, (range) => this.takeIds(range, selection, page.reverse));
  }

  runBatches(selection: Selection): Generator<Run[], void, unknown> {
    return paged(selection, EVERYTHING, (range) => this.takeRuns(range, selection, false));
  }

  collectEntries(selection: Selection, page: Page, budget: ResultBudget): Task<IndexEntry[]> {
    return collect(this.batches(selection, page), (batch) => budget.spendOnEntries(batch));
  }

  collectIds(selection: Selection, page: Page, budget: ResultBudget): Task<number[]> {
    return collect(this.idBatches(selection, page), (batch) => budget.spendOnIds(batch));
  }

  *count(selection: Selection): Task<number> {
    if (!selection.test) return sizeOf(selection.ranges);
    let count = 0;
    for (const runs of this.runBatches(selection)) {
      for (const run of runs) count += run.count;
      yield;
    }
    return count;
  }
}

function* paged<Item>(selection: Selection, page: Page, take: (range: Range) => Item[]): Generator<Item[], void> {
  const counted = selection.test ? { ...page } : { ...EVERYTHING };
  for (const range of slice(selection.ranges, selection.test ? { ...EVERYTHING, reverse: page.reverse } : page)) {
    while (range.from < range.to && counted.limit > 0) {
      let batch = take(range);
      const found = batch.length;
      if (counted.offset > 0 || counted.limit < found)
        batch = batch.slice(counted.offset, counted.offset + counted.limit);
      counted.offset = Math.max(0, counted.offset - found);
      counted.limit -= batch.length;
      yield batch;
    }
  }
}

function* collect<Item>(batches: Iterable<Item[]>, charge: (batch: Item[]) => void): Task<Item[]> {
  let items: Item[] | undefined;
  for (const batch of batches) {
    charge(batch);
    if (items) {
      for (const item of batch) items.push(item);
      yield;
    } else {
      items = batch;
    }
  }
  return items ?? [];
}
