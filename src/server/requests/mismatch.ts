// Words for a value that has failed its schema's check. TypeBox has its own, but loading it would double the start-up.

import type { TSchema } from "@sinclair/typebox";
import { invalidParameter, type ProtocolError } from "../../../protocol/errors.ts";
import { isObject, type Members } from "../../files/values/members.ts";

export interface Mismatch {
  field: string;
  problem: string;
}

export function under(path: string, mismatch: Mismatch | undefined): Mismatch | undefined {
  return mismatch && { field: path + mismatch.field, problem: mismatch.problem };
}

export function invalidAt({ field, problem }: Mismatch): ProtocolError {
  return invalidParameter(field.slice(0, 200).toWellFormed(), problem);
}

/** The first place in `value`, whose own path is `field`, that the schema does not allow. */
export function findMismatch(schema: TSchema, value: unknown, field: string): Mismatch | undefined {
  if (schema.anyOf) return findChoiceMismatch(schema, value, field);
  if (!fitsOutline(schema, value)) return { field, problem: `must be ${describeSchema(schema)}` };
  if (schema.title === "Where") return undefined;
  if (schema.type === "object") return findMemberMismatch(schema, value as Members, field);
  if (schema.type !== "array") return undefined;
  for (const [i, item] of (value as unknown[]).entries()) {
    const mismatch = findMismatch(Array.isArray(schema.items) ? schema.items[i] : schema.items, item, `${field}[${i}]`);
    if (mismatch) return mismatch;
  }
  return undefined;
}

/** An array or an object can mean only one of the choices, so its fault is looked for inside it. */
function findChoiceMismatch(schema: TSchema, value: unknown, field: string): Mismatch | undefined {
  const meant = choicesOf(schema).find((choice) => fitsOutline(choice, value));
  return meant ? findMismatch(meant, value, field) : { field, problem: `must be ${describeSchema(schema)}` };
}

export function choicesOf(schema: TSchema): TSchema[] {
  return schema.anyOf?.flatMap(choicesOf) ?? [schema];
}

function findMemberMismatch(schema: TSchema, value: Members, field: string): Mismatch | undefined {
  const { properties, required = [], additionalProperties } = schema;
  const pathTo = (name: string): string => (field === "" ? name : `${field}.${name}`);
  const missing = required.find((name: string) => !Object.hasOwn(value, name));
  if (missing) return { field: pathTo(missing), problem: "is missing" };
  for (const [name, member] of Object.entries(value)) {
    const memberSchema = Object.hasOwn(properties, name) ? properties[name] : additionalProperties;
    if (memberSchema === false) return { field: pathTo(name), problem: describeUnknown(Object.keys(properties)) };
    const mismatch = memberSchema && member !== undefined && findMismatch(memberSchema, member, pathTo(name));
    if (mismatch) return mismatch;
  }
  return undefined;
}

/** Leaves out what is inside an array or an object. */
function fitsOutline(schema: TSchema, value: unknown): boolean {
  if (schema.const !== undefined) return value === schema.const;
  switch (schema.type) {
    case undefined:
      return true;
    case "null":
      return value === null;
    case "object":
      return isObject(value);
    case "array":
      return Array.isArray(value) && (!Array.isArray(schema.items) || value.length === schema.items.length);
    case "integer":
      return Number.isInteger(value) && isInRange(schema, value as number);
    case "number":
      return typeof value === "number" && isInRange(schema, value);
    default:
      return typeof value === schema.type;
  }
}

function isInRange({ minimum, maximum, exclusiveMinimum }: TSchema, value: number): boolean {
  return !(value < minimum || value > maximum || value <= exclusiveMinimum);
}

function describeUnknown(known: string[]): string {
  return `is unknown; ${known.length === 0 ? "this method takes none" : `the known ones are ${known.join(", ")}`}`;
}

function describeSchema(schema: TSchema): string {
  if (schema.const !== undefined) return JSON.stringify(schema.const);
  if (schema.anyOf) return (schema.anyOf as TSchema[]).map(describeSchema).join(" or ");
  if (schema.title?.endsWith("Match")) return 'a match, such as {"eq": "value"}';
  if (schema.title === "OrderItem") return 'an item such as {"field": "name", "descending": true}';
  if (schema.title === "Subquery") return 'a subquery, such as {"file": "calls", "field": "to"}';
  if (Array.isArray(schema.items)) return `[${schema.items.map(describeSchema).join(", ")}]`;
  const kind = `${/^[aeiou]/.test(schema.type) ? "an" : "a"} ${schema.type}`;
  if (schema.exclusiveMinimum !== undefined) return `${kind} above ${schema.exclusiveMinimum}`;
  if (schema.minimum === undefined) return kind;
  return `${kind} from ${schema.minimum}${schema.maximum === undefined ? "" : ` to ${schema.maximum}`}`;
}
