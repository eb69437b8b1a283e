// Turns the conditions that a person types, such as `line>=10`, into the protocol's `where`.

import { ProtocolError, quoted } from "../../../protocol/errors.ts";
import type { Match, Where } from "../../../protocol/schemas.ts";
import { checkParams } from "../../server/requests/validation.ts";
import { findName } from "../formats/field-names.ts";
import { parseBoolean, parseNumber } from "../formats/numbers.ts";
import { UsageError } from "../terminal/failures.ts";
import { parseJsonArgument } from "./json-argument.ts";

const OPERATORS = {
  "==": "eq",
  "!=": "ne",
  "<>": "ne",
  "<=": "le",
  ">=": "ge",
  "^=": "startsWith",
  "$=": "endsWith",
  "*=": "contains",
  "=": "eq",
  "<": "lt",
  ">": "gt",
} as const;
const CONDITION = /^(.+?)(==|!=|<>|<=|>=|\^=|\$=|\*=|=|<|>)(.*)$/s;
/** Captures the field of what may be a second condition. */
const JOINED_CONDITION = /(?:\s(?:and|or)\s|&&|\|\||,)([^,&|=<>!^$*]+)(?:[!^$*]?=|[<>])/gi;

export interface Fields {
  /** The names as the file spells them. Some records may have others. */
  known: string[];
  /** What an index says the field holds. */
  typeOf(field: string): "string" | "number" | undefined;
}

/** A `where` in which all the conditions hold. */
export function parseConditions(conditions: string[], fields: Fields, ignoreCase: boolean): Where {
  return conditions
    .map((text) => (text.trimStart().startsWith("{") ? parseWhere(text) : parseCondition(text, fields, ignoreCase)))
    .reduce(both, {});
}

function parseWhere(text: string): Where {
  try {
    return (checkParams("vfile/count", { file: "", where: parseJsonArgument(text, "--where") }).where ?? {}) as Where;
  } catch (error) {
    throw error instanceof ProtocolError ? new UsageError(`Cannot read --where. ${error.message}`) : error;
  }
}

/** Every field that a `where` tests. */
export function fieldsIn({ $or = [], $not, ...matches }: Where): string[] {
  return [...Object.keys(matches), ...$or.flatMap(fieldsIn), ...($not ? fieldsIn($not) : [])];
}

/** Taken as one value, `a=1 and b=2` would give a wrong answer without a word. */
function refuseJoined(text: string, value: string, { known }: Fields): void {
  if (![...value.matchAll(JOINED_CONDITION)].some(([, name]) => findName(name, known) !== undefined)) return;
  const advice = 'Repeat --where for "and", write JSON with "$or" for "or", or put quotes around a value that is text.';
  throw new UsageError(`--where ${quoted(text)} looks like several conditions. ${advice}`);
}

function parseCondition(text: string, fields: Fields, ignoreCase: boolean): Where {
  const [, name, operator, typedValue] = CONDITION.exec(text) ?? [];
  if (!name?.trim() || /^[=<>~]/.test(typedValue) || /[=<>~]$/.test(name)) {
    const forms = `FIELD=VALUE (or != < <= > >= ^= $= *=), or JSON such as {"kind": {"eq": "f"}}`;
    throw new UsageError(`Cannot read --where ${quoted(text)}. Write ${forms}. In a shell, put < and > in quotes.`);
  }
  const field = findName(name.trim(), fields.known) ?? name.trim();
  const condition = OPERATORS[operator as keyof typeof OPERATORS];
  const value = typedValue.trim();
  const [, quote, inQuotes] = /^(["'])(.*)\1$/s.exec(value) ?? [];
  if (inQuotes === undefined || inQuotes.includes(quote)) refuseJoined(text, value, fields);
  const on = (operand: string | number | boolean): Where => ({
    [field]: { [condition]: operand, ...(ignoreCase && typeof operand === "string" && { ignoreCase }) },
  });
  const isTextual = inQuotes !== undefined || /With$|contains/.test(condition) || fields.typeOf(field) === "string";
  const scalar = parseBoolean(value) ?? parseNumber(value, "point", false);
  if (isTextual || scalar === undefined) return on(inQuotes ?? value);
  if (fields.typeOf(field) === "number") return on(scalar);
  // Without an index the field's type is not known, so each record is compared in the type it has.
  return condition === "ne" ? both(on(scalar), on(value)) : { $or: [on(scalar), on(value)] };
}

/** The protocol has no `$and`, so conditions that clash go into the branches of an `$or`. */
function both(left: Where, right: Where): Where {
  const merged = new Map(Object.entries(left));
  const clashing = new Map<string, Where[string]>();
  for (const [key, value] of Object.entries(right)) {
    const earlier = merged.get(key);
    if (earlier === undefined) merged.set(key, value);
    else if (key !== "$or" && key !== "$not" && canMerge(earlier as Match, value as Match)) {
      merged.set(key, { ...earlier, ...value } as Match);
    } else clashing.set(key, value);
  }
  const where: Where = Object.fromEntries(merged);
  if (clashing.size === 0) return where;
  return { ...where, $or: (where.$or ?? [{}]).map((branch) => both(branch, Object.fromEntries(clashing))) };
}

function canMerge(left: Match, right: Match): boolean {
  const isDisjoint = Object.keys(right).every((condition) => condition === "ignoreCase" || !(condition in left));
  return isDisjoint && left.ignoreCase === right.ignoreCase;
}
