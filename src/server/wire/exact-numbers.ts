// JSON.parse rounds every number to a double, and Node 20 does not show a reviver the digits. They matter in two
// places, records and request ids, so a message that may have lost some there is read a second time.

import type { Members } from "../../files/values/members.ts";
import {
  BACKSLASH,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COMMA,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
} from "../../files/values/punctuation.ts";
import { numericId } from "./request-id.ts";

/** Every integer of up to 15 digits is a double. */
const LONG_DIGITS = 16;
const UNUSUAL_ID = /"id"\s*:\s*(?:-0|-?\d+[.eE])/;
/** How most clients begin. It spares a long message the search for its id. */
const USUAL_START = /^\{(?:"jsonrpc": ?"2\.0", ?)?"id": ?\d+,/;
const INTEGER = /^-?\d+$/;
/** The parameters that hold records, or parts of them. */
const RECORD_PARAMETERS = new Set<unknown>(["record", "records", "set", "add"]);

const MINUS = 0x2d;
const NUMBER_BYTES = new Set(Buffer.from("0123456789+-.eE"));

/** Stands in a record for an integer that would read back with other digits. No JSON parses to it. */
export const ROUNDED_INTEGER = Number.NaN;

type Role = "requests" | "request" | "params" | "record" | "other";

/** An array or object that the reading is inside. */
interface Level {
  /** Undefined in the value of a member that a later one of the same name has replaced. */
  parsed: Members | undefined;
  role: Role;
  /** In an array, the element's position. In an object, -1. */
  position: number;
  /** In an object, where the member's name lies. It starts at -1 until that is read. */
  nameStart: number;
  nameEnd: number;
}

/** Puts `ROUNDED_INTEGER` and `SpelledId` into `message`, which was parsed from `text`, the text of `frame`. */
export function markInexactNumbers(message: unknown, frame: Buffer, text: string): void {
  if (typeof message !== "object" || message === null) return;
  if (hasRoundedInteger(frame) || (!USUAL_START.test(text) && UNUSUAL_ID.test(text))) reread(message as Members, frame);
}

function isDigit(byte: number): boolean {
  return byte >= 0x30 && byte <= 0x39;
}

function isRounded(literal: string): boolean {
  return literal.length >= LONG_DIGITS && INTEGER.test(literal) && String(Number(literal)) !== literal;
}

/** It may be wrong in saying yes, as for digits in a string. A long run must cover one byte in every 16. */
function hasRoundedInteger(frame: Buffer): boolean {
  for (let at = LONG_DIGITS - 1; at < frame.length; at += LONG_DIGITS) {
    if (!isDigit(frame[at])) continue;
    let start = at;
    while (start > 0 && isDigit(frame[start - 1])) start--;
    while (at < frame.length && isDigit(frame[at])) at++;
    if (at - start < LONG_DIGITS) continue;
    const mayStartNumber = /[-:,[\s]/.test(String.fromCharCode(frame[start - 1]));
    if (mayStartNumber && isRounded(frame.toString("latin1", start, at))) return true;
  }
  return false;
}

function reread(message: Members, json: Buffer): void {
  const outer: Level[] = [];
  let at = json.findIndex((byte) => byte === OPEN_BRACE || byte === OPEN_BRACKET);
  let level: Level | undefined = enter(message, Array.isArray(message) ? "requests" : "request", json[at++]);
  while (level) {
    const start = at;
    const byte = json[at++];
    if (byte === QUOTE) {
      while (json[at] !== QUOTE) at += json[at] === BACKSLASH ? 2 : 1;
      at++;
      if (level.nameStart < 0) [level.nameStart, level.nameEnd] = [start, at];
    } else if (byte === COMMA) {
      level.nameStart = -1;
      if (level.position >= 0) level.position++;
    } else if (byte === OPEN_BRACE || byte === OPEN_BRACKET) {
      const key = keyAt(level, json);
      outer.push(level);
      level = enter(ownMember(level, key), roleOf(level.role, key), byte);
    } else if (byte === CLOSE_BRACE || byte === CLOSE_BRACKET) {
      level = outer.pop();
    } else if (byte === MINUS || isDigit(byte)) {
      while (NUMBER_BYTES.has(json[at])) at++;
      const mayMatter = level.role === "record" ? at - start >= LONG_DIGITS : level.role !== "other";
      if (mayMatter) mark(level, keyAt(level, json), json.toString("latin1", start, at));
    }
  }
}

function enter(value: unknown, role: Role, opening: number): Level {
  const parsed = typeof value === "object" && value !== null ? (value as Members) : undefined;
  return { parsed, role, position: opening === OPEN_BRACKET ? 0 : -1, nameStart: -1, nameEnd: -1 };
}

function keyAt({ position, nameStart, nameEnd }: Level, json: Buffer): string | number {
  return position >= 0 ? position : JSON.parse(json.toString("utf8", nameStart, nameEnd));
}

function ownMember({ parsed }: Level, key: string | number): unknown {
  return parsed && Object.hasOwn(parsed, key) ? parsed[key] : undefined;
}

function roleOf(parent: Role, key: string | number): Role {
  if (parent === "record") return "record";
  if (parent === "requests") return "request";
  if (parent === "request") return key === "params" ? "params" : "other";
  if (parent === "params" && RECORD_PARAMETERS.has(key)) return "record";
  return parent === "params" && key === "calls" ? "requests" : "other";
}

function mark(level: Level, key: string | number, literal: string): void {
  const { parsed, role } = level;
  if (!parsed || ownMember(level, key) !== Number(literal)) return;
  if (roleOf(role, key) !== "record") {
    // Among the parameters, it is the id that a cancellation names.
    if (key === "id") parsed.id = numericId(literal);
  } else if (isRounded(literal)) {
    parsed[key] = ROUNDED_INTEGER;
  }
}
