// Lays entries out as the columns of a table or a CSV file.

import { compileField } from "../../files/values/field-path.ts";
import { isObject } from "../../files/values/members.ts";
import { fieldsOf } from "./field-names.ts";

export interface Columns<Entry> {
  /** Present if the titles depend on the entries. It must then see them all first. */
  add?(entries: Entry[]): void;
  titles(): string[];
  valuesOf(entry: Entry): unknown[];
}

interface Identified {
  rid: number;
  record: unknown;
}

/** One column for each field in order of appearance, and one for values that have no fields. */
export function fieldColumns(): Columns<unknown> {
  const fields = new Set<string>();
  let hasWholeValues = false;
  return {
    add(values) {
      for (const value of values) {
        if (isObject(value)) for (const field of fieldsOf(value)) fields.add(field);
        else hasWholeValues = true;
      }
    },
    titles: () => [...fields, ...(hasWholeValues ? [unusedTitle("record", [...fields])] : [])],
    valuesOf(value) {
      const hasFields = isObject(value);
      const cells = [...fields].map((field) => (hasFields && Object.hasOwn(value, field) ? value[field] : null));
      return hasWholeValues ? [...cells, hasFields ? null : value] : cells;
    },
  };
}

function selectedColumns(select: string[]): Columns<unknown> {
  const readers = select.map((field) => compileField(field));
  const cellOf = (record: unknown, at: number): unknown => {
    // A reader would make an array of one element into that element.
    if (isObject(record) && Object.hasOwn(record, select[at])) return record[select[at]];
    const values = readers[at](record);
    return values.length > 1 ? values : (values[0] ?? null);
  };
  return { titles: () => select, valuesOf: (record) => select.map((_, at) => cellOf(record, at)) };
}

/** The id if it is wanted, and then each field, or only the selected ones. */
export function recordColumns(select: string[] | undefined, withIds: boolean): Columns<Identified> {
  const { add, titles, valuesOf } = select ? selectedColumns(select) : fieldColumns();
  return {
    add: add && ((entries) => add(entries.map((entry) => entry.record))),
    titles: () => (withIds ? [unusedTitle("rid", titles()), ...titles()] : titles()),
    valuesOf: ({ rid, record }) => (withIds ? [rid, ...valuesOf(record)] : valuesOf(record)),
  };
}

/** A title for a column of our own, which no field has. */
export function unusedTitle(wanted: string, taken: string[]): string {
  return taken.includes(wanted) ? unusedTitle(`_${wanted}`, taken) : wanted;
}
