import { viewOf } from "../../storage/format.ts";
import { decodeText, encodeText } from "../values/byte-strings.ts";
import { type Members, setMember } from "../values/members.ts";
import type { Place } from "./place.ts";

const MAX_CACHED_BYTES = 256 * 1024;

/** By a hash of their bytes. */
const cache = new Map<number, Shapes>();
let cachedBytes = 0;

/** The members that some objects have, in their order. */
export class Shape {
  readonly names: string[];
  private template: Members | undefined = undefined;
  private spelledNames: string[] | undefined = undefined;

  constructor(
    /** In the list of all the names in their column. */
    readonly positions: readonly number[],
    allNames: readonly string[],
  ) {
    this.names = positions.map((position) => allNames[position]);
  }

  /** Each name as JSON, with a colon behind it. */
  get labels(): readonly string[] {
    this.spelledNames ??= this.names.map((name) => `${JSON.stringify(name)}:`);
    return this.spelledNames;
  }

  /** An object that has the members already. Filling it in is quicker than adding them. */
  newObject(): Members {
    this.template ??= this.names.reduce((template: Members, name) => {
      setMember(template, name, null);
      return template;
    }, {});
    return { ...this.template };
  }
}

/** The names and shapes of the objects in one column. Most blocks of a file have the same, so each is decoded once. */
export class Shapes {
  readonly names: readonly string[];
  readonly positions: ReadonlyMap<string, number>;
  readonly all: readonly Shape[];
  private readonly stored: DataView;
  private readonly storedLength: number;

  static encode(names: readonly string[], shapes: readonly (readonly number[])[]): string {
    return encodeText(JSON.stringify([names, shapes]));
  }

  /** `start` is an address. */
  static decode({ bytes, view }: Place, start: number, length: number): Shapes {
    // No list is as short as one word, and the last word may overlap the one before.
    if (length < 4) throw malformed();
    let hash = view.getInt32(start + length - 4, true);
    for (let at = 0; at + 4 < length; at += 4) hash = Math.imul(hash, 31) ^ view.getInt32(start + at, true);
    const known = cache.get(hash >> 2);
    if (known?.isStoredAs(view, start, length)) return known;

    const shapes = new Shapes(bytes.toString("latin1", start, start + length));
    cachedBytes += length;
    if (cachedBytes <= MAX_CACHED_BYTES) {
      cache.set(hash >> 2, shapes);
    } else {
      cache.clear();
      cachedBytes = 0;
    }
    return shapes;
  }

  private constructor(bytes: string) {
    const parsed: unknown = JSON.parse(decodeText(bytes));
    if (!areShapes(parsed)) throw malformed();
    const [names, shapes] = parsed;
    this.names = names;
    this.positions = new Map(names.map((name, position) => [name, position]));
    this.all = shapes.map((positions) => new Shape(positions, names));
    // A small Buffer would keep a whole pool alive.
    this.stored = viewOf(new Uint8Array(Buffer.from(bytes, "latin1")));
    this.storedLength = bytes.length;
  }

  private isStoredAs(view: DataView, start: number, length: number): boolean {
    const { stored } = this;
    if (length !== this.storedLength) return false;
    for (let at = 0; at + 4 < length; at += 4) {
      if (view.getInt32(start + at, true) !== stored.getInt32(at, true)) return false;
    }
    return view.getInt32(start + length - 4, true) === stored.getInt32(length - 4, true);
  }
}

function malformed(): SyntaxError {
  return new SyntaxError("A list of shapes is malformed.");
}

function areShapes(value: unknown): value is [string[], number[][]] {
  const isSet = (list: unknown, isItem: (item: unknown) => boolean): list is unknown[] =>
    Array.isArray(list) && list.every(isItem) && new Set(list).size === list.length;
  const [names, shapes] = Array.isArray(value) ? value : [];
  if (!isSet(names, (name) => typeof name === "string")) return false;
  const isPosition = (item: unknown): boolean => typeof item === "number" && item in names;
  return isSet(shapes, (shape) => isSet(shape, isPosition));
}
