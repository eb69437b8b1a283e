// Large values lie outside their block, so that reading or changing one field of a record does not touch the others.

import { limits } from "../../../protocol/limits.ts";
import { type Members, setMember } from "../values/members.ts";
import { encodeValue, hasMembers, LargeValue } from "./stored-value.ts";

/** How many values of one record may stay in its block. An object shares its allowance among its members. */
const MAX_VALUES_IN_BLOCK = 1024;
const BYTES_PER_ALLOWED_VALUE = 8;
const MIN_LARGE_BYTES = 32;
const MAX_SMALL_BYTES = 512;
/** Each level is measured again, so only a few are looked into. */
const MAX_OPENED_DEPTH = 8;

/** No character or number takes more than this many bytes of JSON for each that `sizeOf` counts. */
export const MAX_JSON_BYTES_PER_SIZE = 7;

/** About the length of a value's JSON. Infinity if it nests deeper than a record may. */
export function sizeOf(value: unknown, depth = 0): number {
  if (typeof value === "string") return value.length + 3;
  if (typeof value !== "object" || value === null) return 4;
  if (value instanceof LargeValue) return value.length;
  if (depth === limits.jsonNesting) return Number.POSITIVE_INFINITY;
  let size = 2;
  if (Array.isArray(value)) for (const element of value) size += sizeOf(element, depth + 1);
  else for (const name in value) size += name.length + 3 + sizeOf((value as Members)[name], depth + 1);
  return size;
}

export function holdsLargeValue(value: unknown): boolean {
  return value instanceof LargeValue || (hasMembers(value) && Object.values(value).some(holdsLargeValue));
}

/** A copy of the record with a `LargeValue` in place of each large one, and the bytes that those stand for. */
export function separateLargeValues(record: unknown, size: number): { value: unknown; bytes: string } {
  let bytes = "";
  const separate = (value: unknown, valueSize: number, allowance: number, depth: number): unknown => {
    if (valueSize <= Math.max(MIN_LARGE_BYTES, Math.min(MAX_SMALL_BYTES, BYTES_PER_ALLOWED_VALUE * allowance)))
      return value;
    const members = hasMembers(value) && depth < MAX_OPENED_DEPTH ? Object.keys(value) : [];
    if (members.length === 0 || members.length > allowance) {
      const stored = encodeValue(value);
      const large = new LargeValue(stored.type, bytes.length, stored.bytes.length);
      bytes += stored.bytes;
      return large;
    }
    const copy: Members = {};
    for (const name of members) {
      const member = (value as Members)[name];
      setMember(copy, name, separate(member, sizeOf(member), allowance / members.length, depth + 1));
    }
    return copy;
  };
  const value = separate(record, size, MAX_VALUES_IN_BLOCK, 0);
  return { value, bytes };
}
