import { fixedWidth, varint, withLength } from "../values/varints.ts";
import {
  ABSENT,
  HAS_CODES,
  HAS_ENTRY_FOR_EACH_ROW,
  HAS_NEGATIVE_BASE,
  HAS_SHAPES,
  IS_DICTIONARY,
  TYPE_COUNT,
} from "./column-format.ts";
import { holdsLargeValue } from "./large-values.ts";
import { Shapes } from "./shapes.ts";
import { encodeValue, hasMembers, LARGE } from "./stored-value.ts";

/** About what a member's name takes, once in a column or each time in JSON. */
const NAME_BYTES = 12;
const MAX_CODE = 2 ** 32 - 1;

/** The objects of a column, taken apart. */
interface Objects {
  names: string[];
  shapes: number[][];
  /** For each row, 1 plus the number of its shape, or `ABSENT`. */
  codes: number[];
}

/** One value for each row, or undefined where a row has none. The members of objects become columns inside it. */
export function encodeColumn(values: readonly unknown[]): string {
  return encodeIntegers(values) ?? encodeDictionary(values, objectsWorthSplitting(values));
}

function widthOf(highest: number): number {
  return Math.max(1, (32 - Math.clz32(highest) + 7) >> 3);
}

function encodeIntegers(values: readonly unknown[]): string | undefined {
  let lowest = Number.POSITIVE_INFINITY;
  let highest = Number.NEGATIVE_INFINITY;
  for (const value of values) {
    if (value === undefined) continue;
    if (!Number.isSafeInteger(value)) return undefined;
    lowest = Math.min(lowest, value as number);
    highest = Math.max(highest, value as number);
  }
  if (!(highest > lowest && highest - lowest < MAX_CODE)) return undefined;
  const width = widthOf(highest - lowest + 1);
  const codes = values.map((value) => (value === undefined ? ABSENT : (value as number) - lowest + 1));
  return varint(width | (lowest < 0 ? HAS_NEGATIVE_BASE : 0)) + varint(Math.abs(lowest)) + fixedWidth(codes, width);
}

/** Objects that share few names, as maps do, are smaller as JSON than as columns that are nearly empty. */
function objectsWorthSplitting(values: readonly unknown[]): Objects | undefined {
  if (!values.some(hasMembers)) return undefined;
  const positions = new Map<string, number>();
  const keyLists: string[][] = [];
  let code = ABSENT;
  let memberCount = 0;
  const codes = values.map((value) => {
    if (!hasMembers(value)) return ABSENT;
    const keys = Object.keys(value);
    memberCount += keys.length;
    if (code !== ABSENT && areSame(keyLists[code - 1], keys)) return code;
    code = keyLists.findIndex((known) => areSame(known, keys)) + 1 || keyLists.push(keys);
    return code;
  });
  const shapes = keyLists.map((keys) =>
    keys.map((name) => positions.get(name) ?? positions.set(name, positions.size).size - 1),
  );
  const isSmaller = positions.size * (values.length + NAME_BYTES) <= memberCount * NAME_BYTES;
  // JSON has no way to spell a large value.
  const isSplit = isSmaller || values.some((value) => hasMembers(value) && holdsLargeValue(value));
  return isSplit ? { names: [...positions.keys()], shapes, codes } : undefined;
}

function areSame(left: readonly string[], right: readonly string[]): boolean {
  if (left.length !== right.length) return false;
  for (let position = 0; position < left.length; position++) if (left[position] !== right[position]) return false;
  return true;
}

function encodeDictionary(values: readonly unknown[], objects: Objects | undefined): string {
  const firstCode = 1 + (objects?.shapes.length ?? 0);
  const scalarCodes = new Map<unknown, number>();
  const otherCodes = new Map<unknown, number>();
  const ends: number[] = [];
  let entries = "";
  const codeOf = (value: unknown): number => {
    const stored = typeof value === "object" && value !== null ? encodeValue(value) : undefined;
    const known = stored ? otherCodes : scalarCodes;
    const key = stored ? stored.type + stored.bytes : value;
    // Two large values that are spelled alike lie in different records.
    const found = stored?.type === LARGE ? undefined : known.get(key);
    if (found !== undefined) return found;
    const { type, bytes } = stored ?? encodeValue(value);
    entries += bytes;
    const code = firstCode + ends.push(entries.length * TYPE_COUNT + type) - 1;
    known.set(key, code);
    return code;
  };
  const codes: number[] = [];
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (row > 0 && value === values[row - 1] && typeof value !== "object") codes.push(codes[row - 1]);
    else codes.push(value === undefined ? ABSENT : objects?.codes[row] || codeOf(value));
  }

  const coding = codes.every((code) => code === 1)
    ? 0
    : codes.every((code, row) => code === row + 1)
      ? HAS_ENTRY_FOR_EACH_ROW
      : HAS_CODES;
  const width = widthOf(ends.at(-1) ?? 0);
  return (
    varint(IS_DICTIONARY | width | coding | (objects ? HAS_SHAPES : 0)) +
    (objects ? withLength(Shapes.encode(objects.names, objects.shapes)) : "") +
    (coding === HAS_CODES ? fixedWidth(codes, 1) : "") +
    varint(ends.length) +
    fixedWidth(ends, width) +
    entries +
    (objects ? encodeMembers(values, objects) : "")
  );
}

function encodeMembers(values: readonly unknown[], { names, shapes, codes }: Objects): string {
  const columns = names.map(() => new Array<unknown>(values.length).fill(undefined));
  for (let row = 0; row < values.length; row++) {
    if (codes[row] === ABSENT) continue;
    const members = Object.values(values[row] as object);
    const shape = shapes[codes[row] - 1];
    for (let position = 0; position < shape.length; position++)
      columns[shape[position]][row] = members[position] ?? null;
  }
  let bytes = "";
  for (const column of columns) bytes += withLength(encodeColumn(column));
  return bytes;
}
