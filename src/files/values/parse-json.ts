// Parses stored JSON with pauses. JSON.stringify wrote it, so it has no white space.

import { limits } from "../../../protocol/limits.ts";
import type { Task } from "../../storage/task.ts";
import { spend } from "../work/pacing.ts";
import { decodeText } from "./byte-strings.ts";
import { addMember, type Members, newWideObject } from "./members.ts";
import { BACKSLASH, BRACE_BIT, CLOSE_BRACE, COMMA, OPEN_BRACE, QUOTE } from "./punctuation.ts";

/** Up to this size a value is parsed without a pause. */
const PARSED_AT_ONCE_BYTES = 64 * 1024;
const PARSE_COST_PER_BYTE = 0.25;

export function parseJsonAtOnce(bytes: string): unknown {
  spend(PARSE_COST_PER_BYTE * bytes.length);
  return JSON.parse(decodeText(bytes));
}

export function* parseJson(bytes: string): Task<unknown> {
  if (bytes.length <= PARSED_AT_ONCE_BYTES) return parseJsonAtOnce(bytes);
  const { value, end } = yield* parseInSteps(bytes, 0, bytes.length, 0);
  if (end !== bytes.length) throw new SyntaxError("Something follows the JSON value.");
  return value;
}

/** Just past the closing quote. */
function stringEnd(text: string, start: number): number {
  for (let quote = text.indexOf('"', start + 1); quote >= 0; quote = text.indexOf('"', quote + 1)) {
    let before = quote - 1;
    while (text.charCodeAt(before) === BACKSLASH) before--;
    if ((quote - before) % 2 === 1) return quote + 1;
  }
  return text.length;
}

/** Where the value, or the member, that starts here ends. It stops looking at `limit`. */
function valueEnd(text: string, start: number, limit: number): number {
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

interface Parsed {
  value: unknown;
  end: number;
}

/** Pauses between pieces of a large array or object. */
function* parseInSteps(text: string, start: number, limit: number, depth: number): Task<Parsed> {
  const opening = text[start];
  if (opening !== "[" && opening !== "{") {
    const end = valueEnd(text, start, limit);
    return { value: parseJsonAtOnce(text.slice(start, end)), end };
  }
  if (depth > limits.jsonNesting) throw new SyntaxError("The JSON nests too deeply.");
  const isArray = opening === "[";
  const closing = isArray ? "]" : "}";
  const elements: unknown[] = [];
  const members = newWideObject();
  if (text[start + 1] === closing) return { value: isArray ? elements : members, end: start + 2 };
  let at = start;
  do {
    const first = at + 1;
    at = endOfSmallChildren(text, first, limit);
    let piece: unknown;
    if (at > first) {
      piece = parseJsonAtOnce(opening + text.slice(first, at) + closing);
    } else {
      const valueStart = isArray ? first : stringEnd(text, first) + 1;
      const [name] = isArray ? [] : Object.keys(JSON.parse(`{${decodeText(text.slice(first, valueStart))}0}`));
      const child = yield* parseInSteps(text, valueStart, limit, depth + 1);
      piece = isArray ? [child.value] : { [name]: child.value };
      at = child.end;
    }
    if (isArray) for (const element of piece as unknown[]) elements.push(element);
    else for (const name in piece as Members) addMember(members, name, (piece as Members)[name]);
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
