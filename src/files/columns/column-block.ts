import { limits } from "../../../protocol/limits.ts";
import type { Task } from "../../storage/task.ts";
import type { FileVersion } from "../schema/file-version.ts";
import { decodeText } from "../values/byte-strings.ts";
import { type ChunkSettings, Chunks } from "../values/chunks.ts";
import { type FieldPath, fieldValueIn, readField } from "../values/field-path.ts";
import type { JsonWriter } from "../values/json-writer.ts";
import { type Members, setMember } from "../values/members.ts";
import { parseJson } from "../values/parse-json.ts";
import { Projection } from "../values/projection.ts";
import { JsonText } from "../values/write-json.ts";
import { costOfLength, isPauseDue, spend, withoutPausing } from "../work/pacing.ts";
import { type BlockCell, LARGE_BLOCKS, LARGE_VALUES } from "./block-cell.ts";
import { ABSENT } from "./column-format.ts";
import { Place } from "./place.ts";
import { type Column, columnByRow, explainDamage, MAX_BLOCK_BYTES, type RecordBlock } from "./record-block.ts";
import { type DictionaryColumn, IntegerColumn, openColumn, type StoredColumn, valueIn } from "./stored-column.ts";
import { decodeValue, hasMembers, jsonOf, LargeValue, type StoredValue, UTF8 } from "./stored-value.ts";
import { writeRow } from "./write-row.ts";

const RECORD_COST = 8;
const START_OF_NULL = "n".charCodeAt(0);
/** A column spells nothing at more than a few times the length of its JSON. */
const MAX_STORED_BYTES = 4 * limits.recordBytes;

/** The records of one cell of a JSON record file. */
export class ColumnBlock implements RecordBlock {
  private opened: StoredColumn | undefined = undefined;

  constructor(
    private readonly version: FileVersion,
    readonly cell: BlockCell,
  ) {}

  get ids(): readonly number[] {
    try {
      return this.cell.ids;
    } catch (error) {
      throw this.explain(error);
    }
  }

  get count(): number {
    return this.cell.count;
  }

  get size(): number {
    return this.cell.size;
  }

  get lastId(): number {
    return this.cell.lastId;
  }

  /** The column whose values are the records themselves. */
  get root(): StoredColumn {
    this.opened ??= this.openRoot();
    return this.opened;
  }

  rowOf(rid: number): number {
    const { lastId, count, hasGaps } = this.cell;
    const row = rid > lastId ? -1 : hasGaps ? this.ids.indexOf(rid) : count - 1 - (lastId - rid);
    return Math.max(row, -1);
  }

  /** A record as its block holds it, with a `LargeValue` for each of those. */
  storedRecord(row: number): unknown {
    spend(RECORD_COST);
    return this.checked(() => present(valueIn(this.root, row)));
  }

  column(field: FieldPath): Column | Task<Column> {
    if (this.isOneHugeRecord) return this.columnOfHugeRecord(field);
    try {
      return this.columnIn(this.root, field);
    } catch (error) {
      throw this.explain(error);
    }
  }

  *record(row: number, projection?: Projection): Task<unknown> {
    try {
      const record = this.isOneHugeRecord
        ? yield* this.loadInSteps(this.storedRecord(row), row, projection)
        : this.readAtOnce(row, projection);
      if (isPauseDue(RECORD_COST)) yield;
      return projection ? (record ?? {}) : present(record);
    } catch (error) {
      throw this.explain(error);
    }
  }

  /** Writes what `record` gives as JSON. It never pauses, so it is not for a huge record. */
  writeRecord(row: number, projection: Projection | undefined, json: JsonWriter): void {
    try {
      const start = json.length;
      if (!writeRow(this.root, row, projection, this, json)) json.write("{}");
      if (json.bytes[start] === START_OF_NULL) present(null);
    } catch (error) {
      throw this.explain(error);
    }
  }

