// JSON.stringify keeps its output on the heap twice over, at up to two bytes a character and six characters for one,
// and nothing else runs meanwhile. So large values are written in pieces, into buffers.

import { runAtOnce, type Task } from "../../storage/task.ts";
import { type Json, JsonBytes } from "./json-bytes.ts";

/** Weights are roughly characters of JSON. */
const LARGE_WEIGHT = 1024 * 1024;
const PIECE_WEIGHT = 128 * 1024;
const VALUE_WEIGHT = 8;
/** Anything deeper counts as large, so that no value is weighed again for each of 256 levels above it. */
const MAX_WEIGHED_DEPTH = 16;

export function isLarge(value: unknown): boolean {
  return weigh(value, LARGE_WEIGHT, 0) > LARGE_WEIGHT;
}

export function encodeJson(value: unknown): Json {
  if (value instanceof JsonBytes) return value;
  if (!isLarge(value)) return JSON.stringify(value);
  const json = new JsonBytes();
  runAtOnce(writeInPieces(value, json));
  return json;
}

/** Writes what JSON.stringify would, and offers a pause after each piece. */
export function* writeInPieces(value: unknown, json: JsonBytes): Task<void> {
  if (typeof value === "string") yield* writeString(value, json);
  else if (Array.isArray(value)) yield* writeArray(value, json);
  else if (typeof value === "object" && value !== null) yield* writeObject(value as Record<string, unknown>, json);
  else json.write(JSON.stringify(value));
}

/** Stops counting once it is past `limit`. */
function weigh(value: unknown, limit: number, depth: number): number {
  if (typeof value === "string") return VALUE_WEIGHT + value.length;
  if (typeof value !== "object" || value === null) return VALUE_WEIGHT;
  if (depth === MAX_WEIGHED_DEPTH) return Number.POSITIVE_INFINITY;
  let weight = VALUE_WEIGHT;
  if (Array.isArray(value)) {
    for (let i = 0; i < value.length && weight <= limit; i++) weight += weigh(value[i], limit - weight, depth + 1);
    return weight;
  }
  for (const key in value) {
    weight += key.length + weigh((value as Record<string, unknown>)[key], limit - weight, depth + 1);
    if (weight > limit) break;
  }
  return weight;
}

function* writeString(text: string, json: JsonBytes): Task<void> {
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

function* writeArray(elements: unknown[], json: JsonBytes): Task<void> {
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

function* writeObject(members: Record<string, unknown>, json: JsonBytes): Task<void> {
  let separator = "";
  json.write("{");
  for (const key in members) {
    if (members[key] === undefined) continue;
    yield* writeString(key, json.append(separator));
    yield* writeInPieces(members[key], json.append(":"));
    separator = ",";
  }
  json.write("}");
}
