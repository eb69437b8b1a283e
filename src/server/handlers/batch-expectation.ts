import { ProtocolError, quoted } from "../../../protocol/errors.ts";
import type { Members } from "../../files/values/members.ts";
import { encodeJson } from "../wire/encode.ts";
import { byteLengthOf, type Json } from "../wire/json-bytes.ts";
import { valueOfResult } from "../wire/result.ts";

const QUOTED_LENGTH = 200;

export function checkExpectation(method: string, { file }: Members, result: Json, expect: unknown): void {
  if (isExpected(result, expect)) return;
  const call = typeof file === "string" ? `${method} on "${file}"` : method;
  const message = `${call} answered ${startOf(result)}, not ${quoted(expect, QUOTED_LENGTH)}. Nothing was changed.`;
  throw new ProtocolError("ExpectationFailed", message, typeof file === "string" ? { file } : {});
}

/** Equal values are equally long, so no more is parsed than the caller has sent. */
function isExpected(result: Json, expect: unknown): boolean {
  if (byteLengthOf(result) !== byteLengthOf(encodeJson(expect))) return false;
  return isSameJson(typeof result === "string" ? JSON.parse(result) : valueOfResult(result), expect);
}

function startOf(json: Json): string {
  const text = typeof json === "string" ? json : json.toBuffer().toString("utf8", 0, 4 * QUOTED_LENGTH);
  return text.length <= QUOTED_LENGTH ? text : `${text.slice(0, QUOTED_LENGTH).toWellFormed()}…`;
}

function isSameJson(left: unknown, right: unknown): boolean {
  if (typeof left !== "object" || typeof right !== "object" || left === null || right === null) return left === right;
  const members = Object.entries(left);
  if (Array.isArray(left) !== Array.isArray(right) || members.length !== Object.keys(right).length) return false;
  return members.every(([key, value]) => Object.hasOwn(right, key) && isSameJson(value, Reflect.get(right, key)));
}
