import type { Task } from "../../../storage/task.ts";
import { costOfLength, isPauseDue } from "../../work/pacing.ts";
import { storedName, stringEnd, valueEnd } from "./json-text.ts";
import { COMMA, OPEN_BRACE, OPEN_BRACKET } from "./punctuation.ts";

const MEMBER_COST = 4;

/** What is left of a value, and where the value ends. */
interface Projected {
  /** JSON as a byte string, or "" if the value has none of the paths. */
  json: string;
  end: number;
}

/** Cuts JSON down to some dotted paths, nested as they are stored. It copies bytes in one pass, and parses nothing. */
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

  *project(text: string, start: number, limit: number): Task<Projected> {
    const opening = text.charCodeAt(start);
    if (opening !== OPEN_BRACE && opening !== OPEN_BRACKET) return { json: "", end: valueEnd(text, start, limit) };
    const isObject = opening === OPEN_BRACE;
    if (isObject && text[start + 1] === "}") return { json: "", end: start + 2 };
    let parts = "";
    let end = start;
    do {
      const at = end + 1;
      const valueStart = isObject ? stringEnd(text, at) + 1 : at;
      const name = isObject ? text.slice(at, valueStart - 1) : "";
      const isKept = isObject && this.kept.has(name);
      const inner = isKept ? undefined : isObject ? this.innerFor(name) : this;
      const cut = inner && (yield* inner.project(text, valueStart, limit));
      end = cut ? cut.end : valueEnd(text, valueStart, limit);
      const part = isKept ? text.slice(at, end) : cut?.json && text.slice(at, valueStart) + cut.json;
      if (part) parts += parts === "" ? part : `,${part}`;
      if (isPauseDue(MEMBER_COST + (cut ? 0 : costOfLength(end - at)))) yield;
    } while (end < limit && text.charCodeAt(end) === COMMA);
    return { json: parts && text[start] + parts + text[end], end: end + 1 };
  }

  private innerFor(name: string): Projection | undefined {
    const rests = this.restsByName.get(name);
    if (rests && !this.inner.has(name)) this.inner.set(name, new Projection(rests));
    return rests && this.inner.get(name);
  }
}