  /** Reads whole characters out of a string, by their bytes. Undefined unless the path leads to one that is large. */
  partsOfString(row: number, path: FieldPath): ((start: number, length: number) => string) | undefined {
    const whole = readField(this.storedRecord(row), path);
    if (!(whole instanceof LargeValue) || whole.type > UTF8) return undefined;
    return (start, length) =>
      this.checked(() => {
        const part = new LargeValue(
          whole.type,
          whole.offset + start,
          Math.max(0, Math.min(length, whole.length - start)),
        );
        return decodeValue(whole.type, this.bytesOf(part, row)) as string;
      });
  }

  /** The whole record, but a huge array or object that no path leads to or into stays a `JsonText`. */
  *recordToEdit(row: number, paths: Projection): Task<unknown> {
    try {
      return yield* this.loadToEdit(this.storedRecord(row), row, paths);
    } catch (error) {
      throw this.explain(error);
    }
  }

  /** Runs work that decodes the block, and reports what it cannot decode as damage. */
  checked<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      throw this.explain(error);
    }
  }

  explain(error: unknown): unknown {
    return explainDamage(error, this.version, this.cell.lastId);
  }

  get isOneHugeRecord(): boolean {
    return this.cell.count === 1 && this.cell.size > MAX_BLOCK_BYTES;
  }

  resolve(entry: unknown, row: number): unknown {
    return entry instanceof LargeValue ? withoutPausing(this.loadInSteps(entry, row, undefined)) : entry;
  }

  private openRoot(): StoredColumn {
    const { place, columnStart, columnEnd, chunkedLength, lastId, count } = this.cell;
    if (chunkedLength === 0) return openColumn(place, columnStart, columnEnd, count);
    return openColumn(
      Place.of(this.chunksUpTo(LARGE_BLOCKS, chunkedLength).read(lastId, 0, chunkedLength)),
      0,
      chunkedLength,
      count,
    );
  }

  private readAtOnce(row: number, projection: Projection | undefined): unknown {
    return projection ? this.projected(this.root, row, projection) : valueIn(this.root, row, this);
  }

  /** Opens only the columns that the projection needs. */
  private projected(column: StoredColumn, row: number, projection: Projection): unknown {
    if (column instanceof IntegerColumn) return undefined;
    const shape = column.shapeOf(column.codeAt(row));
    if (!shape) return withoutPausing(projection.apply(valueIn(column, row, this)));
    const { positions, names } = shape;
    let members: Members | undefined;
    for (let at = 0; at < positions.length; at++) {
      const part = projection.of(names[at]);
      if (!part) continue;
      const inner = column.member(positions[at]);
      const member = part === true ? valueIn(inner, row, this) : this.projected(inner, row, part);
      if (member === undefined) continue;
      members ??= {};
      setMember(members, names[at], member);
    }
    return members;
  }

  /** Follows the path down the columns for as long as it leads the same way in every row. */
  private columnIn(column: StoredColumn, path: FieldPath | undefined): Column {
    if (column instanceof IntegerColumn) return path ? EMPTY_COLUMN : column;
    const { shapes } = column;
    if (!shapes) return new EntryColumn(this, column, path);
    if (!path || column.hasNestedEntries) return this.columnByRowIn(column, path);
    const { whole, head } = path;
    const ofWhole = shapes.positions.get(whole);
    const ofHead = head === whole ? undefined : shapes.positions.get(head);
    if (ofHead === undefined)
      return ofWhole === undefined ? EMPTY_COLUMN : this.columnIn(column.member(ofWhole), undefined);
    if (ofWhole === undefined) return this.columnIn(column.member(ofHead), path.inside(head));
    return this.columnByRowIn(column, path);
  }

  private *columnOfHugeRecord(field: FieldPath): Task<Column> {
    const value = fieldValueIn(yield* this.record(0, new Projection([field.whole])), field);
    return columnByRow(1, () => value);
  }

  private columnByRowIn(column: StoredColumn, path: FieldPath | undefined): Column {
    const projection = path && new Projection([path.whole]);
    return columnByRow(this.cell.count, (row) =>
      this.checked(() =>
        fieldValueIn(projection ? this.projected(column, row, projection) : valueIn(column, row, this), path),
      ),
    );
  }

  /** Puts the large values that the projection needs into part of a stored record. */
  private *loadInSteps(stored: unknown, row: number, projection: Projection | undefined): Task<unknown> {
    if (stored instanceof LargeValue) {
      const { type, length } = stored;
      if (projection && type <= UTF8) return undefined;
      const bytes = this.bytesOf(stored, row);
      if (isPauseDue(costOfLength(length))) yield;
      const value = type <= UTF8 ? decodeValue(type, bytes) : yield* parseJson(jsonOf(type, bytes));
      return projection ? yield* projection.apply(value) : value;
    }
    if (!hasMembers(stored)) return projection ? yield* projection.apply(stored) : stored;
    let members: Members | undefined = projection ? undefined : {};
    for (const name in stored) {
      const part = projection?.of(name) ?? true;
      const member = part ? yield* this.loadInSteps(stored[name], row, part === true ? undefined : part) : undefined;
      if (member === undefined) continue;
      members ??= {};
      setMember(members, name, member);
    }
    return members;
  }

  private *loadToEdit(stored: unknown, row: number, paths: Projection | boolean): Task<unknown> {
    if (!paths && stored instanceof LargeValue && stored.type > UTF8 && stored.length > MAX_BLOCK_BYTES) {
      const bytes = this.bytesOf(stored, row);
      if (isPauseDue(costOfLength(stored.length))) yield;
      return new JsonText(decodeText(jsonOf(stored.type, bytes)));
    }
    if (paths === true || !hasMembers(stored)) return yield* this.loadInSteps(stored, row, undefined);
    const members: Members = {};
    for (const name in stored) {
      const part = paths === false ? false : paths.of(name);
      setMember(members, name, yield* this.loadToEdit(stored[name], row, part));
    }
    return members;
  }

  private bytesOf({ offset, length }: LargeValue, row: number): string {
    return this.chunksUpTo(LARGE_VALUES, offset + length).readText(this.cell.ids[row], offset, length);
  }

  private chunksUpTo(settings: ChunkSettings, end: number): Chunks {
    if (end > MAX_STORED_BYTES) throw new SyntaxError("A value is longer than any record.");
    return new Chunks(this.version, settings);
  }
}

