import { decodeText, detached, encodeText } from "../values/byte-strings.ts";
import { type Members, setMember } from "../values/members.ts";

const MAX_CACHED_BYTES = 256 * 1024;

const cache = new Map<string, Shapes>();
let cachedBytes = 0;

/** The members that some objects have, in their order, as positions in a list of names. */
export type Shape = readonly number[];

/** The names and shapes of the objects in one column. Most blocks of a file have the same, so each is decoded once. */
export class Shapes {
  readonly positions: ReadonlyMap<string, number>;
  private readonly templates: Members[] = [];

  static encode(names: readonly string[], shapes: readonly Shape[]): string {
    return encodeText(JSON.stringify([names, shapes]));
  }

  static decode(bytes: string): Shapes {
    const known = cache.get(bytes);
    if (known) return known;
    const parsed: unknown = JSON.parse(decodeText(bytes));
    if (!areShapes(parsed)) throw new SyntaxError("A list of shapes is malformed.");
    const shapes = new Shapes(...parsed);
    cachedBytes += bytes.length;
    if (cachedBytes <= MAX_CACHED_BYTES) {
      cache.set(detached(bytes), shapes);
    } else {
      cache.clear();
      cachedBytes = 0;
    }
    return shapes;
  }

  private constructor(
    readonly names: readonly string[],
    readonly all: readonly Shape[],
  ) {
    this.positions = new Map(names.map((name, position) => [name, position]));
  }

  /** An object that has the shape's members already. Filling it in is quicker than adding them. */
  newObject(shape: number): Members {
    this.templates[shape] ??= this.all[shape].reduce((template: Members, position) => {
      setMember(template, this.names[position], null);
      return template;
    }, {});
    return { ...this.templates[shape] };
  }
}

function areShapes(value: unknown): value is [string[], Shape[]] {
  const isSet = (list: unknown, isItem: (item: unknown) => boolean): list is unknown[] =>
    Array.isArray(list) && list.every(isItem) && new Set(list).size === list.length;
  const [names, shapes] = Array.isArray(value) ? value : [];
  if (!isSet(names, (name) => typeof name === "string")) return false;
  const isPosition = (item: unknown): boolean => typeof item === "number" && item in names;
  return isSet(shapes, (shape) => isSet(shape, isPosition));
}
