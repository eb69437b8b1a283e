import { spend } from "../work/pacing.ts";
import { type Members, namesOf } from "./members.ts";

/** It looks at so many characters and values at most, so it needs no pause. */
const MAX_STEPS = 65_536;
const STEPS_PER_UNIT_OF_COST = 4;
const PRIME = 0x01000193;

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);
let stepsLeft = 0;

/** A small integer that values share if they read back alike, and otherwise seldom do. */
export function hashOfValue(value: unknown): number {
  stepsLeft = MAX_STEPS;
  const hash = mixValue(0, value);
  spend((MAX_STEPS - stepsLeft) / STEPS_PER_UNIT_OF_COST);
  return hash >> 1;
}

function mix(hash: number, part: number): number {
  const product = Math.imul(hash ^ part, PRIME);
  return product ^ (product >>> 15);
}

function mixText(start: number, text: string): number {
  let hash = mix(start, text.length);
  const length = Math.min(text.length, stepsLeft);
  for (let at = 0; at < length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), PRIME);
  stepsLeft -= length + 1;
  return hash;
}

function mixValue(start: number, value: unknown): number {
  if (typeof value === "string") return mixText(start, value);
  stepsLeft--;
  if (typeof value === "number") {
    // Adding 0 turns -0 into 0.
    double[0] = value + 0;
    return mix(mix(start, halves[0]), halves[1]);
  }
  if (typeof value !== "object" || value === null) return mixText(start, String(value));
  let hash = start;
  if (Array.isArray(value)) {
    for (let at = 0; at < value.length && stepsLeft > 0; at++) hash = mixValue(hash, value[at]);
    return mix(hash, value.length);
  }
  for (const name of namesOf(value)) {
    if (stepsLeft <= 0) break;
    hash = mixValue(mixText(hash, name), (value as Members)[name]);
  }
  return mix(hash, -1);
}
