// Turns the conditions that a person types, such as `line>=10`, into the protocol's `where`.

import { ProtocolError, quoted } from "../../../protocol/errors.ts";
import type { FieldMatch, IndexValue, Match, Scalar, Where } from "../../../protocol/schemas.ts";
import { isTextCondition } from "../../files/candidates/condition.ts";
import { prepareParams } from "../../server/handlers/run.ts";
import { findName } from "../formats/field-names.ts";
import { parseBoolean, parseNumber } from "../formats/numbers.ts";
import { UsageError } from "../terminal/failures.ts";
import { parseJsonArgument } from "./json-argument.ts";

const OPERATORS: Record<string, keyof Match> = {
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
};
const CONDITION = /^(.+?)(==|!=|<>|<=|>=|\^=|\$=|\*=|=|<|>)(.*)$/s;
const LIST_CONDITION = /^([^=<>]+?)\s+(not\s+)?in\s+(?:\((.*)\)|\[(.*)\]|(.*))$/is;
const NULL_CONDITION = /^([^=<>]+?)\s+is\s+(not\s+)?(?:null|missing)$/is;
const LIST_ITEM = /\s*"[^"]*"\s*(?=,|$)|\s*'[^']*'\s*(?=,|$)|[^,]+/g;
/** Captures the field of what may be a second condition. */
const JOINED_CONDITION = /(?:\s(?:and|or)\s|&&|\|\||,)(?=([^,&|=<>!^$*]+?)(?:[!^$*]?=|[<>]|\si[ns]\s))/gi;

export interface Fields {
  /** The names as the file spells them. Some records may have others. */
  known: string[];
  /** What an index says the field holds. */
  typeOf(field: string): "text" | "number" | "list" | undefined;
}

export type Folding = Pick<Match, "ignoreCase" | "ignoreAccents">;

/** One `where` for each condition. `folding` applies to those that are not JSON. */
export function parseConditions(conditions: string[], fields: Fields, { ignoreCase, ignoreAccents }: Folding): Where[] {
  const folding = { ...(ignoreCase && { ignoreCase }), ...(ignoreAccents && { ignoreAccents }) };
  return conditions.map((text) =>
    text.trimStart().startsWith("{") ? parseWhere(text) : parseCondition(text.trim(), fields, folding),
  );
}

/** Conditions on one field share a match where they can, so that one element of an array must meet them all. */
export function allOf(wheres: Where[]): Where {
  const merged = new Map<string, Where[string]>();
  const rest: Where[] = [];
  for (const [key, given] of wheres.flatMap(Object.entries)) {
    const value = typeof given === "object" ? given : matchOf(given);
    const earlier = merged.get(key) as Match | undefined;
    if (key === "$and") rest.push(...value);
    else if (earlier === undefined) merged.set(key, value);
    else if (!["$or", "$not", "$text"].includes(key) && canMerge(earlier, value))
      merged.set(key, { ...earlier, ...value });
    else rest.push({ [key]: value });
  }
  return { ...Object.fromEntries(merged), ...(rest.length > 0 && { $and: rest }) };
}

function matchOf(given: FieldMatch | Scalar): FieldMatch {
  return typeof given === "object" ? given : { eq: given };
}

function canMerge(left: Match, { ignoreCase, ignoreAccents, ...conditions }: Match): boolean {
  const foldsAlike = left.ignoreCase === ignoreCase && left.ignoreAccents === ignoreAccents;
  return foldsAlike && Object.keys(conditions).every((condition) => !(condition in left));
}

/** Every match in a `where`, with its field. */
export function matchesIn({ $and = [], $or = [], $not, ...matches }: Where): [string, FieldMatch][] {
  const nested = [...$and, ...$or, ...($not ? [$not] : [])];
  const own = Object.entries(matches).filter(([key, given]) => !isTextCondition(key, given)) as [
    string,
    FieldMatch | Scalar,
  ][];
  return [...own.map(([field, given]): [string, FieldMatch] => [field, matchOf(given)]), ...nested.flatMap(matchesIn)];
}

