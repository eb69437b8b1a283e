import { invalidParameter, ProtocolError, quoted } from "../../../protocol/errors.ts";
import type { OrderBy, OrderItem } from "../../../protocol/schemas.ts";
import type { Task } from "../../storage/task.ts";
import { type RecordBlock, valueAt } from "../columns/record-block.ts";
import { compileField, ID_FIELD } from "../values/field-path.ts";
import { type Folding, foldText, inCodePointOrder } from "../values/unicode.ts";
import { costOf, isPauseDue, spend } from "../work/pacing.ts";
import { Field, type Rows } from "./field.ts";

export const MAX_ORDER_ITEMS = 64;
/** The order must not depend on the machine's own language. English has Unicode's default order. */
const DEFAULT_LOCALE = "en";
const COLLATING_COST = 8;

/** A value as it sorts. Undefined is a missing value, and null stands for any object. */
export type KeyPart = undefined | boolean | number | string | null;

/** One part for each item of an order, or for its first items. */
export type SortKey = KeyPart[];

/** How one part of a key sorts. */
export interface Collation extends Folding {
  descending: boolean;
  collator?: Intl.Collator;
}

export interface Item extends Collation {
  field: Field;
}

const TYPE_RANKS: Record<string, number> = { undefined: 0, boolean: 1, number: 2, string: 3, object: 4 };

/** Missing values first, then booleans, numbers, strings, and last objects, which all tie. */
export function compareParts(left: KeyPart, right: KeyPart, collator?: Intl.Collator): number {
  if (typeof left === "number" && typeof right === "number") return left - right;
  if (left === right) return 0;
  if (typeof left !== typeof right) return TYPE_RANKS[typeof left] - TYPE_RANKS[typeof right];
  if (typeof left === "string") {
    spend(costOf(left) * (collator ? COLLATING_COST : 1));
    if (collator) return collator.compare(left, right as string);
  }
  return (left as string) < (right as string) ? -1 : 1;
}

/** Looks at the first `length` parts. */
export function compareKeys(items: readonly Collation[], left: SortKey, right: SortKey, length = items.length): number {
  for (let at = 0; at < length; at++) {
    const order = compareParts(left[at], right[at], items[at].collator);
    if (order !== 0) return items[at].descending ? -order : order;
  }
  return 0;
}

export function partOf(value: unknown, item?: Collation): KeyPart {
  if (typeof value !== "string") return typeof value === "object" ? null : (value as KeyPart);
  const folded = item ? foldText(value, item) : value;
  return item?.collator ? folded : inCodePointOrder(folded);
}

/** A list of values sorts as the lowest of them. */
function* lowestPart(values: readonly unknown[], item: Item): Task<KeyPart> {
  let lowest: KeyPart;
  for (const value of values) {
    const part = partOf(value, item);
    if (lowest === undefined || compareParts(part, lowest, item.collator) < 0) lowest = part;
    if (isPauseDue(1 + costOf(value))) yield;
  }
  return lowest;
}

function collatorOf({ numeric, locale }: OrderItem, parameter: string): Intl.Collator | undefined {
  if (!numeric && locale === undefined) return undefined;
  try {
    return new Intl.Collator([locale ?? DEFAULT_LOCALE, DEFAULT_LOCALE], { numeric });
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw invalidParameter(parameter, `has the locale ${quoted(locale)}, which is not a language tag such as "de-CH"`);
  }
}

/** The order of a query's results. Its last item is always the id, so a whole key ends with its record's id. */
export class Order {
  readonly items: Item[] = [];
  /** Those that the caller named, but for the id. */
  readonly fields: string[] = [];

  constructor(orderBy: OrderBy = [], reverse = false, parameter = "orderBy") {
    const given = Array.isArray(orderBy) ? orderBy : [orderBy];
    if (given.length > MAX_ORDER_ITEMS) {
      const message = `${parameter} has ${given.length} items, over the limit of ${MAX_ORDER_ITEMS}. Leave some out.`;
      throw new ProtocolError("LimitExceeded", message, { field: parameter, limit: "orderBy" });
    }
    for (const each of [...given, ID_FIELD]) {
      const item = typeof each === "string" ? { field: each } : each;
      const { field, descending = false, ignoreCase, ignoreAccents }: OrderItem = item;
      const collator = collatorOf(item, parameter);
      if (field !== ID_FIELD) this.fields.push(field);
      if (this.items.at(-1)?.field.name === ID_FIELD) continue;
      this.items.push({
        field: new Field(field),
        descending: descending !== reverse,
        ignoreCase,
        ignoreAccents,
        collator,
      });
    }
  }

  get isById(): boolean {
    return this.items.length === 1;
  }

  get idsDescend(): boolean {
    return this.items[this.items.length - 1].descending;
  }

  *keysOf(block: RecordBlock, rows: Rows): Task<SortKey[]> {
    const { items } = this;
    const keys = rows.map((): SortKey => new Array(items.length));
    for (let part = 0; part < items.length && rows.length > 0; part++) {
      const item = items[part];
      const column = yield* item.field.columnIn(block);
      for (let at = 0; at < rows.length; at++) {
        const value = valueAt(column, rows[at]);
        keys[at][part] = Array.isArray(value) ? yield* lowestPart(value, item) : partOf(value, item);
        if (isPauseDue(costOf(value))) yield;
      }
    }
    return keys;
  }

  *keyOfEntry({ rid, record }: { rid: number; record: unknown }): Task<SortKey> {
    const key: SortKey = [];
    for (const item of this.items.slice(0, -1))
      key.push(yield* lowestPart(compileField(item.field.name)(record), item));
    return [...key, rid];
  }

  /** Leaves out rows that the first item alone puts after the key. Most rows of a sort for one page need no more. */
  rowsUpTo([bound]: SortKey, block: RecordBlock, rows: Rows): Rows | Task<Rows> {
    const [item] = this.items;
    const direction = item.descending ? -1 : 1;
    const mayPrecede = (value: unknown): boolean =>
      typeof value === "number" && typeof bound === "number"
        ? direction * (value - bound) <= 0
        : direction * compareParts(partOf(value, item), bound, item.collator) <= 0;
    return item.field.rowsWhere(block, rows, {
      passes: mayPrecede,
      keepsMissing: mayPrecede(undefined),
      only: undefined,
    });
  }
}

export function idOf(key: SortKey): number {
  return key[key.length - 1] as number;
}
