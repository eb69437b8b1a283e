// Between JavaScript's Uint8Array and bigint, and the wire's base64 and decimal strings.

import { bufferOf, isBytes } from "./binary.ts";
import { invalidParameter } from "./errors.ts";
import type { IndexInfo, RecordFileInfo } from "./generated/protocol.ts";
import { unpackEntries } from "./packed-entries.ts";

export interface Translation {
  /** Whether JSON records may have typed arrays inside. */
  holdsBinary?: boolean;
  /** For the answers of `vfile/queryPacked`, which only JSON records have. */
  packed?: Translation;
  encodeParams?(params: object): object;
  /** For a batch's `expect`. */
  encodeResult?(result: unknown): unknown;
  decodeResult?(result: unknown): unknown;
}

type Convert = (value: unknown, field: string) => unknown;
type Members = Record<string, unknown>;

const VALUE_FIELDS = ["value", "low", "high", "eq", "ne", "lt", "le", "gt", "ge"];
const LIST_FIELDS = ["values", "in"];

function encodeBytes(value: unknown, field: string): string {
  if (!isBytes(value)) throw invalidParameter(field, "must be a Uint8Array, because the file holds bytes");
  return bufferOf(value).toString("base64");
}

/** Copies, because a small Buffer is a window on a pool that holds other data. */
function decodeBytes(value: unknown): Uint8Array {
  return new Uint8Array(Buffer.from(value as string, "base64"));
}

function encodeInt64(value: unknown): unknown {
  if (typeof value !== "bigint") return value;
  return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
}

function decodeInt64(value: unknown): unknown {
  return typeof value === "string" ? BigInt(value) : value;
}

function convertEach(items: unknown[], convert: Convert, field: string): unknown[] {
  return items.map((item, position) => convert(item, `${field}[${position}]`));
}

/** Converts the index values in parameters or a result. What is ill-formed passes, for the daemon to refuse. */
function convertValues(node: unknown, convert: Convert, prefix = ""): unknown {
  if (typeof node !== "object" || node === null) return node;
  if (Array.isArray(node)) return node.map((element) => convertValues(element, convert));
  const copy: Members = { ...node };
  for (const field in copy) {
    const member = copy[field];
    if (member === undefined || member === null) continue;
    if (VALUE_FIELDS.includes(field)) copy[field] = convert(member, prefix + field);
    else if (field === "match") copy.match = convertValues(member, convert, "match.");
    else if (LIST_FIELDS.includes(field) && Array.isArray(member)) {
      copy[field] = convertEach(member, convert, prefix + field);
    } else if (field === "entries" && Array.isArray(member)) {
      copy.entries = member.map((pair, n) =>
        pair?.length === 2 ? [pair[0], convert(pair[1], `entries[${n}][1]`)] : pair,
      );
    }
  }
  return copy;
}

function convertRecords(node: unknown, convert: Convert): unknown {
  if (typeof node === "string" || ArrayBuffer.isView(node)) return convert(node, "record");
  if (typeof node !== "object" || node === null) return node;
  if (Array.isArray(node)) return node.map((element) => convertRecords(element, convert));
  const { record, records } = node as Members;
  if (Array.isArray(records)) return { ...node, records: convertEach(records, convert, "records") };
  return record === undefined ? node : { ...node, record: convert(record, "record") };
}

function translation(walk: typeof convertValues, encode: Convert, decode: Convert): Translation {
  return {
    encodeParams: (params) => walk(params, encode) as object,
    encodeResult: (result) => walk(result, encode),
    decodeResult: (result) => walk(result, decode),
  };
}

export function indexTranslation({ valueType }: IndexInfo): Translation | undefined {
  if (valueType === "bytes") return translation(convertValues, encodeBytes, decodeBytes);
  return valueType === "int64" ? translation(convertValues, encodeInt64, decodeInt64) : undefined;
}

export function recordTranslation(encoding: RecordFileInfo["encoding"], holdsBinary: boolean): Translation | undefined {
  if (encoding === "bytes") return translation(convertRecords, encodeBytes, decodeBytes);
  return encoding === "json" ? { holdsBinary, packed: { ...resultAs(unpackEntries), holdsBinary } } : undefined;
}

/** Makes an object of a call's result as the answer arrives, so the call is still one that a batch can collect. */
export function resultAs<Result>(make: (result: Result) => unknown): Translation {
  return { decodeResult: (result) => make(result as Result) };
}
