import { isUtf8 } from "node:buffer";
import type { Task } from "../../../storage/task.ts";
import { isAscii } from "../../values/unicode.ts";
import { spend } from "../../work/pacing.ts";
import { PARSED_AT_ONCE_BYTES, parseInSteps, parseText } from "./json-text.ts";

const PLAIN_STRING = String.raw`"[ !#-\[\]-\x7f]*"`;
const PLAIN_MEMBER = String.raw`${PLAIN_STRING}:(?:${PLAIN_STRING}|-?[1-9]\d*|0|true|false|null)`;
/** Most records look like this, and matching one is several times quicker than parsing it. */
const FLAT_OBJECT = new RegExp(String.raw`\{${PLAIN_MEMBER}(?:,${PLAIN_MEMBER})*\}`, "y");
const PARSE_COST_PER_BYTE = 0.25;
const LINE_BREAK = /[\n\r]/;

export interface RecordSource {
  /** The error for a record whose checksum is right, but which no daemon can have written. */
  malformed(rid: number): Error;
}

/** A record's bytes, as part of a byte string. It is parsed only as far as something asks. */
export class StoredRecord {
  /** The whole of a large record, after `parse`. */
  parsed: unknown = undefined;

  constructor(
    private readonly source: RecordSource,
    readonly rid: number,
    readonly text: string,
    readonly start: number,
    readonly end: number,
  ) {}

  /** Whether `parse` should come before its fields are read. */
  get isLarge(): boolean {
    return this.end - this.start > PARSED_AT_ONCE_BYTES && this.parsed === undefined;
  }

  get bytes(): string {
    return this.text.slice(this.start, this.end);
  }

  parsePart(start: number, end: number): unknown {
    try {
      return parseText(this.text, start, end);
    } catch (error) {
      throw this.explain(error);
    }
  }

  *parse(): Task<unknown> {
    this.parsed ??= yield* this.parseWhole(true);
    return this.parsed;
  }

  /** A quick proof, for most records, that the bytes are JSON. */
  get isPlainJson(): boolean {
    if (this.isLarge) return false;
    FLAT_OBJECT.lastIndex = this.start;
    return FLAT_OBJECT.test(this.text) && FLAT_OBJECT.lastIndex === this.end;
  }

  /** A store can arrive with a cloned repository, and its bytes are about to become part of a message. */
  *checkJson(): Task<void> {
    const { bytes } = this;
    if (LINE_BREAK.test(bytes) || !(isAscii(bytes) || isUtf8(Buffer.from(bytes, "latin1"))))
      throw this.source.malformed(this.rid);
    yield* this.parseWhole(false);
  }

  /** Another text for the same record. */
  rewritten(text: string): StoredRecord {
    return new StoredRecord(this.source, this.rid, text, 0, text.length);
  }

  private *parseWhole(keeps: boolean): Task<unknown> {
    const { text, start, end } = this;
    spend(PARSE_COST_PER_BYTE * (end - start));
    if (end - start <= PARSED_AT_ONCE_BYTES) return this.parsePart(start, end);
    try {
      const parsed = yield* parseInSteps(text, start, end, keeps);
      if (parsed.end !== end) throw this.source.malformed(this.rid);
      return parsed.value;
    } catch (error) {
      throw this.explain(error);
    }
  }

  private explain(error: unknown): unknown {
    return error instanceof SyntaxError ? this.source.malformed(this.rid) : error;
  }
}
