import { type FieldPath, fieldValueIn } from "../values/field-path.ts";
import type { Members } from "../values/projection.ts";

export function isObject(value: unknown): value is Members {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** The member of this object that the path ends at, or goes on in. */
export function memberOn(path: FieldPath, holder: Members): string | undefined {
  return path.memberIn((name) => Object.hasOwn(holder, name));
}

/** As `fieldValueIn`, but an array at the end of the path stays as it is written. */
export function storedValueAt(holder: unknown, path: FieldPath | undefined): unknown {
  if (!path) return holder;
  if (!isObject(holder)) return fieldValueIn(holder, path);
  const member = memberOn(path, holder);
  return member === undefined ? undefined : storedValueAt(holder[member], path.inside(member));
}
