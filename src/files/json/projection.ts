import { OPEN_BRACE, OPEN_BRACKET, storedName, stringEnd, valueEnd } from "./json-text.ts";
import type { StoredRecord } from "./stored-record.ts";

/** Cuts records down to some dotted paths, nested as they are stored. It copies their bytes, and parses nothing. */
export class Projection {
  private readonly kept = new Set<string>();
  private readonly restsByName = new Map<string, string[]>();
  /** Made on first use, because a path may have more steps than any record has levels. */
  private readonly inner = new Map<string, Projection>();

  constructor(paths: Iterable<string>) {
    for (const path of paths) {
      // As in a `where`, a dot may also be part of a name.
      this.kept.add(storedName(path));
      const dot = path.indexOf(".");
      if (dot < 0) continue;
      const name = storedName(path.slice(0, dot));
      const rests = this.restsByName.get(name);
      if (rests) rests.push(path.slice(dot + 1));
      else this.restsByName.set(name, [path.slice(dot + 1)]);
    }
  }

  /** JSON, as a byte string. */
  of({ text, start, end }: StoredRecord): string {
    return this.project(text, start, end) || "{}";
  }

  /** "" if the value has none of the paths. */
  private project(text: string, start: number, end: number): string {
    const opening = text.charCodeAt(start);
    if (opening !== OPEN_BRACE && opening !== OPEN_BRACKET) return "";
    let parts = "";
    for (let at = start + 1; at < end - 1; ) {
      const valueStart = opening === OPEN_BRACE ? stringEnd(text, at) + 1 : at;
      const next = valueEnd(text, valueStart, end);
      const part = opening === OPEN_BRACE ? this.member(text, at, valueStart, next) : this.project(text, at, next);
      if (part !== "") parts += parts === "" ? part : `,${part}`;
      at = next + 1;
    }
    return parts && text[start] + parts + text[end - 1];
  }

  private member(text: string, start: number, valueStart: number, end: number): string {
    const name = text.slice(start, valueStart - 1);
    if (this.kept.has(name)) return text.slice(start, end);
    const rests = this.restsByName.get(name);
    if (!rests) return "";
    const inner = this.inner.get(name) ?? new Projection(rests);
    this.inner.set(name, inner);
    const value = inner.project(text, valueStart, end);
    return value && `${name}:${value}`;
  }
}
