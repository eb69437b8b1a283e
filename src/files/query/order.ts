import { ProtocolError } from "../../../protocol/errors.ts";
import type { OrderBy, OrderItem } from "../../../protocol/schemas.ts";
import type { Task } from "../../storage/task.ts";
import { StoredField } from "../record-file/json/stored-field.ts";
import type { StoredRecord } from "../record-file/json/stored-record.ts";
import { compileField } from "../values/field-path.ts";
import { foldText, inCodePointOrder } from "../values/unicode.ts";
import { costOf, spend } from "../work/pacing.ts";

export const MAX_ORDER_ITEMS = 64;
const VALUES_BETWEEN_PAUSES = 4096;

/** What JavaScript's `<` orders within each type. Undefined is a missing value, and null stands for any object. */
export type KeyPart = undefined | boolean | number | string | null;

/** One part for each item of an order. */
export type SortKey = KeyPart[];

export interface Keyed {
  rid: number;
  key: SortKey;
}

export interface Item extends OrderItem {
  /** Whether higher values come first, with the query's `reverse` counted in. */
  descending: boolean;
}

const TYPE_RANKS: Record<string, number> = { undefined: 0, boolean: 1, number: 2, string: 3, object: 4 };

/** Missing values first, then booleans, numbers, strings, and last objects, which all tie. */
export function compareParts(left: KeyPart, right: KeyPart): number {
  if (left === right) return 0;
  if (typeof left !== typeof right) return TYPE_RANKS[typeof left] - TYPE_RANKS[typeof right];
  if (typeof left === "string") spend(costOf(left));
  return (left as string) < (right as string) ? -1 : 1;
}

export function partOf(value: unknown, item: Omit<OrderItem, "field">): KeyPart {
  if (typeof value === "string") return inCodePointOrder(foldText(value, item));
  return typeof value === "object" ? null : (value as KeyPart);
}

/** An array sorts as its lowest element. */
function lowestPart(values: readonly unknown[], item: Item): KeyPart {
  let lowest = partOf(values[0], item);
  for (let position = 1; position < values.length; position++) {
    const part = partOf(values[position], item);
    if (compareParts(part, lowest) < 0) lowest = part;
    spend(1);
  }
  return lowest;
}

/** The order of a query's results: by its items, and then by id. */
export class Order {
  readonly items: Item[];
  private large: { record: StoredRecord; key: SortKey } | undefined;
  private readers: StoredField[] | undefined;

  constructor(
    orderBy: OrderBy = [],
    /** Also whether ids descend. */
    readonly reverse = false,
  ) {
    const given = Array.isArray(orderBy) ? orderBy : [orderBy];
    if (given.length > MAX_ORDER_ITEMS) {
      const message = `orderBy has ${given.length} items, over the limit of ${MAX_ORDER_ITEMS}. Leave some out.`;
      throw new ProtocolError("LimitExceeded", message, { field: "orderBy", limit: "orderBy" });
    }
    this.items = given.map((each): Item => {
      const {
        field,
        descending = false,
        ignoreCase,
        ignoreAccents,
      } = typeof each === "string" ? ({ field: each } as OrderItem) : each;
      return { field, descending: descending !== reverse, ignoreCase, ignoreAccents };
    });
  }

  get fields(): string[] {
    return this.items.map((item) => item.field);
  }

  keyOf(record: StoredRecord): SortKey {
    if (record === this.large?.record) return this.large.key;
    const key = new Array<KeyPart>(this.items.length);
    for (let position = 0; position < key.length; position++) key[position] = this.partOfRecord(record, position);
    return key;
  }

  /** Whether the first item alone puts the record after the key. Most records of a sort for one page need no more. */
  isClearlyAfter(record: StoredRecord, key: SortKey): boolean {
    if (key.length === 0 || record === this.large?.record) return false;
    const order = compareParts(this.partOfRecord(record, 0), key[0]);
    return this.items[0].descending ? order < 0 : order > 0;
  }

  /** Works out with pauses what `keyOf` will answer for a large record, which has been parsed. */
  *prepareKeyOf(record: StoredRecord): Task<void> {
    const key: SortKey = [];
    for (const item of this.items) {
      const values = compileField(item.field)(record.parsed);
      const lowestOfPieces: KeyPart[] = [];
      for (let start = 0; start < values.length; start += VALUES_BETWEEN_PAUSES) {
        yield;
        lowestOfPieces.push(lowestPart(values.slice(start, start + VALUES_BETWEEN_PAUSES), item));
      }
      key.push(lowestOfPieces.sort(compareParts)[0]);
      yield;
    }
    this.large = { record, key };
  }

  keyOfParsed(record: unknown): SortKey {
    return this.items.map((item) => lowestPart(compileField(item.field)(record), item));
  }

  private partOfRecord(record: StoredRecord, position: number): KeyPart {
    this.readers ??= this.items.map((item) => new StoredField(item.field));
    return lowestPart(this.readers[position].valuesIn(record), this.items[position]);
  }

  /** Looks only at as many items as `left` has parts. */
  compareKeys(left: SortKey, right: SortKey): number {
    for (let position = 0; position < left.length; position++) {
      const order = compareParts(left[position], right[position]);
      if (order !== 0) return this.items[position].descending ? -order : order;
    }
    return 0;
  }

  readonly compare = (left: Keyed, right: Keyed): number =>
    this.compareKeys(left.key, right.key) || (this.reverse ? right.rid - left.rid : left.rid - right.rid);
}
