// For inputs whose values come with their own types: JSON and tags.

import { quoted } from "../../../../protocol/errors.ts";
import { compileField, type FieldReader } from "../../../files/field-path.ts";
import type { ValueType } from "../../../files/settings.ts";
import { isJsonObject } from "../../../server/requests/json-object.ts";
import { fieldsOf, findName, looseName } from "../../formats/field-names.ts";
import { parseBoolean, parseDeclaredNumber } from "../../formats/numbers.ts";
import { InputError, shellWord } from "../../terminal/failures.ts";
import type { FieldType, Notify, Precedent, ReadingOptions, Row, Source } from "../source.ts";

/** Keeps memory bounded when every record has fields of its own. */
const MAX_KNOWN_FIELDS = 1000;

type Kind = "integer" | "fraction" | "long integer" | "text" | "other";

/** Where each kind of value first turns up in one field. */
class FieldSurvey {
  readonly first = new Map<Kind, { line: number; value: unknown }>();
  private readonly read: FieldReader;

  constructor(private readonly field: string) {
    this.read = compileField(field);
  }

  observe({ line, record }: Row): void {
    for (const value of this.read(record)) {
      const kind = kindOf(value);
      if (!this.first.has(kind)) this.first.set(kind, { line, value });
    }
  }

  indexType(): ValueType | undefined {
    const kinds = [...this.first.keys()];
    const areAll = (...allowed: Kind[]): boolean => kinds.every((kind) => allowed.includes(kind));
    if (kinds.length === 0) return undefined;
    if (areAll("text", "long integer")) return "string";
    if (areAll("integer", "fraction")) return "float64";
    if (areAll("integer", "long integer")) return "int64";
    const sightings = [...this.first.values()];
    const odd = this.first.get("other") ?? sightings.find(({ value }) => typeof value !== typeof sightings[0].value);
    const { line, value } = odd ?? sightings[0];
    const earlier = this.first.has("other") ? "" : `, but ${quoted(sightings[0].value)} on line ${sightings[0].line}`;
    const advice = isJsonObject(value)
      ? "Index a field inside it, with a dot"
      : `Pass --type ${shellWord(`${this.field}=text`)}`;
    const problem = `Field ${quoted(this.field)} is ${quoted(value)}${earlier}. An index holds either text or numbers.`;
    throw new InputError(`${problem} ${advice}.`, line);
  }
}

function kindOf(value: unknown): Kind {
  if (typeof value === "number") return Number.isSafeInteger(value) ? "integer" : "fraction";
  if (typeof value !== "string") return "other";
  return /^-?[1-9]\d{15,18}$/.test(value) && BigInt.asIntN(64, BigInt(value)) === BigInt(value)
    ? "long integer"
    : "text";
}

/** Reads the records once, to check them and to find the type of each index. */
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

  const named = [...options.index, ...options.type.keys()];
  const surveys = new Map([...named, ...precedent.indexedFields].map((field) => [field, new FieldSurvey(field)]));
  const looseNames = new Set(options.index.map(looseName));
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
        if (looseNames.has(looseName(field)) && !surveys.has(field)) surveys.set(field, new FieldSurvey(field));
      }
      for (const survey of surveys.values()) survey.observe(row);
    }
  }

  const wrapper = count === 1 ? findWrapper(first?.record) : undefined;
  const unwrapping =
    wrapper && `The input is one object. To import the elements of ${quoted(wrapper)}, pipe in that array alone.`;
  if (unwrapping) notify(unwrapping);
  const resolve = (field: string, mayDiffer: boolean): string => {
    if (count === 0 || known.has(field) || surveys.get(field)?.first.size || precedent.fields.has(field)) return field;
    const similar = mayDiffer ? findName(field, [...known]) : undefined;
    if (similar !== undefined) return similar;
    const others = unwrapping || `The fields are: ${[...known].slice(0, 30).map(quoted).join(", ") || "none"}.`;
    throw new InputError(`No record has a field ${quoted(field)}. ${others}`);
  };
  for (const field of options.type.keys()) resolve(field, false);
  return {
    indexedFields: options.index.map((field) => resolve(field, true)),
    indexTypeOf: (field) => surveys.get(field)?.indexType(),
    batches,
  };
}

function findWrapper(record: unknown): string | undefined {
  if (!isJsonObject(record)) return undefined;
  return Object.entries(record).find(([, value]) => Array.isArray(value) && isJsonObject(value[0]))?.[0];
}

/** Follows a dotted path as an index does. */
function retype(holder: unknown, path: string, change: (value: unknown) => unknown): void {
  if (Array.isArray(holder)) for (const element of holder) retype(element, path, change);
  if (!isJsonObject(holder)) return;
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
