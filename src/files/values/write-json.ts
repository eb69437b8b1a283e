// JSON.stringify keeps its output on the heap twice over, at up to two bytes a character and six characters for one,
// and nothing else runs meanwhile. So large values are written in pieces.

import type { Task } from "../../storage/task.ts";
import { isKnownToBeWide, type Members, namesOf } from "./members.ts";

/** Weights are roughly characters of JSON. */
const LARGE_WEIGHT = 1024 * 1024;
export const PIECE_WEIGHT = 128 * 1024;
const VALUE_WEIGHT = 8;
/** Anything deeper counts as large, so that no value is weighed again for each of 256 levels above it. */
const MAX_WEIGHED_DEPTH = 16;

export interface JsonSink {
  write(text: string): void;
}

/** Stands for a value as its JSON, and is written out as that. */
export class JsonText {
  constructor(readonly text: string) {}
}

export function isLarge(value: unknown, limit = LARGE_WEIGHT): boolean {
  return weigh(value, limit, 0) > limit;
}

/** In bytes. */
export function* jsonLengthOf(value: unknown): Task<number> {
  let length = 0;
  yield* writeInPieces(value, {
    write(text) {
      length += Buffer.byteLength(text);
    },
  });
  return length;
}

/** Writes what JSON.stringify would, and offers a pause after each piece. */
export function* writeInPieces(value: unknown, json: JsonSink): Task<void> {
  if (typeof value === "string") yield* writeString(value, json);
  else if (value instanceof JsonText) json.write(value.text);
  else if (Array.isArray(value)) yield* writeArray(value, json);
  else if (typeof value === "object" && value !== null) yield* writeObject(value as Members, json);
  else json.write(JSON.stringify(value));
}

/** Stops counting once it is past `limit`. */
function weigh(value: unknown, limit: number, depth: number): number {
  if (typeof value === "string") return VALUE_WEIGHT + value.length;
  if (typeof value !== "object" || value === null) return VALUE_WEIGHT;
  if (depth === MAX_WEIGHED_DEPTH) return Number.POSITIVE_INFINITY;
  let weight = VALUE_WEIGHT;
  if (Array.isArray(value)) {
    for (const element of value) {
      weight += typeof element === "number" ? VALUE_WEIGHT : weigh(element, limit - weight, depth + 1);
      if (weight > limit) break;
    }
    return weight;
  }
  if (value instanceof JsonText || isKnownToBeWide(value)) return Number.POSITIVE_INFINITY;
  for (const name in value) {
    weight += name.length + weigh((value as Members)[name], limit - weight, depth + 1);
    if (weight > limit) break;
  }
  return weight;
}

function* writeString(text: string, json: JsonSink): Task<void> {
  json.write('"');
  for (let start = 0, end = 0; start < text.length; start = end) {
    end = start + PIECE_WEIGHT;
    const splitsSurrogatePair = (text.codePointAt(end - 1) ?? 0) > 0xffff;
    if (splitsSurrogatePair) end++;
    json.write(JSON.stringify(text.slice(start, end)).slice(1, -1));
    yield;
  }
  json.write('"');
}

function* writeArray(elements: unknown[], json: JsonSink): Task<void> {
  json.write("[");
  for (let start = 0, end = 0; start < elements.length; start = end) {
    for (let room = PIECE_WEIGHT; end < elements.length; end++) {
      room -= weigh(elements[end], room, 0);
      if (room < 0) break;
    }
    if (start > 0) json.write(",");
    if (end > start) json.write(JSON.stringify(elements.slice(start, end)).slice(1, -1));
    else yield* writeInPieces(elements[end++], json);
    yield;
  }
  json.write("]");
}

function* writeObject(members: Members, json: JsonSink): Task<void> {
  let piece = "{";
  let separator = "";
  for (const name of namesOf(members)) {
    const member = members[name];
    if (member === undefined) continue;
    piece += separator;
    separator = ",";
    if (name.length + weigh(member, PIECE_WEIGHT, 0) <= PIECE_WEIGHT) {
      piece += `${JSON.stringify(name)}:${JSON.stringify(member)}`;
      if (piece.length < PIECE_WEIGHT / 2) continue;
      json.write(piece);
      yield;
    } else {
      json.write(piece);
      yield* writeString(name, json);
      json.write(":");
      yield* writeInPieces(member, json);
    }
    piece = "";
  }
  json.write(`${piece}}`);
}
