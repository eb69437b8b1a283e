// Counts records by the values of one field.

import type { Params, Result } from "../../../protocol/methods.ts";
import type { IndexValue, Scalar } from "../../../protocol/schemas.ts";
import type { Task } from "../../storage/task.ts";
import { boundIndexesOf } from "../bound-index/open.ts";
import type { Page } from "../pairs/ranges.ts";
import { StoredField } from "../record-file/json/stored-field.ts";
import type { StoredRecord } from "../record-file/json/stored-record.ts";
import type { RecordFile } from "../record-file/record-file.ts";
import { RecordReader } from "../record-file/record-reader.ts";
import type { FileSet } from "../schema/file-version.ts";
import { detached } from "../values/byte-strings.ts";
import { isScalar } from "../values/keys.ts";
import { folds } from "../values/unicode.ts";
import { costOf, isPauseDue, TREE_STEP_COST } from "../work/pacing.ts";
import type { ResultBudget } from "../work/result-budget.ts";
import { Candidates } from "./candidates.ts";
import { conditionOf } from "./condition.ts";
import { type Access, comparesLikeQuery } from "./index-access.ts";
import { compareParts, partOf, type SortKey } from "./order.ts";
import { Planner } from "./planner.ts";
import { SortBuffer } from "./sort-buffer.ts";
import { groupsIn } from "./walk.ts";

type Groups = Result<"vfile/group">;

interface Tallied {
  value: Scalar;
  count: number;
  key: SortKey;
  /** The last record that counted, so that an array with one value twice counts once. */
  rid: number;
}

/** Counts by value, and forgets the values that sort after a page. */
class Tally {
  private readonly byValue = new Map<Scalar, Tallied>();
  private readonly buffer: SortBuffer<Tallied>;

  constructor(
    private readonly page: Page,
    file: string,
  ) {
    const direction = page.reverse ? -1 : 1;
    this.buffer = new SortBuffer(
      page.offset + page.limit,
      (a, b) => direction * compareParts(a.key[0], b.key[0]),
      file,
    );
  }

  /** Answers a task when it is time to forget some. */
  add(value: unknown, count: number, rid = 0): Task<void> | undefined {
    if (!isScalar(value)) return undefined;
    const known = this.byValue.get(value);
    if (known) {
      if (rid === 0 || rid !== known.rid) known.count += count;
      known.rid = rid;
      return undefined;
    }
    const tallied = { value: detached(value), count, key: [partOf(value, {})], rid };
    if (this.buffer.add(tallied)) this.byValue.set(tallied.value, tallied);
    return this.buffer.isFull ? this.forgetLater() : undefined;
  }

  *addEach(values: readonly unknown[], rid: number): Task<void> {
    for (const value of values) {
      const task = this.add(value, 1, rid);
      if (task) yield* task;
      if (isPauseDue(costOf(value))) yield;
    }
  }

  *groups(): Task<Groups> {
    return (yield* this.buffer.page(this.page.offset)).map(({ value, count }) => ({ value, count }));
  }

  private *forgetLater(): Task<void> {
    for (const { value } of yield* this.buffer.cutBack()) {
      this.byValue.delete(value);
      if (isPauseDue(1)) yield;
    }
  }
}

export function* groupRecords(
  files: FileSet,
  records: RecordFile,
  { by: fields, where = {} }: Pick<Params<"vfile/group">, "by" | "where">,
  page: Page,
  budget: ResultBudget,
): Task<Groups> {
  records.requireJson("vfile/group");
  const by = String(fields);
  if (page.limit === 0) return [];
  const condition = yield* conditionOf(where);
  const reader = new RecordReader(records);
  const planner = new Planner(boundIndexesOf(files, records), reader);
  const accesses = yield* planner.accessesFor(condition);
  const counting = accesses.filter((access) => countsRecords(access, by));
  const ordered = counting.find((access) => isInValueOrder(access, by));
  if (ordered) return yield* skipThrough(ordered, by, page, budget);

  const tally = new Tally(page, records.version.name);
  if (counting.length > 0) {
    yield* tallyRuns(counting[0], by, tally);
  } else {
    const field = new StoredField(by);
    const candidates = new Candidates(reader, condition, yield* planner.cover(condition, accesses));
    yield* candidates.forEachMatch(false, undefined, true, (rid, record) => {
      const values = field.valuesIn(record as StoredRecord);
      return values.length === 1 ? tally.add(values[0], 1) : tally.addEach(values, rid);
    });
  }
  const groups = yield* tally.groups();
  budget.spendOnEntries(groups);
  return groups;
}

/** Whether the access has one pair for each value of `by` in each record that meets the condition, and no others. */
function countsRecords({ index, used, isExact }: Access, by: string): boolean {
  if (!isExact || !index.fields.includes(by) || !comparesLikeQuery(index) || !index.hasEverySpelling) return false;
  return index.isRegular || (!index.isCompound && used.length === 0);
}

function isInValueOrder({ index, pairs, selection, pinned }: Access, by: string): boolean {
  return !folds(pairs.folding) && !selection.test && index.fields.indexOf(by) <= pinned;
}

function valueIn(value: IndexValue, position: number): Scalar | null {
  return Array.isArray(value) ? value[position] : value;
}

/** Ranks give each group's size, so this costs nothing for each record. */
function* skipThrough(
  { index, pairs, selection }: Access,
  by: string,
  { offset, limit, reverse }: Page,
  budget: ResultBudget,
): Task<Groups> {
  const position = index.fields.indexOf(by);
  const groups: Groups = [];
  let skipped = 0;
  let last: Groups[number] | undefined;
  for (const range of reverse ? selection.ranges.toReversed() : selection.ranges) {
    for (const group of groupsIn(pairs, range, reverse, position + 1)) {
      const value = valueIn(group.value, position);
      if (value === null) continue;
      // Ranges of a later field can split a group.
      if (last?.value !== value) {
        if (groups.length === limit) return groups;
        last = { value, count: 0 };
        if (skipped++ >= offset) {
          budget.spendOnEntries([last]);
          groups.push(last);
        }
      }
      last.count += group.to - group.from;
      if (isPauseDue(2 * TREE_STEP_COST + costOf(value))) yield;
    }
  }
  return groups;
}

function* tallyRuns({ index, pairs, selection }: Access, by: string, tally: Tally): Task<void> {
  const position = index.fields.indexOf(by);
  for (const runs of pairs.runBatches(selection)) {
    for (const run of runs) {
      const task = tally.add(valueIn(run.value, position), run.count);
      if (task) yield* task;
    }
    yield;
  }
}
