import { invalidParameter, ProtocolError } from "../../../protocol/errors.ts";
import { limits, MEBIBYTE } from "../../../protocol/limits.ts";
import type { Task } from "../../storage/task.ts";
import {
  MAX_JSON_BYTES_PER_SIZE,
  MAX_SMALL_BYTES,
  separateLargeValues,
  sizeInSteps,
  sizeOf,
} from "../columns/large-values.ts";
import { MAX_BLOCK_BYTES } from "../columns/record-block.ts";
import type { RecordSettings } from "../schema/settings.ts";
import { decodeBase64 } from "../values/base64.ts";
import { jsonLengthOf } from "../values/write-json.ts";
import type { EncodedRecord } from "./record-store.ts";

type Encoding = RecordSettings["encoding"];

/** No character takes more than three bytes for each of its UTF-16 units, so this much text needs no chunks. */
const SHORT_TEXT_LENGTH = 1300;

/** `field` is the parameter that the record came in. */
export function encodeRecord(
  record: unknown,
  encoding: Encoding,
  file: string,
  field: string,
): EncodedRecord | Task<EncodedRecord> {
  if (encoding === "json") return encodeJson(record, file, field);
  const bytes = encodeString(record, encoding, file, field);
  checkLength(bytes.length, file);
  return { length: bytes.length, bytes };
}

function encodeString(record: unknown, encoding: Encoding, file: string, field: string): Buffer | string {
  const isText = encoding === "text";
  if (isText && typeof record === "string" && record.isWellFormed()) {
    return record.length <= SHORT_TEXT_LENGTH ? record : Buffer.from(record);
  }
  const bytes = !isText && typeof record === "string" && decodeBase64(record);
  if (bytes) return bytes;
  const expected = isText ? "a string without a lone surrogate" : "padded base64";
  throw invalidParameter(field, `must be ${expected}, because "${file}" holds ${encoding}`);
}

function encodeJson(record: unknown, file: string, field: string): EncodedRecord | Task<EncodedRecord> {
  if (record === null) throw invalidParameter(field, "must not be null, which stands for a missing record");
  const length = sizeOf(record, MAX_BLOCK_BYTES);
  return length <= MAX_SMALL_BYTES ? { length, value: record, bytes: "" } : encodeLargeJson(record, length, file);
}

function* encodeLargeJson(record: unknown, leastSize: number, file: string): Task<EncodedRecord> {
  let size = leastSize;
  if (size > MAX_BLOCK_BYTES) {
    // Measuring may have meant listing a wide object from a request.
    yield;
    size = yield* sizeInSteps(record);
  }
  if (size === Number.POSITIVE_INFINITY) {
    const message = `A record for "${file}" is over the JSON nesting limit of ${limits.jsonNesting}. Flatten it.`;
    throw new ProtocolError("LimitExceeded", message, { file, limit: "nesting" });
  }
  if (MAX_JSON_BYTES_PER_SIZE * size > limits.recordBytes) checkLength(yield* jsonLengthOf(record), file);
  const { value, bytes } = yield* separateLargeValues(record);
  return { length: bytes === "" ? size : sizeOf(value), value, bytes: bytes && Buffer.from(bytes, "latin1") };
}

function checkLength(length: number, file: string): void {
  if (length <= limits.recordBytes) return;
  const limit = `${limits.recordBytes / MEBIBYTE} MiB`;
  const message = `A record of ${length} bytes for "${file}" is over the record limit of ${limit}. Split it up.`;
  throw new ProtocolError("LimitExceeded", message, { file, limit: "record" });
}
