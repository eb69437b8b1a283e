// Lua has one empty table for `{}` and `[]`, and Emacs Lisp one nil for both and for null.

import type { TSchema } from "@sinclair/typebox";
import { isObject, type Members } from "../../../files/values/members.ts";
import { choicesOf } from "../mismatch.ts";

export function isEmptyArray(value: unknown): boolean {
  return Array.isArray(value) && value.length === 0;
}

export function isNone(value: unknown): boolean {
  return value === undefined || value === null || isEmptyArray(value);
}

/** vscode-jsonrpc's `sendRequest` puts an argument that is not an object in an array, even null and undefined. */
export function isWrappedNone(value: unknown): boolean {
  return Array.isArray(value) && value.length === 1 && isNone(value[0]);
}

/** Takes out the optional members that say "none". An empty list has a meaning of its own, and stays. */
export function respellNones(schema: TSchema, value: unknown): void {
  for (const choice of choicesOf(schema)) {
    if (choice.type === "object" && choice.title !== "Where" && isObject(value)) respellMembers(choice, value);
    if (!isList(choice) || !Array.isArray(value)) continue;
    for (const item of value) if (isObject(item)) respellNones(choice.items, item);
  }
}

function isList(schema: TSchema): boolean {
  return schema.type === "array" && !Array.isArray(schema.items);
}

function respellMembers(schema: TSchema, value: Members): void {
  for (const [name, property] of Object.entries<TSchema>(schema.properties ?? {})) {
    const member = value[name];
    const isEmptyTable = isEmptyArray(member) || (isObject(member) && Object.keys(member).length === 0);
    // A condition that silently vanished could make deleteWhere delete too much.
    const isCondition = schema.title?.endsWith("Match") && property.type !== "boolean";
    const takesList = (!isCondition || name === "in") && choicesOf(property).some(isList);
    if (schema.required?.includes(name)) respellNones(property, member);
    else if (isEmptyTable && property.type === "object") delete value[name];
    else if (isEmptyTable && takesList) value[name] = [];
    else if (member === null && !isCondition) delete value[name];
    else respellNones(property, member);
  }
  const named = schema.additionalProperties;
  if (isObject(named)) for (const member of Object.values(value)) respellNones(named as TSchema, member);
}
