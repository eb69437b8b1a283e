// Counts records, and totals their fields, by the values of other fields.

import { invalidParameter, ProtocolError } from "../../../protocol/errors.ts";
import type { Params, Result } from "../../../protocol/methods.ts";
import type { Scalar } from "../../../protocol/schemas.ts";
import type { Task } from "../../storage/task.ts";
import type { Access } from "../bound-index/access.ts";
import { type Column, type RecordBlock, valueAt } from "../columns/record-block.ts";
import type { Page } from "../pairs/ranges.ts";
import { detached } from "../values/byte-strings.ts";
import { valuesOf } from "../values/field-path.ts";
import { isScalar } from "../values/keys.ts";
import { costOf, isPauseDue } from "../work/pacing.ts";
import type { ResultBudget } from "../work/result-budget.ts";
import { distinctScalars, Field, partition, type Rows } from "./field.ts";
import { coveringAccess, isInValueOrder, valueCounts } from "./index-values.ts";
import type { Matches } from "./matches.ts";
import { MAX_ORDER_ITEMS, partOf, type SortKey } from "./order.ts";
import { SortBuffer } from "./sort-buffer.ts";
import { type Summary, Totals } from "./totals.ts";
import { heapBytesOf, type WorkingMemory } from "./working-memory.ts";

/** The groups that one record's arrays may put it in. */
const MAX_COMBINATIONS = 1_000_000;
const BYTES_PER_GROUP = 200;
const BYTES_PER_SUMMARY = 160;
const GROUP_COST = 10;

type Grouping = Pick<Params<"vfile/group">, "by" | "totals" | "orderBy">;
type Values = (Scalar | null)[];

interface Group {
  values: Values;
  count: number;
  summaries: Summary[];
}

/** The groups of one call, in a hash table. */
export class Groups {
  private readonly fields: Field[];
  private readonly totals: Totals;
  /** An index that has the counts, so that no record is read. */
  private readonly access: Access | undefined;
  /** What the groups sort by before their values, if anything. */
  private readonly measure: ((group: Group) => Scalar | null) | undefined;
  /** That index gives each value once, in order. */
  private readonly isCountedOnce: boolean;
  /** A group's place is known when it is first seen, so those after the page are forgotten as the work goes on. */
  private readonly sortsEarly: boolean;
  /** By their one value, or the JSON of several. */
  private readonly groups = new Map<unknown, Group>();
  /** Each key ends with its group's key in `groups`. */
  private readonly buffer: SortBuffer;

  constructor(
    private readonly matches: Matches,
    private readonly grouping: Grouping,
    private readonly page: Page,
    private readonly memory: WorkingMemory,
  ) {
    const { by = [], totals = {}, orderBy = "value" } = grouping;
    this.fields = [by].flat().map((name) => new Field(name));
    this.totals = new Totals(totals);
    const { aggregates } = this.totals;
    for (const [field, { length }] of Object.entries({ by: this.fields, totals: aggregates })) {
      if (length <= MAX_ORDER_ITEMS) continue;
      const message = `${field} has ${length} items, over the limit of ${MAX_ORDER_ITEMS}. Leave some out.`;
      throw new ProtocolError("LimitExceeded", message, { field, limit: field });
    }
    const total = aggregates.find(({ name }) => name === orderBy);
    if (orderBy === "value") this.measure = undefined;
    else if (orderBy === "count") this.measure = (group) => group.count;
    else if (total) this.measure = (group) => group.summaries[total.field].result(total);
    else throw invalidParameter("orderBy", 'must be "value", "count" or the name of one of the totals');
    const onlyCounts = typeof by === "string" && aggregates.length === 0;
    this.access = onlyCounts ? coveringAccess(matches.planner.accesses, by) : undefined;
    this.isCountedOnce = this.access !== undefined && isInValueOrder(this.access, by as string);
    this.sortsEarly = !this.measure || this.isCountedOnce;
    const items = new Array(this.fields.length + (this.measure ? 1 : 0)).fill({ descending: page.reverse });
    this.buffer = new SortBuffer(items, page.offset + page.limit, matches.file, memory);
  }

  *find(budget: ResultBudget): Task<Result<"vfile/group">> {
    const { buffer, groups, grouping } = this;
    if (this.page.limit === 0) return [];
    yield* this.access ? this.readIndex(this.access) : this.readRecords();
    for (const [name, group] of this.sortsEarly ? [] : groups) {
      buffer.add(this.keyOf(group, name));
      if (buffer.isFull) yield* buffer.cutBack();
      if (isPauseDue(GROUP_COST)) yield;
    }
    const answer: Result<"vfile/group"> = [];
    const names = this.totals.aggregates.map(({ name }) => name);
    for (const key of yield* buffer.page(this.page.offset)) {
      const { values, count, summaries } = groups.get(key.at(-1)) as Group;
      const value = Array.isArray(grouping.by) ? values : (values[0] ?? null);
      const totals = grouping.totals && this.totals.resultsOf(summaries);
      budget.spendOnEntries(totals ? [{ value }, { value: names }, { value: Object.values(totals) }] : [{ value }]);
      answer.push(totals ? { value, count, totals } : { value, count });
      if (isPauseDue(GROUP_COST)) yield;
    }
    return answer;
  }

