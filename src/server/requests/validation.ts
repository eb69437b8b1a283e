import { invalidParameter, ProtocolError } from "../../../protocol/errors.ts";
import { type MethodName, methods } from "../../../protocol/methods.ts";
import { isObject, type Members } from "../../files/values/members.ts";
import type { Task } from "../../storage/task.ts";
import { invalidAt } from "./mismatch.ts";
import { checkJson } from "./validation/json-values.ts";
import { isNone, isWrappedNone } from "./validation/nones.ts";
import { checkAgainst } from "./validation/schema-check.ts";
import { checkWheres } from "./validation/where.ts";

const METHOD_NAMES = new Set(Object.keys(methods));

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
  if (!isObject(params)) throw invalidParameter("params", "must be an object, because parameters go by name");
  // What `initialize` does not know it ignores, and a batch's calls are checked one by one.
  if (name !== "initialize" && name !== "store/batch") checkJson(name, params);
  const mismatch = checkAgainst(name, params);
  if (mismatch) throw invalidAt(mismatch);
  return name === "initialize" || (params.where ?? params.include ?? params.boost) === undefined
    ? params
    : checkWheres(params);
}
