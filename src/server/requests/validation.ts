import { type CheckName, checkCode } from "../../../protocol/checks.ts";
import { invalidParameter, ProtocolError } from "../../../protocol/errors.ts";
import { type MethodName, methods } from "../../../protocol/methods.ts";
import { fieldMatch } from "../../../protocol/schemas.ts";
import { isPauseDue } from "../../files/work/pacing.ts";
import type { Task } from "../../storage/task.ts";
import { isJsonObject, type Members } from "../wire/json-object.ts";
import { findMismatch, invalidAt, type Mismatch, under } from "./mismatch.ts";
import { checkJson } from "./validation/json-values.ts";
import { isEmptyArray, isNone, isWrappedNone, respellNones } from "./validation/nones.ts";

type Check = (value: unknown) => boolean;

const CONDITION_COST = 10;
const METHOD_NAMES = new Set(Object.keys(methods));

/** Compiled on first use, which keeps them out of the start-up time. */
const checks = new Map<CheckName, Check>();

export function isMethodName(name: string): name is MethodName {
  return METHOD_NAMES.has(name);
}

export function methodNotFound(name: string): ProtocolError {
  const shown = name.slice(0, 100).toWellFormed();
  return new ProtocolError("MethodNotFound", `There is no method "${shown}". rpc.discover lists them all.`);
}

/**
 * The parameters in the form that the method's schema gives, with every way of saying "none" taken out.
 * A `where` can take longer to check than to parse, so with one it answers a task.
 */
export function checkParams(name: MethodName, given: unknown): Members | Task<Members> {
  const params = isNone(given) || isWrappedNone(given) ? {} : given;
  if (!isJsonObject(params)) throw invalidParameter("params", "must be an object, because parameters go by name");
  // What `initialize` does not know it ignores, and a batch's calls are checked one by one.
  if (name !== "initialize" && name !== "store/batch") checkJson(name, params);
  const mismatch = checkAgainst(name, params);
  if (mismatch) throw invalidAt(mismatch);
  return name === "initialize" || params.where === undefined ? params : checkWhere(params);
}

function checkAgainst(name: CheckName, value: unknown): Mismatch | undefined {
  let fits = checks.get(name);
  if (!fits) {
    fits = new Function(checkCode[name])() as Check;
    checks.set(name, fits);
  }
  if (fits(value)) return undefined;
  const schema = name === "match" ? fieldMatch : methods[name].params;
  respellNones(schema, value);
  if (fits(value)) return undefined;
  return findMismatch(schema, value, "") ?? { field: "params", problem: "must fit the schema" };
}

function* checkWhere(params: Members): Task<Members> {
  const mismatch = under("where", yield* findWhereMismatch(params.where));
  if (mismatch) throw invalidAt(mismatch);
  return params;
}

/** Paths are put together on the way out, so that a `where` without a fault makes no strings. */
function* findWhereMismatch(where: unknown): Task<Mismatch | undefined> {
  if (!isJsonObject(where)) return { field: "", problem: "must be an object" };
  for (const key in where) {
    const mismatch = where[key] === undefined ? undefined : yield* findConditionMismatch(where, key);
    if (mismatch) return under(`.${key}`, mismatch);
    if (isPauseDue(CONDITION_COST)) yield;
  }
  return undefined;
}

function* findConditionMismatch(where: Members, key: string): Task<Mismatch | undefined> {
  // A field may be called `$and`, so only an array makes it the operator.
  if (key === "$or" || (key === "$and" && !isJsonObject(where.$and))) return yield* findBranchMismatch(where[key]);
  if (isEmptyArray(where[key])) where[key] = {};
  if (key === "$not") return yield* findWhereMismatch(where.$not);
  const mismatch = checkAgainst("match", where[key]);
  return mismatch?.field ? under(".", mismatch) : mismatch;
}

function* findBranchMismatch(branches: unknown): Task<Mismatch | undefined> {
  if (!Array.isArray(branches)) return { field: "", problem: "must be an array" };
  for (let i = 0; i < branches.length; i++) {
    if (isEmptyArray(branches[i])) branches[i] = {};
    const mismatch = yield* findWhereMismatch(branches[i]);
    if (mismatch) return under(`[${i}]`, mismatch);
    if (isPauseDue(1)) yield;
  }
  return undefined;
}
