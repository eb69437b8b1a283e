// Counts records, and totals their fields, by the values of other fields.

import { invalidParameter, ProtocolError } from "../../../protocol/errors.ts";
import type { Params, Result } from "../../../protocol/methods.ts";
import type { Scalar } from "../../../protocol/schemas.ts";
import type { Task } from "../../storage/task.ts";
import { type Column, type RecordBlock, valueAt } from "../columns/record-block.ts";
import type { Page } from "../pairs/ranges.ts";
import { detached } from "../values/byte-strings.ts";
import { valuesOf } from "../values/field-path.ts";
import { isScalar } from "../values/keys.ts";
import { costOf, isPauseDue } from "../work/pacing.ts";
import type { ResultBudget } from "../work/result-budget.ts";
import { Field, partition, type Rows } from "./field.ts";
import { coveringAccess, isInValueOrder, valueCounts } from "./index-values.ts";
import type { Matches } from "./matches.ts";
import { MAX_ORDER_ITEMS, partOf, type SortKey } from "./order.ts";
import { SortBuffer } from "./sort-buffer.ts";
import { Accumulator, type Aggregate, aggregatesOf } from "./totals.ts";
import { heapBytesOf, type WorkingMemory } from "./working-memory.ts";

/** The groups that one record's arrays may put it in. */
const MAX_COMBINATIONS = 1_000_000;
const BYTES_PER_GROUP = 200;
const BYTES_PER_TOTAL = 100;
const GROUP_COST = 10;

type Grouping = Pick<Params<"vfile/group">, "by" | "totals" | "orderBy">;
type Values = (Scalar | null)[];

interface Group {
  values: Values;
  count: number;
  totals: Accumulator[];
}

/** The groups of one call, in a hash table. */
export class Groups {
  private readonly fields: Field[];
  private readonly aggregates: Aggregate[];
  /** What the groups sort by before their values, if anything. */
  private readonly measure: ((group: Group) => Scalar | null) | undefined;
  /** By their one value, or the JSON of several. */
  private readonly groups = new Map<unknown, Group>();
  /** Each key ends with its group's key in `groups`. In value order it is kept up all along, to forget later groups. */
  private readonly buffer: SortBuffer;

  constructor(
    private readonly matches: Matches,
    private readonly grouping: Grouping,
    private readonly page: Page,
    private readonly memory: WorkingMemory,
  ) {
    const { by = [], totals = {}, orderBy = "value" } = grouping;
    this.fields = [by].flat().map((name) => new Field(name));
    this.aggregates = aggregatesOf(totals);
    for (const [field, { length }] of Object.entries({ by: this.fields, totals: this.aggregates })) {
      if (length <= MAX_ORDER_ITEMS) continue;
      const message = `${field} has ${length} items, over the limit of ${MAX_ORDER_ITEMS}. Leave some out.`;
      throw new ProtocolError("LimitExceeded", message, { field, limit: field });
    }
    const total = this.aggregates.findIndex(({ name }) => name === orderBy);
    if (orderBy === "value") this.measure = undefined;
    else if (orderBy === "count") this.measure = (group) => group.count;
    else if (total >= 0) this.measure = (group) => group.totals[total].result;
    else throw invalidParameter("orderBy", 'must be "value", "count" or the name of one of the totals');
    const items = new Array(this.fields.length + (this.measure ? 1 : 0)).fill({ descending: page.reverse });
    this.buffer = new SortBuffer(items, page.offset + page.limit, matches.file, memory);
  }

  *find(budget: ResultBudget): Task<Result<"vfile/group">> {
    const { buffer, groups, measure, grouping } = this;
    if (this.page.limit === 0) return [];
    yield* this.gather();
    for (const [name, group] of measure ? groups : []) {
      buffer.add(keyOf([measure?.(group) ?? null, ...group.values], name));
      if (buffer.isFull) yield* buffer.cutBack();
      if (isPauseDue(GROUP_COST)) yield;
    }
    const answer: Result<"vfile/group"> = [];
    for (const key of yield* buffer.page(this.page.offset)) {
      const { values, count, totals } = groups.get(key.at(-1)) as Group;
      const group: (typeof answer)[number] = {
        value: Array.isArray(grouping.by) ? values : (values[0] ?? null),
        count,
      };
      budget.spendOnEntries([group]);
      if (grouping.totals) {
        const named = this.aggregates.map(({ name }, at) => [name, totals[at].result] as const);
        budget.spendOnEntries([{ value: named }]);
        group.totals = Object.fromEntries(named);
      }
      answer.push(group);
      if (isPauseDue(GROUP_COST)) yield;
    }
    return answer;
  }

