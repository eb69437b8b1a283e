// Reads stored JSON where it lies, as a byte string. JSON.stringify wrote it, so it has no white space,
// no name twice in an object, and one spelling for each name.

import type { Task } from "../../../storage/task.ts";
import { decodeText, encodeText } from "../../values/byte-strings.ts";
import { BACKSLASH, BRACE_BIT, CLOSE_BRACE, COMMA, OPEN_BRACE, QUOTE } from "./punctuation.ts";

/** Up to this size a value is parsed without a pause. */
export const PARSED_AT_ONCE_BYTES = 64 * 1024;

/** A member's name as it is stored, with its quotes. */
export function storedName(name: string): string {
  return encodeText(JSON.stringify(name));
}

/** Just past the closing quote. */
export function stringEnd(text: string, start: number): number {
  for (let quote = text.indexOf('"', start + 1); quote >= 0; quote = text.indexOf('"', quote + 1)) {
    let before = quote - 1;
    while (text.charCodeAt(before) === BACKSLASH) before--;
    if ((quote - before) % 2 === 1) return quote + 1;
  }
  return text.length;
}

/** Where the value, or the member, that starts here ends. It stops looking at `limit`. */
export function valueEnd(text: string, start: number, limit: number): number {
  let depth = 0;
  let at = start;
  while (at < limit) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) {
      at = stringEnd(text, at);
      continue;
    }
    if (depth === 0 && (code === COMMA || (code | BRACE_BIT) === CLOSE_BRACE)) break;
    if ((code | BRACE_BIT) === OPEN_BRACE) depth++;
    else if ((code | BRACE_BIT) === CLOSE_BRACE) depth--;
    at++;
  }
  return at;
}

export function parseText(text: string, start: number, end: number): unknown {
  return JSON.parse(decodeText(text.slice(start, end)));
}

export interface Parsed {
  value: unknown;
  end: number;
}

/** As `parseText`, but it pauses between pieces of a large array or object. Unless `keeps`, those come out empty. */
export function* parseInSteps(text: string, start: number, limit: number, keeps: boolean): Task<Parsed> {
  const opening = text[start];
  if (opening !== "[" && opening !== "{") {
    const end = valueEnd(text, start, limit);
    return { value: parseText(text, start, end), end };
  }
  const isArray = opening === "[";
  const closing = isArray ? "]" : "}";
  const elements: unknown[] = [];
  // Without a prototype, `__proto__` is an ordinary name.
  const members: Record<string, unknown> = Object.create(null);
  if (text[start + 1] === closing) return { value: isArray ? elements : members, end: start + 2 };
  let at = start;
  do {
    const first = at + 1;
    at = endOfSmallChildren(text, first, limit);
    let piece: unknown;
    if (at > first) {
      piece = JSON.parse(opening + decodeText(text.slice(first, at)) + closing);
    } else {
      const valueStart = isArray ? first : stringEnd(text, first) + 1;
      const [name] = isArray ? [] : Object.keys(JSON.parse(`{${decodeText(text.slice(first, valueStart))}0}`));
      const child = yield* parseInSteps(text, valueStart, limit, keeps);
      piece = isArray ? [child.value] : { [name]: child.value };
      at = child.end;
    }
    if (keeps && isArray) for (const element of piece as unknown[]) elements.push(element);
    else if (keeps) Object.assign(members, piece);
    yield;
  } while (text.charCodeAt(at) === COMMA);
  if (text[at] !== closing) throw new SyntaxError("An array or object does not end.");
  return { value: isArray ? elements : members, end: at + 1 };
}

/** Where the last of the next elements or members ends that can be parsed together, or `first` if the next is large. */
function endOfSmallChildren(text: string, first: number, limit: number): number {
  const sightLimit = Math.min(limit, first + PARSED_AT_ONCE_BYTES);
  let end = first;
  for (let at = valueEnd(text, first, sightLimit); at < sightLimit; at = valueEnd(text, at + 1, sightLimit)) {
    end = at;
    if (text.charCodeAt(at) !== COMMA) break;
  }
  return end;
}
