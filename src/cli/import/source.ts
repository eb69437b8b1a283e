import { limits, MEBIBYTE } from "../../../protocol/limits.ts";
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
  /** Each is a field, or several with commas between them. So is each of `text`. */
  index: string[];
  text: string[];
  key?: string[];
  vector?: string[];
  trigrams?: string[];
  type: Map<string, FieldType>;
  format?: Format;
  encoding?: string;
  allowEmpty?: boolean;
  delimiter?: string;
  decimal?: DecimalMark;
  headerLine?: number;
  columns?: string[];
  skipLine?: number[];
  null?: string[];
  quotes: boolean;
  backslashQuotes?: boolean;
  keepApostrophes?: boolean;
}

/** What the store has under the name already. */
export interface Precedent {
  indexedFields: string[];
  /** Those of them whose index holds one type, and those with a vector index. */
  typedFields: string[];
  vectorFields: string[];
  /** Those of some fields in which any record has an array or object, which an update must not turn into text. */
  findNested(fields: string[]): Promise<Set<string>>;
  /** The fields of its first records. */
  fields: string[];
  /** The types that appended records must follow. */
  types: Map<string, FieldType | undefined>;
}

/** An input that has been read once, so that its types are known and it is known to parse. */
export interface Source {
  fields: string[];
  recordCount: number;
  /** In a table, a value has only the type of its column. */
  isTable: boolean;
  /** The fields that one --index or --text names, as the records spell them. */
  fieldsNamed(typed: string): string[];
  /** Whether a field that is named or indexed has anything for an index to hold. */
  hasValues(field: string): boolean;
  batches(): AsyncIterable<Row[]>;
}

/** Tells the user of a choice that was made for them. */
export type Notify = (message: string, line?: number) => void;

/** A record's text may be longer than the record, by its spaces and escapes. */
export const MAX_RECORD_TEXT = 2 * limits.recordBytes;

export function recordTooLong(line: number, advice: string): InputError {
  return new InputError(`The record is over the limit of ${limits.recordBytes / MEBIBYTE} MiB. ${advice}`, line);
}

/** What the flags for indexes of all kinds name, as it was typed. */
export function indexedNamesOf({ key = [], index, text, vector = [], trigrams = [] }: ReadingOptions): string[] {
  return [...key, ...index, ...text, ...vector, ...trigrams];
}
