// The members of a record's objects. V8 cannot pause while it lists an object's names, and takes half a second for a
// million. So the names of a wide object are noted as it is built, and whatever goes through a record asks for them here.

import type { Task } from "../../storage/task.ts";
import { isPauseDue } from "../work/pacing.ts";

export type Members = Record<string, unknown>;

export const MEMBER_COST = 4;
/** V8 lists so many names in a few milliseconds. */
const MAX_UNNOTED_NAMES = 10_000;
const DIGITS = /^(?:0|[1-9]\d{0,9})$/;
const MAX_ARRAY_INDEX = 2 ** 32 - 2;

/** Every name that one object has had, in JavaScript's order: array indexes ascending, then the rest as they came. */
class NameList {
  private indexes: number[] = [];
  private areIndexesSorted = true;
  private readonly others: string[] = [];

  get length(): number {
    return this.indexes.length + this.others.length;
  }

  add(name: string): void {
    const index = DIGITS.test(name) ? Number(name) : Number.POSITIVE_INFINITY;
    if (index > MAX_ARRAY_INDEX) {
      this.others.push(name);
      return;
    }
    if (index < (this.indexes.at(-1) ?? 0)) this.areIndexesSorted = false;
    this.indexes.push(index);
  }

  *presentIn(holder: object): Iterable<string> {
    if (!this.areIndexesSorted) this.indexes = Array.from(new Uint32Array(this.indexes).sort());
    this.areIndexesSorted = true;
    for (const index of this.indexes) if (Object.hasOwn(holder, index)) yield String(index);
    for (const name of this.others) if (Object.hasOwn(holder, name)) yield name;
  }
}

const notedNames = new WeakMap<object, NameList>();

export function isObject(value: unknown): value is Members {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** An object that may grow wide. It takes its members through `addMember`, and none that was deleted from it. */
export function newWideObject(): Members {
  const holder: Members = Object.create(null);
  notedNames.set(holder, new NameList());
  return holder;
}

/** For the quickest loop, `for … in`, which must keep away from such an object. */
export function isKnownToBeWide(holder: object): boolean {
  return (notedNames.get(holder)?.length ?? 0) > MAX_UNNOTED_NAMES;
}

/** As `Object.keys`, but V8 is asked for those of a wide object once at most. */
export function namesOf(holder: object): Iterable<string> {
  const noted = notedNames.get(holder);
  if (noted) return noted.presentIn(holder);
  const names = Object.keys(holder);
  if (names.length > MAX_UNNOTED_NAMES) {
    const list = new NameList();
    for (const name of names) list.add(name);
    notedNames.set(holder, list);
  }
  return names;
}

/** Undefined if it has more than `limit`. */
export function fewNamesOf(holder: object, limit: number): string[] | undefined {
  const names = namesOf(holder);
  if (Array.isArray(names)) return names.length <= limit ? names : undefined;
  const few: string[] = [];
  for (const name of names) if (few.push(name) > limit) return undefined;
  return few;
}

/** As `holder[name] = value`, but `__proto__` is an ordinary name. */
export function setMember(holder: Members, name: string, value: unknown): void {
  if (name !== "__proto__") holder[name] = value;
  else Object.defineProperty(holder, name, { value, enumerable: true, writable: true, configurable: true });
}

/** As `setMember`, for an object that may be wide. */
export function addMember(holder: Members, name: string, value: unknown): void {
  if (!Object.hasOwn(holder, name)) notedNames.get(holder)?.add(name);
  setMember(holder, name, value);
}

/** A new object with the members of all. A name keeps its first place, and takes its last value. */
export function merged(parts: readonly Members[]): Members | Task<Members> {
  if (parts.length > 2 || parts.some((part) => !fewNamesOf(part, MAX_UNNOTED_NAMES))) return mergedInSteps(parts);
  return parts.length === 1 ? { ...parts[0] } : { ...parts[0], ...parts[1] };
}

function* mergedInSteps(parts: readonly Members[]): Task<Members> {
  const all = newWideObject();
  for (const part of parts) {
    for (const name of namesOf(part)) {
      addMember(all, name, part[name]);
      if (isPauseDue(MEMBER_COST)) yield;
    }
  }
  return all;
}
