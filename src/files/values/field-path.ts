// The one rule by which a dotted path finds values in a record. Queries, keys and every kind of index take what
// `readField` finds, and nothing else of the record. So two records that it reads alike are alike to them all.

import type { Members } from "./members.ts";

/** The field that stands for a record's id. */
export const ID_FIELD = "$rid";

export type FieldReader = (record: unknown) => readonly unknown[];

/** What a path finds: undefined if that is missing or null, a `Scattered`, or else the value as it is written. */
export type Reading = unknown;

/** What a record has in a field: undefined for nothing, an array for a list of values, or else the one value. */
export type FieldValue = unknown;

/** The values, at least one, that a path finds in the elements of an array along its way. */
export class Scattered {
  constructor(readonly values: unknown[]) {}
}

/** A dotted path, or what is left of one at some level of a record. */
export class FieldPath {
  /** Its first step, which may be all of it. */
  readonly head: string;
  private next: FieldPath | undefined;

  constructor(readonly whole: string) {
    const dot = whole.indexOf(".");
    this.head = dot < 0 ? whole : whole.slice(0, dot);
  }

  /** `$rid` is the record's id, which only the caller knows. */
  get isId(): boolean {
    return this.whole === ID_FIELD;
  }

  /**
   * The whole path comes first, so a name with a dot in it can be reached. Only an object's own properties count, so
   * `constructor` and `__proto__` are ordinary names.
   */
  memberOf(holder: object): string | undefined {
    const { whole, head } = this;
    if (Object.hasOwn(holder, whole)) return whole;
    return head !== whole && Object.hasOwn(holder, head) ? head : undefined;
  }

  /** What is left of it inside that member. Undefined if the member is the field itself. */
  inside(member: string): FieldPath | undefined {
    if (member.length === this.whole.length) return undefined;
    this.next ??= new FieldPath(this.whole.slice(member.length + 1));
    return this.next;
  }
}

/** Without a path, the holder is the field itself. */
export function readField(holder: unknown, path: FieldPath | undefined): Reading {
  if (!path) return holder ?? undefined;
  if (typeof holder !== "object" || holder === null) return undefined;
  if (!Array.isArray(holder)) {
    const member = path.memberOf(holder);
    return member === undefined ? undefined : readField((holder as Members)[member], path.inside(member));
  }
  const values: unknown[] = [];
  for (const element of holder) addValues(readField(element, path), values);
  return values.length > 0 ? new Scattered(values) : undefined;
}

/** What a path finds as a query sees it, where an array stands for its elements. */
export function fieldValueIn(holder: unknown, path: FieldPath | undefined): FieldValue {
  return fieldValueOf(readField(holder, path));
}

export function fieldValueOf(reading: Reading): FieldValue {
  if (typeof reading !== "object") return reading;
  const values: unknown[] = [];
  addValues(reading, values);
  return values.length > 1 || Array.isArray(values[0]) ? values : values[0];
}

export function valuesOf(value: FieldValue): readonly unknown[] {
  return Array.isArray(value) ? value : value === undefined ? [] : [value];
}

/** Reads a dotted path: no values if it is missing or null, and one for each element of an array along the way. */
export function compileField(field: string): FieldReader {
  const path = new FieldPath(field);
  return (record) => valuesOf(fieldValueIn(record, path));
}

function addValues(reading: Reading, values: unknown[]): void {
  const list = reading instanceof Scattered ? reading.values : reading;
  if (!Array.isArray(list)) {
    if (list !== undefined) values.push(list);
    return;
  }
  for (const element of list) if (element !== null) values.push(element);
}
