// A column where it lies in a block's bytes. Opening one, and reading any row of it, take constant time.
// Bytes that no encoder can have written are a `SyntaxError`.

import { limits } from "../../../protocol/limits.ts";
import type { JsonWriter } from "../values/json-writer.ts";
import { readFixedWidth, varintAt, varintEnd } from "../values/varints.ts";
import { costOfLength, spend } from "../work/pacing.ts";
import {
  ABSENT,
  HAS_CODES,
  HAS_ENTRY_FOR_EACH_ROW,
  HAS_NEGATIVE_BASE,
  HAS_SHAPES,
  IS_DICTIONARY,
  TYPE_BITS,
  TYPE_COUNT,
  WIDTH_BITS,
} from "./column-format.ts";
import type { Place } from "./place.ts";
import { type Shape, Shapes } from "./shapes.ts";
import { ASCII, decodeValue, LITERAL, type StoredValue } from "./stored-value.ts";

const MAX_WIDTH = 4;
const NO_CODE = -1;
const EACH_BYTE = 0x01010101;

export type StoredColumn = IntegerColumn | DictionaryColumn;

/** `from` and `to`, like every offset here, count from the start of the place. */
export function openColumn(place: Place, from: number, to: number, rowCount: number, depth = 0): StoredColumn {
  const flags = from < to ? place.bytes[place.start + from] : 0;
  const width = flags & WIDTH_BITS;
  if (width === 0 || width > MAX_WIDTH || depth > limits.jsonNesting) throw malformed();
  if (flags & IS_DICTIONARY) return openDictionary(place, from, to, flags, rowCount, depth);
  const { bytes, start } = place;
  const codes = varintEnd(bytes, start + from + 1);
  const distanceFromZero = varintAt(bytes, start + from + 1);
  if (codes + rowCount * width > start + to || !Number.isSafeInteger(distanceFromZero)) throw malformed();
  const base = flags & HAS_NEGATIVE_BASE ? -distanceFromZero : distanceFromZero;
  return new IntegerColumn(place, from, to, width, base, codes - start, rowCount);
}

function openDictionary(
  place: Place,
  from: number,
  to: number,
  flags: number,
  rowCount: number,
  depth: number,
): DictionaryColumn {
  const { bytes, view, start } = place;
  const width = flags & WIDTH_BITS;
  let codes = start + from + 1;
  let shapes: Shapes | undefined;
  if (flags & HAS_SHAPES) {
    const list = varintEnd(bytes, codes);
    codes = list + varintAt(bytes, codes);
    if (!(codes <= start + to)) throw malformed();
    shapes = Shapes.decode(place, list, codes - list);
  }
  const count = codes + (flags & HAS_CODES ? rowCount : 0);
  const ends = varintEnd(bytes, count);
  const entryCount = varintAt(bytes, count);
  const entries = ends + entryCount * width;
  const firstEntryCode = shapes ? 1 + shapes.all.length : 1;
  if (!(entries <= start + to) || firstEntryCode + entryCount > rowCount + 1) throw malformed();
  const members = entries + (entryCount === 0 ? 0 : readFixedWidth(view, entries - width, width) >>> TYPE_BITS);
  if (members > start + to) throw malformed();
  const objects = shapes && new MemberColumns(shapes, members - start, depth + 1);
  return new DictionaryColumn(
    place,
    from,
    to,
    flags,
    rowCount,
    objects,
    firstEntryCode,
    firstEntryCode + entryCount,
    codes - start,
    ends - start,
    entries - start,
    members - start,
  );
}

/** Each row has its distance from the lowest value. As a `Column`, a row's code is the row itself. */
export class IntegerColumn {
  constructor(
    readonly place: Place,
    readonly from: number,
    readonly to: number,
    private readonly width: number,
    private readonly base: number,
    private readonly codesStart: number,
    readonly codeCount: number,
  ) {}

  codeAt(row: number): number {
    return row;
  }

  decode(row: number): number | undefined {
    const { place, width } = this;
    const distance = readFixedWidth(place.view, place.start + this.codesStart + row * width, width);
    return distance === ABSENT ? undefined : this.base + (distance - 1);
  }

  /** See `Column`. */
  keepEqual({ type, bytes }: StoredValue, rows: readonly number[], kept: Uint8Array): number {
    const wanted = type === LITERAL ? Number(bytes) : Number.NaN;
    if (!Number.isInteger(wanted) || wanted < this.base) return 0;
    const { width } = this;
    const { view, start } = this.place;
    const distance = wanted - this.base + 1;
    let count = 0;
    for (let at = 0; at < rows.length; at++) {
      kept[count] = rows[at];
      count += Number(readFixedWidth(view, start + this.codesStart + rows[at] * width, width) === distance);
    }
    return count;
  }

