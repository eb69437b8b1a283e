import type { Task } from "../../storage/task.ts";
import { costOf, isPauseDue } from "../work/pacing.ts";
import { isObject, MEMBER_COST, namesOf } from "./members.ts";

/**
 * Whether two values read back alike, which includes the order of their members. An instance of a class, such as one
 * that stands in for a large value, is never like a record's object.
 */
export function* areIdentical(left: unknown, right: unknown): Task<boolean> {
  if (left === right) return true;
  if (Array.isArray(left) && Array.isArray(right)) {
    if (left.length !== right.length) return false;
    for (let at = 0; at < left.length; at++) {
      if (left[at] !== right[at] && !(yield* areIdentical(left[at], right[at]))) return false;
      if (isPauseDue(costOf(left[at]))) yield;
    }
    return true;
  }
  if (!isObject(left) || !isObject(right) || classOf(left) !== classOf(right)) return false;
  const theirs = namesOf(right)[Symbol.iterator]();
  for (const name of namesOf(left)) {
    if (name !== theirs.next().value) return false;
    if (left[name] !== right[name] && !(yield* areIdentical(left[name], right[name]))) return false;
    if (isPauseDue(MEMBER_COST)) yield;
  }
  return theirs.next().done === true;
}

function classOf(value: object): unknown {
  return Object.getPrototypeOf(value) ?? Object.prototype;
}
