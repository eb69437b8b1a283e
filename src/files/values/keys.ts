// The keys of a bound index, as byte strings. Byte order is value order, and no key is a prefix of another.

import type { IndexValue, Scalar } from "../../../protocol/schemas.ts";
import { Cell } from "../../btree/cell.ts";
import type { IndexSettings } from "../schema/settings.ts";
import { decodeText, encodeText } from "./byte-strings.ts";
import { CellRun, type ValueCodec, type ValueDomain } from "./codec.ts";
import { codecFor, stringCodec } from "./codecs.ts";
import { FloatCodec } from "./numbers.ts";

export interface KeyFormat extends ValueDomain {
  keyOf(value: IndexValue): string;
  valueOf(key: string): IndexValue;
}

type Part = Scalar | null;

/** In an index of any value, a key starts with its type. These are in the order of `orderBy`. */
export const TAGS = { missing: "\x02", boolean: "\x03", number: "\x04", string: "\x05" } as const;

const TERMINATOR = "\0";
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the bytes that need no escape.
const NOT_PLAIN = /[^\x02-\x7f]/;
const NUMBER_BYTES = 8;

const scratch = new Cell();

/** As in an index without a source: UTF-8, with bytes 00 and 01 as 01 01 and 01 02. */
export function escapedText(text: string): string {
  if (!NOT_PLAIN.test(text)) return text;
  return encodeText(text).replaceAll("\x01", "\x01\x02").replaceAll("\0", "\x01\x01");
}

function unescapedText(bytes: string): string {
  if (!NOT_PLAIN.test(bytes)) return bytes;
  return decodeText(bytes.replaceAll("\x01\x01", "\0").replaceAll("\x01\x02", "\x01"));
}

/** For the types whose values are short, and are stored just as in an index without a source. */
function formatOfCodec(codec: ValueCodec): KeyFormat {
  return {
    expected: codec.expected,
    accepts: (value) => codec.accepts(value),
    keyOf(value: IndexValue): string {
      codec.append(scratch.clear(), value);
      return scratch.bytes.toString("latin1", 0, scratch.length);
    },
    valueOf(key: string): IndexValue {
      const { bytes, length } = scratch
        .clear()
        .appendText(key.slice(0, scratch.bytes.length - 1))
        .appendText("\0");
      return codec.read(new CellRun(bytes, 0, length), 0, length).value;
    },
  };
}

const numberKeys = formatOfCodec(new FloatCodec(NUMBER_BYTES));

const stringKeys: KeyFormat = {
  kind: "strings",
  expected: stringCodec.expected,
  accepts: (value) => stringCodec.accepts(value),
  keyOf: (value) => escapedText(value as string) + TERMINATOR,
  valueOf: (key) => unescapedText(key.slice(0, -1)),
};

export function isScalar(value: unknown): value is Scalar {
  return typeof value === "string" || typeof value === "number" || typeof value === "boolean";
}

export function keyOfPart(part: Part): string {
  if (typeof part === "string") return TAGS.string + escapedText(part) + TERMINATOR;
  if (typeof part === "number") return TAGS.number + numberKeys.keyOf(part);
  return part === null ? TAGS.missing : TAGS.boolean + (part ? "\x01" : "\0");
}

function partEnd(key: string, start: number): number {
  const tag = key[start];
  if (tag === TAGS.string) return key.indexOf(TERMINATOR, start) + 1 || key.length;
  return start + (tag === TAGS.number ? 1 + NUMBER_BYTES : tag === TAGS.boolean ? 2 : 1);
}

function partAt(key: string, start: number, end: number): Part {
  const tag = key[start];
  if (tag === TAGS.string) return unescapedText(key.slice(start + 1, end - 1));
  if (tag === TAGS.number) return numberKeys.valueOf(key.slice(start + 1, end)) as number;
  return tag === TAGS.boolean ? key[start + 1] !== "\0" : null;
}

const anyKeys: KeyFormat = {
  kind: "any",
  expected: "a string, a number or a boolean",
  accepts: isScalar,
  keyOf: (value) => keyOfPart(value as Scalar),
  valueOf: (key) => partAt(key, 0, key.length) as Scalar,
};

/** A shorter array stands for all the values that start with it, because its key is their prefix. */
function compoundKeys(fieldCount: number): KeyFormat {
  return {
    kind: "compound",
    expected: `an array of at most ${fieldCount} strings, numbers, booleans or nulls`,
    accepts: (value): value is Part[] => Array.isArray(value) && value.length <= fieldCount,
    keyOf: (value) => (value as Part[]).map(keyOfPart).join(""),
    valueOf(key: string): Part[] {
      const parts: Part[] = [];
      for (let start = 0, end = 0; start < key.length; start = end) {
        end = partEnd(key, start);
        parts.push(partAt(key, start, end));
      }
      return parts;
    },
  };
}

/** Keys keep their spelling. An index that folds strings does so first. */
export function keyFormatFor(settings: IndexSettings): KeyFormat {
  const { valueType, source } = settings;
  if (source && "fields" in source) return compoundKeys(source.fields.length);
  if (valueType === "any") return anyKeys;
  return valueType === "string" ? stringKeys : formatOfCodec(codecFor(settings));
}