const EMPTY_COLUMN: Column = { codeCount: 1, codeAt: () => ABSENT, decode: () => undefined };

function present(record: unknown): unknown {
  if (record === undefined || record === null) throw new SyntaxError("A row has no record.");
  return record;
}

/** What a path finds in the entries of a dictionary. */
class EntryColumn implements Column {
  readonly codeCount: number;

  constructor(
    private readonly block: ColumnBlock,
    private readonly column: DictionaryColumn,
    private readonly path: FieldPath | undefined,
  ) {
    this.codeCount = column.codeCount;
  }

  codeAt(row: number): number {
    try {
      return this.column.codeAt(row);
    } catch (error) {
      throw this.block.explain(error);
    }
  }

  keepEqual(value: StoredValue, rows: readonly number[], kept: Uint8Array): number | undefined {
    try {
      return this.path ? undefined : this.column.keepEqual(value, rows, kept);
    } catch (error) {
      throw this.block.explain(error);
    }
  }

  countEqual(value: StoredValue): number | undefined {
    try {
      return this.path ? undefined : this.column.countEqual(value);
    } catch (error) {
      throw this.block.explain(error);
    }
  }

  decode(code: number): unknown {
    try {
      const entry = this.column.entry(code);
      if (!(entry instanceof LargeValue)) return fieldValueIn(entry, this.path);
      if (this.path && entry.type <= UTF8) return undefined;
      return fieldValueIn(this.block.resolve(entry, this.column.rowWith(code)), this.path);
    } catch (error) {
      throw this.block.explain(error);
    }
  }
}