  /** Writes a row's number as JSON. Says whether it has one. */
  copy(row: number, json: JsonWriter): boolean {
    const value = this.decode(row);
    if (value !== undefined) json.number(value);
    return value !== undefined;
  }
}

/** The columns of the members of a column's objects, which are opened as they are asked for. */
class MemberColumns {
  readonly opened: StoredColumn[];
  /** The member behind the last one that was opened. */
  next = 0;

  constructor(
    readonly shapes: Shapes,
    /** Where the length of the next one stands. */
    public nextStart: number,
    readonly depth: number,
  ) {
    this.opened = new Array<StoredColumn>(shapes.names.length);
  }
}

/** Each row has a code: `ABSENT`, then one for each shape of object, then one for each entry, which is a value. */
export class DictionaryColumn {
  /** All of its entries, once one has been decoded. Cutting a string costs a fraction of making one. */
  private entries: string | undefined = undefined;
  /** Neighbours often share a value, and then get one string, whose hash is worked out once. */
  private lastCode = ABSENT;
  private lastScalar: unknown = undefined;

  constructor(
    readonly place: Place,
    readonly from: number,
    readonly to: number,
    private readonly flags: number,
    readonly rowCount: number,
    private readonly members: MemberColumns | undefined,
    readonly firstEntryCode: number,
    readonly codeCount: number,
    private readonly codesStart: number,
    private readonly endsStart: number,
    private readonly entriesStart: number,
    /** Where the columns of its objects' members start. */
    readonly membersStart: number,
  ) {}

  get shapes(): Shapes | undefined {
    return this.members?.shapes;
  }

  codeAt(row: number): number {
    const { flags, place } = this;
    const code =
      flags & HAS_CODES
        ? place.bytes[place.start + this.codesStart + row]
        : flags & HAS_ENTRY_FOR_EACH_ROW
          ? row + 1
          : 1;
    if (code >= this.codeCount) throw malformed();
    return code;
  }

  /** Undefined unless the code is that of an object whose members lie in columns. */
  shapeOf(code: number): Shape | undefined {
    return code !== ABSENT && code < this.firstEntryCode ? this.shapes?.all[code - 1] : undefined;
  }

  /** See `Column`. */
  keepEqual(value: StoredValue, rows: readonly number[], kept: Uint8Array): number | undefined {
    const code = this.codeOf(value);
    if (code === undefined) return undefined;
    let count = 0;
    for (let at = 0; code !== NO_CODE && at < rows.length; at++) {
      kept[count] = rows[at];
      count += Number(this.codeAt(rows[at]) === code);
    }
    return count;
  }

  /** See `Column`. It takes four codes at a time, if none can have a byte's top bit set. */
  countEqual(value: StoredValue): number | undefined {
    const code = this.codeOf(value);
    if (code === undefined) return undefined;
    if (code === NO_CODE) return 0;
    const { rowCount, codeCount } = this;
    const { view, start } = this.place;
    const wanted = code * EACH_BYTE;
    // Adding this sets the top bit of each byte that is no code.
    const bias = (0x80 - codeCount) * EACH_BYTE;
    let topBits = 0;
    // Each of its bytes counts the other codes in that place of a word.
    let others = 0;
    let row = 0;
    for (const end = this.flags & HAS_CODES && bias >= 0 ? rowCount - 3 : 0; row < end; row += 4) {
      const four = view.getInt32(start + this.codesStart + row, true);
      topBits |= four | (four + bias);
      others += (((four ^ wanted) + 0x7f7f7f7f) >> 7) & EACH_BYTE;
    }
    if (topBits & 0x80808080) throw malformed();
    let count = row - (Math.imul(others, EACH_BYTE) >>> 24);
    for (; row < rowCount; row++) if (this.codeAt(row) === code) count++;
    return count;
  }

  rowWith(code: number): number {
    for (let row = 0; row < this.rowCount; row++) if (this.codeAt(row) === code) return row;
    throw new SyntaxError("An entry has no row.");
  }

  /** Whether some entry is an array, or anything else that a path could lead into. */
  get hasNestedEntries(): boolean {
    for (let code = this.firstEntryCode; code < this.codeCount; code++) {
      if (typeOf(this.endAndType(code)) > LITERAL) return true;
    }
    return false;
  }

