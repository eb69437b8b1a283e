// One JSON value as a type and a byte string.

import type { Task } from "../../storage/task.ts";
import { isAscii } from "../unicode/ascii.ts";
import { decodeBase64 } from "../values/base64.ts";
import { ByteReader } from "../values/byte-buffers.ts";
import { decodeText, encodeText } from "../values/byte-strings.ts";
import { isObject } from "../values/members.ts";
import { parseJsonAtOnce } from "../values/parse-json.ts";
import { varint, withLength } from "../values/varints.ts";
import { isLarge, JsonText, PIECE_WEIGHT, writeInPieces } from "../values/write-json.ts";

export const ASCII = 0;
export const UTF8 = 1;
/** A number, a boolean or null, as JSON. */
export const LITERAL = 2;
/** An array or an object, as JSON. */
export const JSON_TEXT = 3;
/** The same, with each `{$bytes}` or `{$float32}` in it taken out of the text and kept raw. */
export const JSON_WITH_BINARY = 4;
/** A `LargeValue`. */
export const LARGE = 5;

const BINARY_NAMES = ["$bytes", "$float32"];
const BINARY_OPENING = /\{"(\$bytes|\$float32)":"/g;

export interface StoredValue {
  type: number;
  bytes: string;
}

/** Stands in a record for a value that lies outside its block: some bytes among that record's large values. */
export class LargeValue {
  constructor(
    readonly type: number,
    readonly offset: number,
    readonly length: number,
  ) {}
}

/** Whether its members could be stored apart. */
export function hasMembers(value: unknown): value is Record<string, unknown> {
  if (!isObject(value) || value instanceof LargeValue || value instanceof JsonText) return false;
  const { $bytes, $float32 } = value;
  return $bytes === undefined && $float32 === undefined;
}

export function encodeValue(value: unknown): StoredValue {
  if (typeof value === "string")
    return isAscii(value) ? { type: ASCII, bytes: value } : { type: UTF8, bytes: encodeText(value) };
  if (typeof value !== "object" || value === null) return { type: LITERAL, bytes: JSON.stringify(value) };
  if (value instanceof LargeValue)
    return { type: LARGE, bytes: varint(value.type) + varint(value.offset) + varint(value.length) };
  const lone = loneBinary(value);
  if (lone) return { type: JSON_WITH_BINARY, bytes: lone };
  return storedJson(encodeText(JSON.stringify(value)));
}

/** As `encodeValue`, for a value of any size. */
export function* encodeInSteps(value: unknown): Task<StoredValue> {
  if (typeof value !== "object" || !isLarge(value, PIECE_WEIGHT)) return encodeValue(value);
  const lone = loneBinary(value as object);
  if (lone) return { type: JSON_WITH_BINARY, bytes: lone };
  let json = "";
  yield* writeInPieces(value, {
    write(text) {
      json += encodeText(text);
    },
  });
  return storedJson(json);
}

function storedJson(json: string): StoredValue {
  const bytes = json.includes('{"$') && withRawBinary(json);
  return bytes ? { type: JSON_WITH_BINARY, bytes } : { type: JSON_TEXT, bytes: json };
}

/** Throws a `SyntaxError` if `encodeValue` cannot have made it. */
export function decodeValue(type: number, bytes: string): unknown {
  if (type === ASCII) return bytes;
  if (type === UTF8) return decodeText(bytes);
  if (type !== LARGE) return parseJsonAtOnce(jsonOf(type, bytes));
  const reader = new ByteReader(Buffer.from(bytes, "latin1"));
  const large = new LargeValue(reader.varint(), reader.varint(), reader.varint());
  if (reader.at > reader.end) throw new SyntaxError("The place of a large value is cut off.");
  return large;
}

/** For a value that is not a string, its JSON as a byte string. */
export function jsonOf(type: number, bytes: string): string {
  if (type === LITERAL || type === JSON_TEXT) return bytes;
  if (type !== JSON_WITH_BINARY) throw new SyntaxError("A value has an unknown type.");
  const reader = new ByteReader(Buffer.from(bytes, "latin1"));
  let json = reader.piece("latin1");
  while (reader.at < reader.end) {
    json += `{"${BINARY_NAMES[reader.varint()]}":"${reader.piece("base64")}"}${reader.piece("latin1")}`;
  }
  return json;
}

/** What `withRawBinary` gives for a value that is itself binary, as embeddings are, without writing its JSON. */
function loneBinary(value: object): string | undefined {
  const name = BINARY_NAMES.find((known) => known in value);
  const base64 = name && Object.keys(value).length === 1 && (value as Record<string, unknown>)[name];
  const raw = typeof base64 === "string" && decodeBase64(base64);
  return raw ? withLength("") + binaryPiece(name as string, raw) + withLength("") : undefined;
}

function binaryPiece(name: string, raw: Buffer): string {
  return varint(BINARY_NAMES.indexOf(name)) + withLength(raw.toString("latin1"));
}

/** Pieces of the text, with a binary value between each two. Undefined if there is none. */
function withRawBinary(json: string): string | undefined {
  let bytes = "";
  let copied = 0;
  for (const { 0: opening, 1: name, index } of json.matchAll(BINARY_OPENING)) {
    const start = index + opening.length;
    const end = json.indexOf('"', start);
    const raw = json[end + 1] === "}" && decodeBase64(json.slice(start, end));
    if (!raw) continue;
    bytes += withLength(json.slice(copied, index)) + binaryPiece(name, raw);
    copied = end + '"}'.length;
  }
  return copied === 0 ? undefined : bytes + withLength(json.slice(copied));
}
