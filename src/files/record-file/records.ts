import { invalidParameter, ProtocolError } from "../../../protocol/errors.ts";
import { limits, MEBIBYTE } from "../../../protocol/limits.ts";
import type { Span } from "../../btree/cell.ts";
import type { RecordSettings } from "../schema/settings.ts";
import { decodeBase64 } from "../values/base64.ts";

type Encoding = RecordSettings["encoding"];

/** A record's bytes. Short text stays a string, to be written straight into its cell. */
export type EncodedRecord = Buffer | string;

/** No character takes more than three bytes for each of its UTF-16 units, so this much text needs no chunks. */
const SHORT_TEXT_LENGTH = 1300;

/** What stands for a record from the wire. `field` is the parameter it came in. */
export function encodeRecord(record: unknown, encoding: Encoding, file: string, field: string): EncodedRecord {
  const encoded = encoding === "json" ? encodeJson(record, file, field) : encodeString(record, encoding, file, field);
  if (typeof encoded === "string" && encoded.length <= SHORT_TEXT_LENGTH) return encoded;
  const bytes = typeof encoded === "string" ? Buffer.from(encoded) : encoded;
  if (bytes.length > limits.recordBytes) {
    const limit = `${limits.recordBytes / MEBIBYTE} MiB`;
    const message = `A record of ${bytes.length} bytes for "${file}" is over the record limit of ${limit}. Split it up.`;
    throw new ProtocolError("LimitExceeded", message, { file, limit: "record" });
  }
  return bytes;
}

export function decodeRecord({ bytes, start, end }: Span, encoding: Encoding): unknown {
  if (encoding === "bytes") return bytes.toString("base64", start, end);
  const text = bytes.toString("utf8", start, end);
  return encoding === "json" ? JSON.parse(text) : text;
}

function encodeString(record: unknown, encoding: Encoding, file: string, field: string): EncodedRecord {
  const isText = encoding === "text";
  if (isText && typeof record === "string" && record.isWellFormed()) return record;
  const bytes = !isText && typeof record === "string" && decodeBase64(record);
  if (bytes) return bytes;
  const expected = isText ? "a string without a lone surrogate" : "padded base64";
  throw invalidParameter(field, `must be ${expected}, because "${file}" holds ${encoding}`);
}

function encodeJson(record: unknown, file: string, field: string): string {
  if (record === null) throw invalidParameter(field, "must not be null, which stands for a missing record");
  const text = JSON.stringify(record);
  if (text.length > 2 * limits.jsonNesting && nestsDeeperThan(record, limits.jsonNesting)) {
    const message = `A record for "${file}" is over the JSON nesting limit of ${limits.jsonNesting}. Flatten it.`;
    throw new ProtocolError("LimitExceeded", message, { file, limit: "nesting" });
  }
  return text;
}

function nestsDeeperThan(value: unknown, depth: number): boolean {
  if (typeof value !== "object" || value === null) return false;
  const members = Array.isArray(value) ? value : Object.values(value);
  return depth === 0 || members.some((member) => nestsDeeperThan(member, depth - 1));
}
