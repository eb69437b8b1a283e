// A column where it lies in a block's bytes. Opening one, and reading any row of it, take constant time.
// Bytes that no encoder can have written are a `SyntaxError`.

import { limits } from "../../../protocol/limits.ts";
import { ByteStringReader, readFixedWidth } from "../values/varints.ts";
import { costOfLength, spend } from "../work/pacing.ts";
import {
  ABSENT,
  HAS_CODES,
  HAS_ENTRY_FOR_EACH_ROW,
  HAS_NEGATIVE_BASE,
  HAS_SHAPES,
  IS_DICTIONARY,
  TYPE_COUNT,
  WIDTH_BITS,
} from "./column-format.ts";
import { Shapes } from "./shapes.ts";
import { decodeValue, LITERAL } from "./stored-value.ts";

const MAX_WIDTH = 4;

export type StoredColumn = IntegerColumn | DictionaryColumn;

export function openColumn(reader: ByteStringReader, rowCount: number, depth = 0): StoredColumn {
  const flags = reader.byte();
  const width = flags & WIDTH_BITS;
  if (width === 0 || width > MAX_WIDTH || depth > limits.jsonNesting) throw new SyntaxError("A column is malformed.");
  return flags & IS_DICTIONARY
    ? new DictionaryColumn(reader, flags, rowCount, depth)
    : new IntegerColumn(reader, flags, rowCount);
}

/** Each row has its distance from the lowest value. As a `Column`, a row's code is the row itself. */
export class IntegerColumn {
  private readonly text: string;
  private readonly width: number;
  private readonly base: number;
  private readonly start: number;

  constructor(
    reader: ByteStringReader,
    flags: number,
    readonly codeCount: number,
  ) {
    this.text = reader.text;
    this.width = flags & WIDTH_BITS;
    this.base = flags & HAS_NEGATIVE_BASE ? -reader.varint() : reader.varint();
    this.start = reader.skip(codeCount * this.width);
  }

  codeAt(row: number): number {
    return row;
  }

  decode(row: number): number | undefined {
    const distance = readFixedWidth(this.text, this.start + row * this.width, this.width);
    return distance === ABSENT ? undefined : this.base + (distance - 1);
  }
}

/** Each row has a code: `ABSENT`, then one for each shape of object, then one for each entry, which is a value. */
export class DictionaryColumn {
  readonly shapes: Shapes | undefined;
  readonly firstEntryCode: number;
  readonly codeCount: number;
  /** Where the columns of its objects' members start. */
  readonly membersStart: number;
  private readonly text: string;
  private readonly codesStart: number;
  private readonly endsStart: number;
  private readonly entriesStart: number;
  /** Where each of those starts and ends, as far as any has been asked for. */
  private memberBounds: number[] | undefined = undefined;
  private opened: StoredColumn[] | undefined = undefined;
  /** Neighbours often share a value, and then get one string, whose hash is worked out once. */
  private lastCode = ABSENT;
  private lastScalar: unknown = undefined;

  constructor(
    private readonly reader: ByteStringReader,
    private readonly flags: number,
    readonly rowCount: number,
    private readonly depth: number,
  ) {
    this.text = reader.text;
    this.shapes = flags & HAS_SHAPES ? Shapes.decode(reader.take(reader.varint())) : undefined;
    this.firstEntryCode = 1 + (this.shapes?.all.length ?? 0);
    this.codesStart = reader.skip(flags & HAS_CODES ? rowCount : 0);
    const entryCount = reader.varint();
    this.codeCount = this.firstEntryCode + entryCount;
    if (this.codeCount > rowCount + 1) throw new SyntaxError("A column has more values than rows.");
    this.endsStart = reader.skip(entryCount * (flags & WIDTH_BITS));
    this.entriesStart = reader.skip(Math.floor(this.endAndType(this.codeCount - 1) / TYPE_COUNT));
    this.membersStart = reader.at;
  }

  codeAt(row: number): number {
    const { flags } = this;
    return flags & HAS_CODES
      ? this.text.charCodeAt(this.codesStart + row)
      : flags & HAS_ENTRY_FOR_EACH_ROW
        ? row + 1
        : 1;
  }

  checkCodes(): void {
    let highest = this.codeAt(this.rowCount - 1);
    const { text, codesStart } = this;
    const codesEnd = this.flags & HAS_CODES ? codesStart + this.rowCount : 0;
    for (let at = codesStart; at < codesEnd; at++) highest = Math.max(highest, text.charCodeAt(at));
    if (highest >= this.codeCount) throw new SyntaxError("A code has no entry.");
  }

  rowWith(code: number): number {
    for (let row = 0; row < this.rowCount; row++) if (this.codeAt(row) === code) return row;
    throw new SyntaxError("An entry has no row.");
  }

  /** Whether some entry is an array, or anything else that a path could lead into. */
  get hasNestedEntries(): boolean {
    for (let code = this.firstEntryCode; code < this.codeCount; code++) {
      if (this.endAndType(code) % TYPE_COUNT > LITERAL) return true;
    }
    return false;
  }

  /** The value of an entry, which may be a `LargeValue`. Undefined for any other code. */
  entry(code: number): unknown {
    if (code < this.firstEntryCode) return undefined;
    if (code === this.lastCode) return this.lastScalar;
    const start = this.entriesStart + Math.floor(this.endAndType(code - 1) / TYPE_COUNT);
    const endAndType = this.endAndType(code);
    const type = endAndType % TYPE_COUNT;
    const end = this.entriesStart + (endAndType - type) / TYPE_COUNT;
    if (code >= this.codeCount || end < start || end > this.membersStart)
      throw new SyntaxError("An entry lies outside its column.");
    spend(costOfLength(end - start));
    const value = decodeValue(type, this.text.slice(start, end));
    if (type <= LITERAL) {
      this.lastCode = code;
      this.lastScalar = value;
    }
    return value;
  }

  /** The column of the member with this position among the names. */
  member(position: number): StoredColumn {
    this.opened ??= new Array<StoredColumn>(this.shapes?.names.length ?? 0);
    this.opened[position] ??= openColumn(this.memberBytes(position), this.rowCount, this.depth + 1);
    return this.opened[position];
  }

  memberBytes(position: number): ByteStringReader {
    const { reader } = this;
    this.memberBounds ??= [];
    const bounds = this.memberBounds;
    while (bounds.length <= 2 * position) bounds.push(reader.skip(reader.varint()), reader.at);
    return new ByteStringReader(this.text, bounds[2 * position], bounds[2 * position + 1]);
  }

  private endAndType(code: number): number {
    const width = this.flags & WIDTH_BITS;
    const entry = code - this.firstEntryCode;
    return entry < 0 ? 0 : readFixedWidth(this.text, this.endsStart + entry * width, width);
  }
}

/** What a row has in a column. `resolve` is given each entry, and may put a large value in its place. */
export function valueIn(
  column: StoredColumn,
  row: number,
  resolve?: (entry: unknown, row: number) => unknown,
): unknown {
  if (column instanceof IntegerColumn) return column.decode(row);
  const code = column.codeAt(row);
  const { shapes } = column;
  if (!shapes || code === ABSENT || code >= column.firstEntryCode) {
    const entry = column.entry(code);
    return resolve && typeof entry === "object" ? resolve(entry, row) : entry;
  }
  const object = shapes.newObject(code - 1);
  for (const position of shapes.all[code - 1]) {
    const member = valueIn(column.member(position), row, resolve);
    if (member === undefined) throw new SyntaxError("An object lacks a member of its shape.");
    object[shapes.names[position]] = member;
  }
  return object;
}
