import type { Task } from "../../storage/task.ts";
import { isPauseDue } from "../work/pacing.ts";

const MEMBER_COST = 4;

export type Members = Record<string, unknown>;

/** As `holder[name] = value`, but `__proto__` is an ordinary name. */
export function setMember(holder: Members, name: string, value: unknown): void {
  if (name !== "__proto__") holder[name] = value;
  else Object.defineProperty(holder, name, { value, enumerable: true, writable: true, configurable: true });
}

/** Cuts records down to some dotted paths, nested as they are stored. */
export class Projection {
  private readonly kept = new Set<string>();
  private readonly restsByName = new Map<string, string[]>();
  /** Made on first use, because a path may have more steps than any record has levels. */
  private readonly inner = new Map<string, Projection>();

  constructor(paths: Iterable<string>) {
    for (const path of paths) {
      // As in a `where`, a dot may also be part of a name.
      this.kept.add(path);
      const dot = path.indexOf(".");
      if (dot < 0) continue;
      const rests = this.restsByName.get(path.slice(0, dot));
      if (rests) rests.push(path.slice(dot + 1));
      else this.restsByName.set(path.slice(0, dot), [path.slice(dot + 1)]);
    }
  }

  /** How much of a member stays: all, none, or what another projection leaves. */
  of(name: string): Projection | boolean {
    if (this.kept.has(name)) return true;
    const rests = this.restsByName.get(name);
    if (rests && !this.inner.has(name)) this.inner.set(name, new Projection(rests));
    return this.inner.get(name) ?? false;
  }

  /** Undefined if the value has none of the paths. */
  *apply(value: unknown): Task<unknown> {
    if (typeof value !== "object" || value === null) return undefined;
    if (Array.isArray(value)) {
      const elements: unknown[] = [];
      for (const element of value) {
        const rest = yield* this.apply(element);
        if (rest !== undefined) elements.push(rest);
        if (isPauseDue(MEMBER_COST)) yield;
      }
      return elements.length > 0 ? elements : undefined;
    }
    let members: Members | undefined;
    for (const name in value) {
      const part = this.of(name);
      const member = (value as Members)[name];
      const rest = part === true ? member : part ? yield* part.apply(member) : undefined;
      if (rest !== undefined) {
        members ??= {};
        setMember(members, name, rest);
      }
      if (isPauseDue(MEMBER_COST)) yield;
    }
    return members;
  }
}
