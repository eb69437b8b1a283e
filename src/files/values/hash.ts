import { spend } from "../work/pacing.ts";
import { type Members, namesOf } from "./members.ts";

/** It looks at so many values at most, and a record's strings are bounded too, so it needs no pause. */
const MAX_VALUES = 65_536;
const CHARACTERS_PER_UNIT_OF_COST = 4;
const PRIME = 0x01000193;
/** A string starts with its length, which none of these is. */
const [NOTHING, FALSE, TRUE, NUMBER, ARRAY, OBJECT, END] = [-1, -2, -3, -4, -5, -6, -7];

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);
let valuesLeft = 0;

/** A small integer that values share if they read back alike, and otherwise seldom do. */
export function hashOfValue(value: unknown): number {
  valuesLeft = MAX_VALUES;
  const hash = mixValue(0, value);
  spend(MAX_VALUES - valuesLeft);
  return hash >> 1;
}

function mix(hash: number, part: number): number {
  const product = Math.imul(hash ^ part, PRIME);
  return product ^ (product >>> 15);
}

function mixText(start: number, text: string): number {
  let hash = mix(start, text.length);
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), PRIME);
  spend(text.length / CHARACTERS_PER_UNIT_OF_COST);
  return hash;
}

function mixValue(start: number, value: unknown): number {
  valuesLeft--;
  if (typeof value === "string") return mixText(start, value);
  if (typeof value === "number") {
    // Adding 0 turns -0 into 0.
    double[0] = value + 0;
    return mix(mix(mix(start, NUMBER), halves[0]), halves[1]);
  }
  if (typeof value !== "object" || value === null) return mix(start, value ? TRUE : value === false ? FALSE : NOTHING);
  let hash = mix(start, Array.isArray(value) ? ARRAY : OBJECT);
  if (Array.isArray(value)) {
    for (let at = 0; at < value.length && valuesLeft > 0; at++) hash = mixValue(hash, value[at]);
    return mix(hash, END);
  }
  for (const name of namesOf(value)) {
    if (valuesLeft <= 0) break;
    hash = mixValue(mixText(hash, name), (value as Members)[name]);
  }
  return mix(hash, END);
}
