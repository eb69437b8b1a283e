// Binary values, which JSON carries as `{"$bytes": BASE64}` or `{"$float32": BASE64}`.

import { isObject } from "../../files/values/members.ts";

const BINARY_TEXT = /^\{"\$(bytes|float32)":"[A-Za-z\d+/]*={0,2}"\}$/;

export interface BinarySize {
  unit: "byte" | "float";
  count: number;
}

/** Undefined for any other value. */
export function binarySizeOf(value: unknown): BinarySize | undefined {
  if (!isObject(value)) return undefined;
  const base64 = value.$bytes ?? value.$float32;
  if (typeof base64 !== "string" || Object.keys(value).length > 1) return undefined;
  const bytes = Buffer.from(base64, "base64");
  if (bytes.toString("base64") !== base64) return undefined;
  if ("$bytes" in value) return { unit: "byte", count: bytes.length };
  const count = bytes.length / Float32Array.BYTES_PER_ELEMENT;
  return Number.isInteger(count) ? { unit: "float", count } : undefined;
}

/** Whether a CSV cell is a binary value, as export writes one. */
export function isBinaryText(text: string): boolean {
  return BINARY_TEXT.test(text);
}
