// What JSON can spell, but the store cannot keep exactly.

import type { Members } from "../../../files/values/members.ts";
import { MAX_MESSAGE_NESTING, nestedTooDeeply } from "../../wire/decode.ts";
import { ROUNDED_INTEGER } from "../../wire/exact-numbers.ts";
import { invalidAt, type Mismatch, under } from "../mismatch.ts";

/** A JSON record may hold a lone surrogate, and so may all that is compared with one. The rest becomes UTF-8. */
type Content = "record" | "comparand" | "text";

const RECORD_PARAMETERS = new Set(["record", "records", "set"]);
const QUERY_PARAMETERS = new Set([
  "where",
  "after",
  "expect",
  "select",
  "orderBy",
  "by",
  "query",
  "include",
  "totals",
  "unset",
  "add",
]);
const INDEX_VALUE_PARAMETERS = new Set(["value", "match", "low", "high", "key"]);
const WOULD_BE_ROUNDED = "is an integer too long to be read back with its digits; send it as a string";

export function checkJson(method: string, params: Members): void {
  for (const name in params) {
    const mismatch = findProblem(params[name], contentOf(method, name), 1);
    if (mismatch) throw invalidAt({ field: name + mismatch.field, problem: mismatch.problem });
  }
}

function contentOf(method: string, parameter: string): Content {
  if (RECORD_PARAMETERS.has(parameter)) return "record";
  const isIndexValue = INDEX_VALUE_PARAMETERS.has(parameter) && !method.startsWith("key/");
  return isIndexValue || QUERY_PARAMETERS.has(parameter) ? "comparand" : "text";
}

function findProblem(value: unknown, content: Content, depth: number): Mismatch | undefined {
  if (typeof value === "string") {
    return content !== "text" || value.isWellFormed() ? undefined : fault("must not hold a lone surrogate");
  }
  if (typeof value === "number") {
    if (Number.isFinite(value)) return undefined;
    return fault(
      Object.is(value, ROUNDED_INTEGER) ? WOULD_BE_ROUNDED : "must not hold a number beyond a double's range",
    );
  }
  if (typeof value !== "object" || value === null) return undefined;
  if (depth >= MAX_MESSAGE_NESTING) throw nestedTooDeeply();
  if (Array.isArray(value)) {
    for (let i = 0; i < value.length; i++) {
      const mismatch = findProblem(value[i], content, depth + 1);
      if (mismatch) return under(`[${i}]`, mismatch);
    }
    return undefined;
  }
  for (const key in value) {
    const mismatch = findProblem((value as Members)[key], content, depth + 1);
    if (mismatch) return under(`.${key}`, mismatch);
  }
  return undefined;
}

function fault(problem: string): Mismatch {
  return { field: "", problem };
}
