// For inputs whose values come with their own types: JSON and tags.

import { quoted } from "../../../../protocol/errors.ts";
import { compileField } from "../../../files/values/field-path.ts";
import { isObject } from "../../../files/values/members.ts";
import { binarySizeOf } from "../../formats/binary.ts";
import { fieldsOf, findName, listNames, looseName, splitNames } from "../../formats/field-names.ts";
import { parseBoolean, parseDeclaredNumber } from "../../formats/numbers.ts";
import { InputError } from "../../terminal/failures.ts";
import {
  type FieldType,
  indexedNamesOf,
  type Notify,
  type Precedent,
  type ReadingOptions,
  type Row,
  type Source,
} from "../source.ts";

/** Keeps memory bounded when every record has fields of its own. */
const MAX_KNOWN_FIELDS = 1000;

const isIndexable = (value: unknown): boolean => typeof value !== "object" || binarySizeOf(value) !== undefined;

/** Reads the records once, to check them and to find which fields they have. */
export async function surveyRecords(
  read: (notify: Notify) => AsyncIterable<Row[]>,
  options: ReadingOptions,
  precedent: Precedent,
  notify: Notify,
): Promise<Source> {
  async function* batches(onNote: Notify = () => {}): AsyncGenerator<Row[]> {
    for await (const rows of read(onNote)) {
      for (const [field, type] of options.type) {
        for (const { record, line } of rows)
          retype(record, field, (value) => convert(value, type, field, line, options));
      }
      yield rows;
    }
  }

  const named = indexedNamesOf(options).flatMap((typed) => [typed, ...splitNames(typed, [])]);
  const watched = [...named, ...options.type.keys(), ...precedent.indexedFields];
  const unseen = new Map(watched.map((field) => [field, compileField(field)]));
  const filled = new Set<string>();
  const looseNames = new Set(named.map(looseName));
  const known = new Set<string>();
  let first: Row | undefined;
  let count = 0;
  for await (const rows of batches(notify)) {
    first ??= rows[0];
    count += rows.length;
    for (const row of rows) {
      for (const field of fieldsOf(row.record)) {
        if (known.has(field) || known.size >= MAX_KNOWN_FIELDS) continue;
        known.add(field);
        if (looseNames.has(looseName(field))) unseen.set(field, compileField(field));
      }
      for (const [field, readValues] of unseen) {
        if (!readValues(row.record).some(isIndexable)) continue;
        filled.add(field);
        unseen.delete(field);
      }
    }
  }

  const wrapper = count === 1 ? findWrapper(first?.record) : undefined;
  const unwrapping =
    wrapper && `The input is one object. To import the elements of ${quoted(wrapper)}, pipe in that array alone.`;
  if (unwrapping) notify(unwrapping);
  const fields = [...known];
  const resolve = (field: string, mayDiffer: boolean): string => {
    if (count === 0 || known.has(field) || filled.has(field) || precedent.types.has(field)) return field;
    const similar = mayDiffer ? findName(field, fields) : undefined;
    if (similar !== undefined) return similar;
    const others = unwrapping || `The fields are: ${listNames(fields)}.`;
    throw new InputError(`No record has a field ${quoted(field)}. ${others}`);
  };
  for (const field of options.type.keys()) resolve(field, false);
  return {
    fields,
    recordCount: count,
    isTable: false,
    fieldsNamed: (typed) => splitNames(typed, fields).map((field) => resolve(field, true)),
    hasValues: (field) => filled.has(field),
    batches,
  };
}

function findWrapper(record: unknown): string | undefined {
  if (!isObject(record)) return undefined;
  return Object.entries(record).find(([, value]) => Array.isArray(value) && isObject(value[0]))?.[0];
}

/** Follows a dotted path as an index does. */
function retype(holder: unknown, path: string, change: (value: unknown) => unknown): void {
  if (Array.isArray(holder)) for (const element of holder) retype(element, path, change);
  if (!isObject(holder)) return;
  const [head, ...rest] = path.split(".");
  if (Object.hasOwn(holder, path)) {
    const value = holder[path];
    holder[path] = Array.isArray(value) ? value.map(change) : change(value);
  } else if (Object.hasOwn(holder, head)) retype(holder[head], rest.join("."), change);
}

function convert(value: unknown, type: FieldType, field: string, line: number, options: ReadingOptions): unknown {
  if (value === null || typeof value === type) return value;
  const text = typeof value === "string" ? value : JSON.stringify(value);
  if (options.null?.includes(text)) return null;
  if (type === "text") return text;
  if (text.trim() === "") return null;
  const converted =
    type === "number" ? parseDeclaredNumber(text.trim(), options.decimal ?? "point") : parseBoolean(text.trim());
  if (converted !== undefined) return converted;
  throw new InputError(`${quoted(value)} in field ${quoted(field)} cannot be kept as a ${type}, as --type asks.`, line);
}