  private *gather(): Task<void> {
    const { matches, page, aggregates } = this;
    const { by } = this.grouping;
    // Without fields there is one group, even of no records.
    const only = this.fields.length === 0 ? (this.groupWith([]) as Group) : undefined;
    const access = typeof by === "string" && aggregates.length === 0 && coveringAccess(matches.planner.accesses, by);
    if (only && aggregates.length === 0) only.count = yield* matches.count();
    else if (!access) yield* matches.forEachBlock((block, rows) => this.addRows(block, rows));
    else {
      const canStop = !this.measure && isInValueOrder(access, by);
      for (const counts of valueCounts(access, by, page.reverse)) {
        for (const { value, count } of counts) {
          const group = this.groupWith([value]);
          if (group) group.count += count;
          if (canStop && (!group || this.groups.size > page.offset + page.limit)) return;
        }
        yield* this.forgetLater();
        yield;
      }
    }
  }

  private *addRows(block: RecordBlock, rows: Rows): Task<void> {
    const columns: Column[] = [];
    for (const field of this.fields) columns.push(yield* field.columnIn(block));
    const totalled: Column[] = [];
    for (const { field } of this.aggregates) totalled.push(yield* field.columnIn(block));
    let parts = [rows];
    for (const column of columns)
      parts = parts.length === 1 ? partition(column, rows) : parts.flatMap((part) => partition(column, part));
    for (const part of parts) {
      const value = columns.length === 1 ? valueAt(columns[0], part[0]) : undefined;
      for (const group of isScalar(value) ? [this.groupWith([value])] : yield* this.groupsOf(columns, part[0])) {
        if (!group) continue;
        group.count += part.length;
        for (let total = 0; total < totalled.length; total++) {
          const rest = group.totals[total].addRows(totalled[total], part);
          if (rest) yield* rest;
        }
        if (isPauseDue(GROUP_COST + part.length * totalled.length)) yield;
      }
    }
    yield* this.forgetLater();
  }

  /** One for each combination of the distinct values that the row has in the fields, if it can be on the page. */
  private *groupsOf(columns: Column[], row: number): Task<Group[]> {
    const choices: Values[] = [];
    let combinations = 1;
    for (const column of columns) {
      const value = valueAt(column, row);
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
      const group = this.groupWith(values);
      if (group) groups.push(group);
      if (isPauseDue(GROUP_COST + costOf(values[0]))) yield;
    }
    return groups;
  }

  /** Undefined if it sorts after the page. */
  private groupWith(values: Values): Group | undefined {
    const name = values.length === 1 ? values[0] : JSON.stringify(values);
    const known = this.groups.get(name);
    if (known) return known;
    if (!this.measure && !this.buffer.add(keyOf(values, name))) return undefined;
    const totals = this.aggregates.map((aggregate) => new Accumulator(aggregate, this.memory));
    const group = { values: values.map(detached), count: 0, totals };
    this.groups.set(values.length === 1 ? group.values[0] : name, group);
    this.memory.hold(1, bytesOf(group), "Grouping", this.matches.file);
    return group;
  }

  private *forgetLater(): Task<void> {
    for (const key of !this.measure && this.buffer.isFull ? yield* this.buffer.cutBack() : []) {
      this.memory.release(1, bytesOf(this.groups.get(key.at(-1)) as Group));
      this.groups.delete(key.at(-1));
      if (isPauseDue(GROUP_COST)) yield;
    }
    // The strings that totals keep have grown too.
    this.memory.hold(0, 0, "Grouping", this.matches.file);
  }
}

function keyOf(values: Values, name: unknown): SortKey {
  const key = values.map((value) => partOf(value ?? undefined));
  key.push(name as Scalar);
  return key;
}

function bytesOf({ values, totals }: Group): number {
  let bytes = BYTES_PER_GROUP;
  for (const value of values) bytes += heapBytesOf(value);
  for (const total of totals) bytes += BYTES_PER_TOTAL + total.heapBytes;
  return bytes;
}

function* distinctScalars(values: readonly unknown[]): Task<Scalar[]> {
  const scalars = new Set<Scalar>();
  for (const value of values) {
    if (isScalar(value)) scalars.add(value);
    if (isPauseDue(1 + costOf(value))) yield;
  }
  return [...scalars];
}