  private *readIndex(access: Access): Task<void> {
    const { offset, limit, reverse } = this.page;
    const canStop = !this.measure && this.isCountedOnce;
    const sortsByCount = this.measure && this.isCountedOnce;
    for (const counts of valueCounts(access, this.fields[0].name, reverse)) {
      for (const { value, count } of counts) {
        if (sortsByCount && !this.buffer.wants([count], 1)) continue;
        this.addTo([value], count);
        if (canStop && this.groups.size === offset + limit) return;
      }
      yield* this.forgetLater();
      yield;
    }
  }

  private *readRecords(): Task<void> {
    const { matches, fields, totals } = this;
    const readsNothing = fields.length + totals.fields.length === 0;
    // Without fields there is one group, even of no records.
    if (fields.length === 0) this.addTo([], readsNothing ? yield* matches.count() : 0);
    if (!readsNothing) yield* matches.forEachBlock((block, rows) => this.addRows(block, rows));
  }

  private *addRows(block: RecordBlock, rows: Rows): Task<void> {
    const columns: Column[] = [];
    for (const field of this.fields) columns.push(yield* field.columnIn(block));
    const totalled: Column[] = [];
    for (const field of this.totals.fields) totalled.push(yield* field.columnIn(block));
    let parts = [rows];
    for (const column of columns)
      parts = parts.length === 1 ? partition(column, rows) : parts.flatMap((part) => partition(column, part));
    for (const part of parts) {
      const value = columns.length === 1 ? valueAt(columns[0], part[0]) : undefined;
      for (const group of isScalar(value) ? [this.addTo([value], part.length)] : yield* this.addToEach(columns, part)) {
        for (let field = 0; group && field < totalled.length; field++) {
          const rest = group.summaries[field].addRows(totalled[field], part);
          if (rest) yield* rest;
        }
        if (isPauseDue(GROUP_COST + part.length * totalled.length)) yield;
      }
    }
    yield* this.forgetLater();
  }

  /** As `addTo`, for each combination of the distinct values that the rows share. */
  private *addToEach(columns: Column[], rows: Rows): Task<Group[]> {
    const choices: Values[] = [];
    let combinations = 1;
    for (const column of columns) {
      const value = valueAt(column, rows[0]);
      const values: Values = isScalar(value) ? [value] : yield* distinctScalars(valuesOf(value));
      if (values.length === 0 && Array.isArray(this.grouping.by)) values.push(null);
      choices.push(values);
      combinations *= values.length;
    }
    if (combinations > MAX_COMBINATIONS && columns.length > 1) {
      const message = `The arrays of one record combine into over ${MAX_COMBINATIONS} groups. Group by fewer of them.`;
      throw new ProtocolError("LimitExceeded", message, {
        file: this.matches.file,
        field: "by",
        limit: "combinations",
      });
    }
    const groups: Group[] = [];
    for (let number = 0; number < combinations; number++) {
      let rest = number;
      const values = choices.map((choice) => {
        const value = choice[rest % choice.length];
        rest = Math.floor(rest / choice.length);
        return value;
      });
      const group = this.addTo(values, rows.length);
      if (group) groups.push(group);
      if (isPauseDue(GROUP_COST + costOf(values[0]))) yield;
    }
    return groups;
  }

  /** Counts records in the group with these values, and answers it, unless it is known to sort after the page. */
  private addTo(values: Values, count: number): Group | undefined {
    const name = values.length === 1 ? values[0] : JSON.stringify(values);
    const known = this.isCountedOnce ? undefined : this.groups.get(name);
    if (known) {
      known.count += count;
      return known;
    }
    const group: Group = { values, count, summaries: [] };
    if (this.sortsEarly && !this.buffer.wants(this.keyOf(group, name))) return undefined;
    group.values = values.map(detached);
    group.summaries = this.totals.newSummaries(this.memory);
    const kept = values.length === 1 ? group.values[0] : name;
    if (this.sortsEarly) this.buffer.keep(this.keyOf(group, kept));
    this.groups.set(kept, group);
    this.memory.hold(1, bytesOf(group), "Grouping", this.matches.file);
    return group;
  }

  private keyOf(group: Group, name: unknown): SortKey {
    const key = this.measure ? [partOf(this.measure(group) ?? undefined)] : [];
    for (const value of group.values) key.push(partOf(value ?? undefined));
    key.push(name as Scalar);
    return key;
  }

  private *forgetLater(): Task<void> {
    for (const key of this.sortsEarly && this.buffer.isFull ? yield* this.buffer.cutBack() : []) {
      const group = this.groups.get(key.at(-1)) as Group;
      this.memory.release(
        group.summaries.reduce((count, { heldValues }) => count + heldValues, 1),
        bytesOf(group),
      );
      this.groups.delete(key.at(-1));
      if (isPauseDue(GROUP_COST)) yield;
    }
    // The values that totals keep have grown too.
    this.memory.hold(0, 0, "Grouping", this.matches.file);
  }
}

function bytesOf({ values, summaries }: Group): number {
  let bytes = BYTES_PER_GROUP;
  for (const value of values) bytes += heapBytesOf(value);
  for (const summary of summaries) bytes += BYTES_PER_SUMMARY + summary.heapBytes;
  return bytes;
}
