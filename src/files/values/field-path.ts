// The one rule by which a dotted path finds values in a record.

/** The field that stands for a record's id. */
export const ID_FIELD = "$rid";

export type FieldReader = (record: unknown) => unknown[];

/** What a record has in a field: undefined for nothing, an array for a list of values, or else the one value. */
export type FieldValue = unknown;

export function valuesOf(value: FieldValue): readonly unknown[] {
  return Array.isArray(value) ? value : value === undefined ? [] : [value];
}

/** A dotted path, or what is left of one at some level of a record. */
export class FieldPath {
  /** Its first step, if it has several. */
  private readonly head: string | undefined;
  private next: FieldPath | undefined;

  constructor(readonly whole: string) {
    const dot = whole.indexOf(".");
    this.head = dot < 0 ? undefined : whole.slice(0, dot);
  }

  /** `$rid` is the record's id, which only the caller knows. */
  get isId(): boolean {
    return this.whole === ID_FIELD;
  }

  /** The member that it reads of an object. The whole path comes first, so a name with a dot in it can be reached. */
  memberIn(has: (name: string) => boolean): string | undefined {
    if (has(this.whole)) return this.whole;
    return this.head !== undefined && has(this.head) ? this.head : undefined;
  }

  /** What is left of it inside that member. Undefined if the member is the field itself. */
  inside(member: string): FieldPath | undefined {
    if (member.length === this.whole.length) return undefined;
    this.next ??= new FieldPath(this.whole.slice(member.length + 1));
    return this.next;
  }
}

/** What a path finds in a value. Without a path, the value is the field itself. */
export function fieldValueIn(holder: unknown, path: FieldPath | undefined): FieldValue {
  if (typeof holder !== "object" || holder === null) return path ? undefined : (holder ?? undefined);
  const values: unknown[] = [];
  collect(holder, path, values);
  return values.length > 1 || Array.isArray(values[0]) ? values : values[0];
}

/**
 * Reads a dotted path: no values if it is missing or null, and one for each element of an array along the way.
 * Only a record's own properties count, so `constructor` and `__proto__` are ordinary names.
 */
export function compileField(field: string): FieldReader {
  const path = new FieldPath(field);
  return (record) => {
    const values: unknown[] = [];
    collect(record, path, values);
    return values;
  };
}

function collect(holder: unknown, path: FieldPath | undefined, values: unknown[]): void {
  if (holder === null) return;
  if (Array.isArray(holder)) {
    for (const element of holder) {
      if (path) collect(element, path, values);
      else if (element !== null) values.push(element);
    }
  } else if (!path) {
    values.push(holder);
  } else if (typeof holder === "object") {
    const member = path.memberIn((name) => Object.hasOwn(holder, name));
    if (member !== undefined) collect((holder as Record<string, unknown>)[member], path.inside(member), values);
  }
}
