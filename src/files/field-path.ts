export type FieldReader = (record: unknown) => unknown[];

/** What is left of a path at one level of a record. */
class Path {
  /** Its first step, if it has several. */
  readonly head: string | undefined;
  private next: Path | undefined;

  constructor(readonly whole: string) {
    const dot = whole.indexOf(".");
    this.head = dot < 0 ? undefined : whole.slice(0, dot);
  }

  get rest(): Path {
    this.next ??= new Path(this.whole.slice(this.whole.indexOf(".") + 1));
    return this.next;
  }
}

/**
 * Reads a dotted path: no values if it is missing or null, and one for each element of an array along the way.
 * Only a record's own properties count, so `constructor` and `__proto__` are ordinary names.
 */
export function compileField(field: string): FieldReader {
  const path = new Path(field);
  return (record) => {
    const values: unknown[] = [];
    collect(record, path, values);
    return values;
  };
}

function collect(holder: unknown, path: Path, values: unknown[]): void {
  if (typeof holder !== "object" || holder === null) return;
  const members = holder as Record<string, unknown>;
  if (Array.isArray(holder)) {
    for (const element of holder) collect(element, path, values);
  } else if (Object.hasOwn(members, path.whole)) {
    // This comes before splitting, so that a name with a dot in it, as spreadsheets have, can be reached.
    const value = members[path.whole];
    if (Array.isArray(value)) {
      for (const element of value) if (element !== null) values.push(element);
    } else if (value !== null) {
      values.push(value);
    }
  } else if (path.head !== undefined && Object.hasOwn(members, path.head)) {
    collect(members[path.head], path.rest, values);
  }
}
