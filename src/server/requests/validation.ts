import type { TObject } from "@sinclair/typebox";
import { type CheckName, checkCode } from "../../../protocol/checks.ts";
import { invalidParameter, ProtocolError } from "../../../protocol/errors.ts";
import { type MethodName, methods } from "../../../protocol/methods.ts";
import { match as matchSchema, where as whereSchema } from "../../../protocol/schemas.ts";
import { MAX_MESSAGE_NESTING, nestedTooDeeply } from "../wire/decode.ts";
import { isJsonObject, type Members } from "./json-object.ts";
import { findMismatch } from "./mismatch.ts";

/** Compiled on first use, which keeps them out of the start-up time. */
const checks = new Map<CheckName, (value: Members) => boolean>();

export function isMethodName(name: string): name is MethodName {
  return Object.hasOwn(methods, name);
}

export function methodNotFound(name: string): ProtocolError {
  const shown = name.slice(0, 100).toWellFormed();
  return new ProtocolError("MethodNotFound", `There is no method "${shown}". rpc.discover lists them all.`);
}

/** The parameters in the form that the method's schema gives, with every way of saying "none" taken out. */
export function checkParams(name: MethodName, given: unknown): Members {
  const params = isNone(given) || isWrappedNone(given) ? {} : given;
  if (!isJsonObject(params)) throw invalidParameter("params", "must be an object, because parameters go by name");
  // What `initialize` does not know it ignores, and a batch's calls are checked one by one.
  if (name !== "initialize" && name !== "store/batch") checkJson(params);
  checkAgainst(name, params, "");
  if (isJsonObject(params.where) && name !== "initialize") checkNestedWhere(params.where, "where");
  return params;
}

/** Refuses what JSON can spell but the store cannot keep exactly. */
export function checkJson(params: object): void {
  for (const field in params) {
    const problem = findJsonProblem((params as Members)[field], 1);
    if (problem) throw invalidParameter(field.toWellFormed(), problem);
  }
}

function findJsonProblem(value: unknown, depth: number): string | undefined {
  if (typeof value === "string") return value.isWellFormed() ? undefined : "must not hold a lone surrogate";
  if (typeof value === "number")
    return Number.isFinite(value) ? undefined : "must not hold a number beyond a double's range";
  if (typeof value !== "object" || value === null) return undefined;
  if (depth >= MAX_MESSAGE_NESTING) throw nestedTooDeeply();
  if (Array.isArray(value)) {
    for (let i = 0; i < value.length; i++) {
      const problem = findJsonProblem(value[i], depth + 1);
      if (problem) return problem;
    }
    return undefined;
  }
  for (const key in value) {
    const problem = findJsonProblem(key, depth) ?? findJsonProblem((value as Members)[key], depth + 1);
    if (problem) return problem;
  }
  return undefined;
}

function checkAgainst(name: CheckName, value: Members, path: string): void {
  let fits = checks.get(name);
  if (!fits) {
    fits = new Function(checkCode[name])() as (value: Members) => boolean;
    checks.set(name, fits);
  }
  if (fits(value)) return;
  const schema = name === "where" ? whereSchema : methods[name].params;
  dropNones(schema as TObject, value);
  if (fits(value)) return;
  const { field, problem } = findMismatch(schema, value, path) ?? { field: "params", problem: "must fit the schema" };
  throw invalidParameter(field.slice(0, 200).toWellFormed(), problem);
}

function checkNestedWhere(where: Members, path: string): void {
  const branches = ((where.$or ?? []) as Members[]).map((branch, i): [Members, string] => [
    branch,
    `${path}.$or[${i}]`,
  ]);
  if (where.$not) branches.push([where.$not as Members, `${path}.$not`]);
  for (const [branch, branchPath] of branches) {
    checkAgainst("where", branch, branchPath);
    checkNestedWhere(branch, branchPath);
  }
}

/** Lua has one empty table for `{}` and `[]`, and Emacs Lisp one nil for both and for null. */
function isNone(value: unknown): boolean {
  return value === undefined || value === null || (Array.isArray(value) && value.length === 0);
}

/** vscode-jsonrpc's `sendRequest` puts an argument that is not an object in an array, even null and undefined. */
function isWrappedNone(value: unknown): boolean {
  return Array.isArray(value) && value.length === 1 && isNone(value[0]);
}

function dropNones(schema: TObject, value: Members): void {
  // A condition that silently vanished could make deleteWhere delete too much.
  if (schema.title === "Match") {
    if (value.ignoreCase === null) delete value.ignoreCase;
    return;
  }
  if (schema.title === "Where") {
    respellEmptyTables(value);
    return;
  }
  for (const [name, property] of Object.entries(schema.properties ?? {})) {
    const member = value[name];
    const isContainer = property.type === "object" || property.type === "array";
    const isEmpty = isContainer
      ? isNone(member) || (isJsonObject(member) && Object.keys(member).length === 0)
      : member === null;
    if (isEmpty && !schema.required?.includes(name)) delete value[name];
    else if (isJsonObject(member) && property.type === "object") dropNones(property as TObject, member);
  }
}

/** In a `where`, `[]` stands for an empty match or an empty `where`. */
function respellEmptyTables(where: Members): void {
  const respelled = (member: unknown): unknown => (Array.isArray(member) && member.length === 0 ? {} : member);
  for (const [key, member] of Object.entries(where)) {
    if (key !== "$or") where[key] = respelled(member);
    else if (Array.isArray(member)) where.$or = member.map(respelled);
    if (key !== "$not" && isJsonObject(member)) dropNones(matchSchema, member);
  }
}
