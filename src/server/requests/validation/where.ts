// A `where` has any depth, so it is walked here, and only its matches are put to a schema.

import { ProtocolError, quoted } from "../../../../protocol/errors.ts";
import type { Boost, FieldMatch, Include } from "../../../../protocol/schemas.ts";
import { isTextCondition } from "../../../files/candidates/condition.ts";
import { isScalar } from "../../../files/values/keys.ts";
import { findPatternFault } from "../../../files/values/match.ts";
import { isObject, type Members } from "../../../files/values/members.ts";
import { isPauseDue } from "../../../files/work/pacing.ts";
import type { Task } from "../../../storage/task.ts";
import { invalidAt, type Mismatch, under } from "../mismatch.ts";
import { isEmptyArray } from "./nones.ts";
import { checkAgainst } from "./schema-check.ts";

export const MAX_SUBQUERY_DEPTH = 16;
const CONDITION_COST = 10;

/** Checks a call's `where`, and those of its `include` and `boost`. */
export function* checkWheres(params: Members): Task<Members> {
  let mismatch = yield* findMismatchIn(params, 0);
  for (const name in params.include as Members) {
    mismatch ??= under(`.include.${name}`, yield* findMismatchIn((params.include as Record<string, Include>)[name], 0));
  }
  for (const [number, boost] of ((params.boost ?? []) as Boost[]).entries()) {
    mismatch ??= under(`.boost[${number}]`, yield* findMismatchIn(boost, 0));
  }
  if (mismatch) throw invalidAt({ ...mismatch, field: mismatch.field.slice(1) });
  return params;
}

/** Paths are put together on the way out, so that a `where` without a fault makes no strings. */
function* findMismatchIn(holder: { where?: unknown } | undefined, depth: number): Task<Mismatch | undefined> {
  return holder?.where === undefined ? undefined : under(".where", yield* findWhereMismatch(holder.where, depth));
}

function* findWhereMismatch(where: unknown, depth: number): Task<Mismatch | undefined> {
  if (!isObject(where)) return { field: "", problem: "must be an object" };
  for (const key in where) {
    const mismatch = where[key] === undefined ? undefined : yield* findConditionMismatch(where, key, depth);
    if (mismatch) return under(`.${key}`, mismatch);
    if (isPauseDue(CONDITION_COST)) yield;
  }
  return undefined;
}

function* findConditionMismatch(where: Members, key: string, depth: number): Task<Mismatch | undefined> {
  // A field may be called `$and`, so only an array makes it the operator.
  if (key === "$or" || (key === "$and" && !isObject(where.$and))) return yield* findBranchMismatch(where[key], depth);
  if (isEmptyArray(where[key])) where[key] = {};
  if (key === "$not") return yield* findWhereMismatch(where.$not, depth);
  if (isScalar(where[key])) return undefined;
  const member = where[key];
  if (isTextCondition(key, member)) {
    const mismatch = checkAgainst("text", member);
    return mismatch ? under(".", mismatch) : yield* findMismatchIn(member, depth);
  }
  const mismatch = checkAgainst("match", where[key]);
  if (mismatch) return explained(mismatch, key, where[key]);

  const fault = findPatternFault(member as FieldMatch);
  if (fault) return under(".", fault);
  const { in: list } = member as FieldMatch;
  if (!list || Array.isArray(list)) return undefined;
  if (depth === MAX_SUBQUERY_DEPTH) {
    const message = `Subqueries are nested over the limit of ${MAX_SUBQUERY_DEPTH} levels. To walk a graph, use repeat.`;
    throw new ProtocolError("LimitExceeded", message, { field: "where", limit: "subqueryDepth" });
  }
  const inner =
    (yield* findMismatchIn(list, depth + 1)) ?? under(".repeat", yield* findMismatchIn(list.repeat, depth + 1));
  return under(".in", inner);
}

function* findBranchMismatch(branches: unknown, depth: number): Task<Mismatch | undefined> {
  if (!Array.isArray(branches)) return { field: "", problem: "must be an array" };
  for (let i = 0; i < branches.length; i++) {
    if (isEmptyArray(branches[i])) branches[i] = {};
    const mismatch = yield* findWhereMismatch(branches[i], depth);
    if (mismatch) return under(`[${i}]`, mismatch);
    if (isPauseDue(1)) yield;
  }
  return undefined;
}

/** Whoever writes null or an array here means something that has another spelling. */
function explained({ field, problem }: Mismatch, name: string, match: unknown): Mismatch {
  const { eq, ne, in: list } = (match ?? { eq: null }) as Members;
  const has = `{${quoted(name)}: {}}`;
  if ((field === "" && Array.isArray(match)) || (field === "eq" && Array.isArray(eq))) {
    problem += '. To ask for one of several values, write {"in": [...]}';
  } else if (eq === null || ne === null || (Array.isArray(list) && list.includes(null))) {
    problem += `. To find records in which the field is missing or null, write {"$not": ${has}}; ${has} finds the others`;
  } else if (name === "$text") {
    problem += '. A text search is written {"$text": {"query": "..."}}';
  }
  return field === ""
    ? { field, problem: `must be a string, a number, a boolean or ${problem.slice("must be ".length)}` }
    : { field: `.${field}`, problem };
}