function parseWhere(text: string): Where {
  try {
    return (prepareParams("vfile/count", { file: "", where: parseJsonArgument(text, "--where") }).where ?? {}) as Where;
  } catch (error) {
    throw error instanceof ProtocolError ? new UsageError(`Cannot read --where. ${error.message}`) : error;
  }
}

function parseCondition(text: string, fields: Fields, folding: Folding): Where {
  const [, nullName, isNegated] = NULL_CONDITION.exec(text) ?? [];
  if (nullName) {
    if (findName(nullName, fields.known) === undefined && /\s(and|or)\s|&&|\|\||,/i.test(nullName))
      throw severalConditions(text);
    const present = { [findName(nullName, fields.known) ?? nullName]: {} };
    return isNegated ? present : { $not: present };
  }
  const [, name, operator, value] = CONDITION.exec(text) ?? [];
  const [, listName, negation, ...lists] = LIST_CONDITION.exec(text) ?? [];
  // `price in usd>5` is no list.
  const isList = listName && (!name || (findName(listName, fields.known) && !findName(name, fields.known)));
  if (!isList && (!name || /^[=<>~]/.test(value) || /[=<>~]$/.test(name))) {
    const forms = `FIELD=VALUE (or != < <= > >= ^= $= *=), FIELD in A,B, FIELD is null, or JSON such as {"kind": {"eq": "f"}}`;
    throw new UsageError(`Cannot read --where ${quoted(text)}. Write ${forms}. In a shell, put < and > in quotes.`);
  }
  if (/\sis\s+(not\s+)?(null|missing)\s*(and\s|or\s|&&|\|\||,)/i.test(isList ? listName : name))
    throw severalConditions(text);
  const typedField = (isList ? listName : name).trim();
  const field = findName(typedField, fields.known) ?? typedField;
  const operands = isList ? lists.join("") : value.trim();
  refuseJoined(text, operands, fields);
  const on = (match: Match): Where => ({ [field]: { ...match, ...folding } });
  if (isList) {
    const where = on({
      in: (operands.match(LIST_ITEM) ?? []).flatMap((item) => readingsOf(item, fields.typeOf(field))),
    });
    return negation ? { $not: where } : where;
  }
  const condition = OPERATORS[operator];
  const readings = readingsOf(operands, /With$|contains/.test(condition) ? "text" : fields.typeOf(field));
  const branches = readings.map((operand) => on({ [condition]: operand }));
  if (branches.length === 1 || condition === "ne") return allOf(branches);
  return condition === "eq" ? on({ in: readings }) : { $or: branches };
}

/** Where no index gives the field's type, each record is compared in the type it has. */
function readingsOf(typed: string, type: ReturnType<Fields["typeOf"]>): IndexValue[] {
  const text = typed.trim();
  if (type === "list") return [parseJsonArgument(text, "--where") as IndexValue];
  const inQuotes = /^(["'])(.*)\1$/s.exec(text)?.[2];
  const scalar = parseBoolean(text) ?? parseNumber(text, "point", false);
  if (type === "text" || scalar === undefined) return [inQuotes ?? text];
  return type === "number" ? [scalar] : [scalar, text];
}

/** Taken as one value, `a=1 and b=2` would give a wrong answer without a word. */
function refuseJoined(text: string, value: string, { known }: Fields): void {
  if (/^("[^"]*"|'[^']*')$/.test(value)) return;
  const names = [...value.matchAll(JOINED_CONDITION)].map(([, name]) => name);
  if (names.some((name) => findName(name, known) !== undefined)) throw severalConditions(text);
}

function severalConditions(text: string): UsageError {
  const advice = 'Repeat --where for "and", write JSON with "$or" for "or", or put quotes around a value that is text.';
  return new UsageError(`--where ${quoted(text)} looks like several conditions. ${advice}`);
}
