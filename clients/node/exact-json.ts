// JSON.stringify turns NaN into null, a Map into {} and undefined into nothing. These checks refuse instead.

import { limits } from "../../protocol/limits.ts";
import { encodeBinary, isBinary } from "./binary.ts";
import { invalidParameter, SectordError } from "./errors.ts";

/** Leaves room for a batch and a list around a record. The daemon holds records to the exact limit. */
const MAX_DEPTH = limits.jsonNesting + 8;

interface Flaw {
  found: string;
  path: string;
  remedy?: string;
}

interface Walk {
  parameter: string;
  holdsBinary: boolean;
  hasMetBinary: boolean;
}

/** In these, an undefined member reads back as undefined. Elsewhere, dropping one could widen a `where`. */
const RECORD_PARAMETERS = ["record", "records", "expect"];
/** These take a typed array whether or not the file's records do. */
const VECTOR_PARAMETERS = ["vector", "similar"];

/** An undefined parameter counts as omitted. `holdsBinary` allows typed arrays anywhere. */
export function exactJson(params: object, holdsBinary = false): string {
  const walk: Walk = { parameter: "", holdsBinary, hasMetBinary: false };
  for (const name in params) {
    const value = (params as Record<string, unknown>)[name];
    walk.parameter = name;
    const flaw = value === undefined ? undefined : findFlaw(value, 0, walk);
    if (!flaw) continue;
    const { path, found, remedy = "Convert it first" } = flaw;
    throw invalidParameter(name + path, `is ${found}, which JSON cannot hold. ${remedy}`);
  }
  return JSON.stringify(walk.hasMetBinary ? encodeBinary(params) : params);
}

function findFlaw(value: unknown, depth: number, walk: Walk): Flaw | undefined {
  if (typeof value === "string" || typeof value === "boolean" || value === null) return undefined;
  if (typeof value === "number") return Number.isFinite(value) ? undefined : { found: String(value), path: "" };
  if (typeof value !== "object") return { found: value === undefined ? "undefined" : `a ${typeof value}`, path: "" };
  if (depth > MAX_DEPTH) {
    const message = `A value contains itself, or is over the JSON nesting limit of ${limits.jsonNesting}. Flatten it.`;
    throw new SectordError("LimitExceeded", message, { limit: "nesting" });
  }
  return Array.isArray(value) ? findFlawInArray(value, depth + 1, walk) : findFlawInObject(value, depth + 1, walk);
}

function findFlawInArray(elements: unknown[], depth: number, walk: Walk): Flaw | undefined {
  for (let position = 0; position < elements.length; position++) {
    const flaw = findFlaw(elements[position], depth, walk);
    if (flaw) return { ...flaw, path: `[${position}]${flaw.path}` };
  }
  return undefined;
}

function findFlawInObject(object: object, depth: number, walk: Walk): Flaw | undefined {
  const prototype = Object.getPrototypeOf(object);
  // A plain object from another realm has another Object.prototype.
  if (prototype !== Object.prototype && prototype !== null && Object.getPrototypeOf(prototype) !== null) {
    const flaw = { found: `an instance of ${prototype.constructor?.name}`, path: "" };
    if (!isBinary(object)) {
      return ArrayBuffer.isView(object) ? { ...flaw, remedy: "Convert it to a Float32Array or a Uint8Array" } : flaw;
    }
    walk.hasMetBinary = true;
    if (walk.holdsBinary || VECTOR_PARAMETERS.includes(walk.parameter)) return undefined;
    return { ...flaw, remedy: "A file from define(), or one opened with binary: true, takes it in its records" };
  }
  for (const name in object) {
    const member = (object as Record<string, unknown>)[name];
    if (member === undefined && RECORD_PARAMETERS.includes(walk.parameter)) continue;
    const flaw = findFlaw(member, depth, walk);
    if (flaw) return { ...flaw, path: `.${name}${flaw.path}` };
  }
  return undefined;
}
