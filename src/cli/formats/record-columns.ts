import { isJsonObject } from "../../server/wire/json-object.ts";
import { stringifyExactJson } from "./exact-json.ts";
import { fieldsOf } from "./field-names.ts";

/** Lays records out as columns: one for each field in order of appearance, and one for records that have no fields. */
export class RecordColumns {
  private readonly fields = new Set<string>();
  private hasWholeRecords = false;

  constructor(records: unknown[] = []) {
    this.add(records);
  }

  add(records: unknown[]): void {
    for (const record of records) {
      if (isJsonObject(record)) for (const field of fieldsOf(record)) this.fields.add(field);
      else this.hasWholeRecords = true;
    }
  }

  get titles(): string[] {
    return [...this.fields, ...(this.hasWholeRecords ? [this.unusedTitle("record")] : [])];
  }

  /** A title for a column of our own, which no field has. */
  unusedTitle(wanted: string): string {
    return this.fields.has(wanted) ? this.unusedTitle(`_${wanted}`) : wanted;
  }

  valuesOf(record: unknown): unknown[] {
    const hasFields = isJsonObject(record);
    const values = [...this.fields].map((field) => (hasFields && Object.hasOwn(record, field) ? record[field] : null));
    return this.hasWholeRecords ? [...values, hasFields ? null : record] : values;
  }
}

export function cellText(value: unknown): string {
  if (value === null) return "";
  return typeof value === "string" ? value : stringifyExactJson(value);
}