  /** The value of an entry, which may be a `LargeValue`. Undefined for any other code. */
  entry(code: number): unknown {
    if (code < this.firstEntryCode) return undefined;
    if (code === this.lastCode) return this.lastScalar;
    const endAndType = this.endAndType(code);
    const type = typeOf(endAndType);
    const end = endAndType >>> TYPE_BITS;
    const start = this.endAndType(code - 1) >>> TYPE_BITS;
    if (end < start || this.entriesStart + end > this.membersStart) throw malformed();
    spend(costOfLength(end - start));
    this.entries ??= this.place.text(this.entriesStart, this.membersStart);
    const value = decodeValue(type, this.entries.slice(start, end));
    if (type <= LITERAL) {
      this.lastCode = code;
      this.lastScalar = value;
    }
    return value;
  }

  /** Writes an entry as JSON without decoding it, if it is a string that needs no care. Says whether it did. */
  copy(code: number, json: JsonWriter): boolean {
    const entry = code - this.firstEntryCode;
    if (entry < 0) return false;
    const { view, start } = this.place;
    const width = this.flags & WIDTH_BITS;
    const at = start + this.endsStart + entry * width;
    const endAndType = readFixedWidth(view, at, width);
    const from = this.entriesStart + (entry === 0 ? 0 : readFixedWidth(view, at - width, width) >>> TYPE_BITS);
    const to = this.entriesStart + (endAndType >>> TYPE_BITS);
    const isString = typeOf(endAndType) === ASCII && from <= to && to <= this.membersStart;
    return isString && json.plainString(view, start + from, to - from);
  }

  /** The column of the member with this position among the names. */
  member(position: number): StoredColumn {
    const members = this.members as MemberColumns;
    return members.opened[position] ?? this.openMember(members, position);
  }

  /** Of the one entry that is this scalar, or `NO_CODE`. Undefined if it could also lie inside an entry. */
  private codeOf({ type, bytes: wanted }: StoredValue): number | undefined {
    const { codeCount, firstEntryCode } = this;
    const { bytes, view, start } = this.place;
    const width = this.flags & WIDTH_BITS;
    const entries = start + this.entriesStart;
    let found = NO_CODE;
    for (let code = firstEntryCode, at = start + this.endsStart, from = 0; code < codeCount; code++, at += width) {
      const endAndType = readFixedWidth(view, at, width);
      const to = endAndType >>> TYPE_BITS;
      if (typeOf(endAndType) > LITERAL) return undefined;
      if (to < from) throw malformed();
      if (to - from === wanted.length && typeOf(endAndType) === type) {
        let same = 0;
        while (same < wanted.length && bytes[entries + from + same] === wanted.charCodeAt(same)) same++;
        if (same === wanted.length) found = code;
      }
      from = to;
    }
    return found;
  }

  private openMember(members: MemberColumns, position: number): StoredColumn {
    const { place } = this;
    const { bytes, start } = place;
    const goesOn = position >= members.next;
    let from = 0;
    let to = start + (goesOn ? members.nextStart : this.membersStart);
    for (let passed = goesOn ? members.next : 0; passed <= position; passed++) {
      from = varintEnd(bytes, to);
      to = from + varintAt(bytes, to);
      if (!(to <= start + this.to)) throw malformed();
    }
    members.next = position + 1;
    members.nextStart = to - start;
    members.opened[position] = openColumn(place, from - start, to - start, this.rowCount, members.depth);
    return members.opened[position];
  }

  private endAndType(code: number): number {
    const { place } = this;
    const width = this.flags & WIDTH_BITS;
    const entry = code - this.firstEntryCode;
    return entry < 0 ? 0 : readFixedWidth(place.view, place.start + this.endsStart + entry * width, width);
  }
}

/** Puts a large value in the place of the entry that stands for it. */
export interface Resolver {
  resolve(entry: unknown, row: number): unknown;
}

/** What a row has in a column. Without a resolver, it may hold a `LargeValue`. */
export function valueIn(column: StoredColumn, row: number, resolver?: Resolver): unknown {
  if (column instanceof IntegerColumn) return column.decode(row);
  const code = column.codeAt(row);
  const shape = column.shapeOf(code);
  if (!shape) {
    const entry = column.entry(code);
    return resolver && typeof entry === "object" ? resolver.resolve(entry, row) : entry;
  }
  const { positions, names } = shape;
  const object = shape.newObject();
  for (let at = 0; at < positions.length; at++) {
    const member = valueIn(column.member(positions[at]), row, resolver);
    if (member === undefined) throw lackingMember();
    object[names[at]] = member;
  }
  return object;
}

function typeOf(endAndType: number): number {
  return endAndType & (TYPE_COUNT - 1);
}

function malformed(): SyntaxError {
  return new SyntaxError("A column is malformed.");
}

export function lackingMember(): SyntaxError {
  return new SyntaxError("An object lacks a member of its shape.");
}
