import { compileField, type FieldReader } from "../../values/field-path.ts";
import { spend } from "../../work/pacing.ts";
import { storedName, stringEnd, valueEnd } from "./json-text.ts";
import { BACKSLASH, CLOSE_BRACE, COMMA, OPEN_BRACE, QUOTE } from "./punctuation.ts";
import type { StoredRecord } from "./stored-record.ts";

const NO_VALUES: unknown[] = [];
const BYTES_SEARCHED_PER_UNIT = 32;
const ZERO = 0x30;
const LETTER_N = 0x6e;
/** Any integer of this many digits is exact in a double. */
const EXACT_DIGITS = 15;
/** After a string's closing quote come only these, so a name that starts otherwise cannot be mistaken for them. */
const MAY_FOLLOW_A_STRING = /^"[,:\]}"]/;

/** Finds a pattern in the records of a leaf, which share a text, without searching any part of it twice. */
class Finder {
  private text = "";
  private from = 0;
  private found = 0;

  constructor(private readonly pattern: string) {}

  /** The text's length if there is none. */
  next(text: string, from: number): number {
    if (from > this.found || from < this.from || text !== this.text) {
      const found = text.indexOf(this.pattern, from);
      this.text = text;
      this.from = from;
      this.found = found < 0 ? text.length : found;
    }
    return this.found;
  }
}

/** One name among the members of a record's outermost object. */
class Member {
  private readonly label: string;
  private readonly labels: Finder | undefined;
  private readonly braces = new Finder("{");

  constructor(readonly name: string) {
    this.label = `${storedName(name)}:`;
    // V8 looks for a pattern's first character, and quotes are everywhere.
    this.labels = MAY_FOLLOW_A_STRING.test(this.label) ? undefined : new Finder(this.label.slice(1));
  }

  /** Where its value starts, or -1. */
  valueStartIn({ text, start, end }: StoredRecord): number {
    const { label, labels } = this;
    if (labels) {
      const found = labels.next(text, start + 2) - 1;
      if (found + label.length >= end) return -1;
      const isName = text.charCodeAt(found) === QUOTE && text.charCodeAt(found - 1) === COMMA;
      if (found === start + 1 || (isName && this.braces.next(text, start + 1) > found)) return found + label.length;
    }
    for (let at = start + 1; at < end - 1; at = valueEnd(text, stringEnd(text, at) + 1, end) + 1) {
      if (text.startsWith(label, at)) return at + label.length;
    }
    return -1;
  }
}

/** Reads one field of stored records, with the meaning of `compileField`, and parses no more of them than it must. */
export class StoredField {
  private readonly readParsed: FieldReader;
  /** The whole path as one name, and then its first step. */
  private readonly members: Member[];
  private record: StoredRecord | undefined = undefined;
  private values: unknown[] = NO_VALUES;

  constructor(field: string) {
    const dot = field.indexOf(".");
    this.readParsed = compileField(field);
    this.members = (dot < 0 ? [field] : [field, field.slice(0, dot)]).map((name) => new Member(name));
  }

  valuesIn(record: StoredRecord): readonly unknown[] {
    if (record !== this.record) {
      this.values = this.read(record);
      this.record = record;
      spend(1 + (record.end - record.start) / BYTES_SEARCHED_PER_UNIT);
    }
    return this.values;
  }

  private read(record: StoredRecord): unknown[] {
    const { text, start, end, parsed } = record;
    if (parsed !== undefined) return this.readParsed(parsed);
    if (text.charCodeAt(start) !== OPEN_BRACE) return this.readParsed(record.parsePart(start, end));
    const { members } = this;
    for (let position = 0; position < members.length; position++) {
      const valueStart = members[position].valueStartIn(record);
      if (valueStart < 0) continue;
      const plain = position === 0 ? plainValueAt(text, valueStart) : undefined;
      if (plain !== undefined) return plain === null ? NO_VALUES : [plain];
      const holder: Record<string, unknown> = Object.create(null);
      holder[members[position].name] = record.parsePart(valueStart, valueEnd(text, valueStart, end));
      return this.readParsed(holder);
    }
    return NO_VALUES;
  }
}

/** The value, if it is null, a small whole number or an ASCII string without escapes. */
function plainValueAt(text: string, start: number): string | number | null | undefined {
  let at = start;
  let code = text.charCodeAt(at);
  if (code === QUOTE) {
    do code = text.charCodeAt(++at);
    while (code !== QUOTE && code !== BACKSLASH && code < 0x80);
    return code === QUOTE ? text.slice(start + 1, at) : undefined;
  }
  if (code === LETTER_N) return text.startsWith("null", start) ? null : undefined;
  let number = 0;
  for (; code >= ZERO && code <= ZERO + 9; code = text.charCodeAt(++at)) number = 10 * number + code - ZERO;
  const isWhole = code === COMMA || code === CLOSE_BRACE;
  return isWhole && at > start && at - start <= EXACT_DIGITS ? number : undefined;
}
