import type { Task } from "../../storage/task.ts";
import { listIn } from "../work/list-map.ts";
import { isPauseDue } from "../work/pacing.ts";
import { FieldPath } from "./field-path.ts";
import { MEMBER_COST, type Members, namesOf, setMember } from "./members.ts";

/**
 * Cuts records down to some dotted paths, nested as they are stored. It keeps both members that a path could choose,
 * and every array on its way, so `readField` finds the same in what is left.
 */
export class Projection {
  private readonly kept = new Set<string>();
  private readonly restsByName = new Map<string, string[]>();
  /** Made on first use, because a path may have more steps than any record has levels. */
  private readonly inner = new Map<string, Projection>();

  constructor(paths: Iterable<string>) {
    for (const field of paths) {
      const path = new FieldPath(field);
      const rest = path.inside(path.head);
      this.kept.add(path.whole);
      if (rest) listIn(this.restsByName, path.head).push(rest.whole);
    }
  }

  /** How much of a member stays: all, none, or what another projection leaves. */
  of(name: string): Projection | boolean {
    if (this.kept.has(name)) return true;
    const rests = this.restsByName.get(name);
    if (rests && !this.inner.has(name)) this.inner.set(name, new (this.constructor as typeof Projection)(rests));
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
    for (const name of namesOf(value)) {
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

/** The opposite: it keeps all but some dotted paths. */
export class Omission extends Projection {
  override of(name: string): Projection | boolean {
    const part = super.of(name);
    return typeof part === "boolean" ? !part : part;
  }
}
