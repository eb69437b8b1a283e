// Large values lie outside their block, so that reading or changing one field of a record does not touch the others.

import { limits } from "../../../protocol/limits.ts";
import type { Task } from "../../storage/task.ts";
import { fewNamesOf, isKnownToBeWide, MEMBER_COST, type Members, namesOf, setMember } from "../values/members.ts";
import { JsonText } from "../values/write-json.ts";
import { costOfLength, isPauseDue } from "../work/pacing.ts";
import { MAX_BLOCK_BYTES } from "./record-block.ts";
import { encodeInSteps, hasMembers, LargeValue } from "./stored-value.ts";

/** How many values of one record may stay in its block. An object shares its allowance among its members. */
const MAX_VALUES_IN_BLOCK = 1024;
const BYTES_PER_ALLOWED_VALUE = 8;
const LITERAL_SIZE = 4;
const MIN_LARGE_BYTES = 32;
/** A record of this size has no large values. */
export const MAX_SMALL_BYTES = 512;
/** Each level is measured again, so only a few are looked into. */
const MAX_OPENED_DEPTH = 8;

/** No character or number takes more than this many bytes of JSON for each that `sizeOf` counts. */
export const MAX_JSON_BYTES_PER_SIZE = 7;

/** About the length of a value's JSON. It stops counting past `limit`. Infinity if it nests deeper than a record may. */
export function sizeOf(value: unknown, limit = Number.POSITIVE_INFINITY, depth = 0): number {
  if (typeof value === "string") return value.length + 3;
  if (typeof value !== "object" || value === null) return LITERAL_SIZE;
  if (value instanceof LargeValue) return value.length;
  if (value instanceof JsonText) return value.text.length;
  if (depth === limits.jsonNesting) return Number.POSITIVE_INFINITY;
  let size = 2;
  if (Array.isArray(value)) {
    for (const element of value) {
      // A call would box each number of an embedding.
      size += typeof element === "number" ? LITERAL_SIZE : sizeOf(element, limit - size, depth + 1);
      if (size > limit) break;
    }
    return size;
  }
  if (limit < Number.POSITIVE_INFINITY && isKnownToBeWide(value)) return limit + 1;
  for (const name in value) {
    size += name.length + 3 + sizeOf((value as Members)[name], limit - size, depth + 1);
    if (size > limit) break;
  }
  return size;
}

/** As `sizeOf` without a limit, for a value of any size. */
export function* sizeInSteps(value: unknown, depth = 0): Task<number> {
  let size = sizeOf(value, MAX_BLOCK_BYTES, depth);
  if (isPauseDue(costOfLength(Math.min(size, MAX_BLOCK_BYTES)))) yield;
  const hasChildren = typeof value === "object" && !(value instanceof JsonText);
  if (size <= MAX_BLOCK_BYTES || size === Number.POSITIVE_INFINITY || !hasChildren) return size;
  // Measuring may have meant listing a wide object from a request.
  yield;
  size = 2;
  const isArray = Array.isArray(value);
  for (const name of isArray ? value.keys() : namesOf(value as Members)) {
    const child = (value as Members)[name];
    if (!isArray) size += (name as string).length + 3;
    size += typeof child === "object" ? yield* sizeInSteps(child, depth + 1) : sizeOf(child);
    if (isPauseDue(MEMBER_COST)) yield;
  }
  return size;
}

export function holdsLargeValue(value: unknown): boolean {
  return value instanceof LargeValue || (hasMembers(value) && Object.values(value).some(holdsLargeValue));
}

/** A copy of the record with a `LargeValue` in place of each large one, and the bytes that those stand for. */
export function* separateLargeValues(record: unknown): Task<{ value: unknown; bytes: string }> {
  const outside = { bytes: "" };
  const value = isSmall(record, MAX_VALUES_IN_BLOCK)
    ? record
    : yield* separate(record, MAX_VALUES_IN_BLOCK, 0, outside);
  return { value, bytes: outside.bytes };
}

function* separate(value: unknown, allowance: number, depth: number, outside: { bytes: string }): Task<unknown> {
  const names = hasMembers(value) && depth < MAX_OPENED_DEPTH ? fewNamesOf(value, allowance) : undefined;
  if (!names?.length) {
    const stored = yield* encodeInSteps(value);
    const large = new LargeValue(stored.type, outside.bytes.length, stored.bytes.length);
    outside.bytes += stored.bytes;
    if (isPauseDue(costOfLength(stored.bytes.length))) yield;
    return large;
  }
  const copy: Members = {};
  const share = allowance / names.length;
  for (const name of names) {
    const member = (value as Members)[name];
    setMember(copy, name, isSmall(member, share) ? member : yield* separate(member, share, depth + 1, outside));
  }
  return copy;
}

function isSmall(value: unknown, allowance: number): boolean {
  const limit = Math.max(MIN_LARGE_BYTES, Math.min(MAX_SMALL_BYTES, BYTES_PER_ALLOWED_VALUE * allowance));
  return sizeOf(value, limit) <= limit;
}
