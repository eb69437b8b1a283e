import { limits, MEBIBYTE } from "../../../protocol/limits.ts";
import type { ValueType } from "../../files/settings.ts";
import type { DecimalMark } from "../formats/numbers.ts";
import { InputError } from "../terminal/failures.ts";

export const FORMATS = ["csv", "tsv", "json", "jsonl", "tags"] as const;
export type Format = (typeof FORMATS)[number];

export const FIELD_TYPES = ["text", "number", "boolean"] as const;
export type FieldType = (typeof FIELD_TYPES)[number];

/** Starts one more pass over the decoded input. */
export type TextReader = () => AsyncIterable<string>;

export interface Row {
  /** Where the record starts in the input, from 1. */
  line: number;
  record: unknown;
}

/** What the user said about the input. */
export interface ReadingOptions {
  index: string[];
  type: Map<string, FieldType>;
  delimiter?: string;
  decimal?: DecimalMark;
  headerLine?: number;
  columns?: string[];
  skipLine?: number[];
  null?: string[];
  quotes: boolean;
  keepApostrophes?: boolean;
}

/** What the store has under the name already. */
export interface Precedent {
  /** The fields of indexes that will be kept. */
  indexedFields: string[];
  /** The fields of records that will be kept, with their types where those are plain. */
  fields: Map<string, FieldType | undefined>;
}

/** An input that has been read once, so that its types are known and it is known to parse. */
export interface Source {
  /** The fields named by --index, as the records spell them. */
  indexedFields: string[];
  /** The type of index that the field's values need, or undefined if it has none. */
  indexTypeOf(field: string): ValueType | undefined;
  batches(): AsyncIterable<Row[]>;
}

/** Tells the user of a choice that was made for them. */
export type Notify = (message: string, line?: number) => void;

/** A record's text may be longer than the record, by its spaces and escapes. */
export const MAX_RECORD_TEXT = 2 * limits.recordBytes;

export function recordTooLong(line: number, advice: string): InputError {
  return new InputError(`The record is over the limit of ${limits.recordBytes / MEBIBYTE} MiB. ${advice}`, line);
}
