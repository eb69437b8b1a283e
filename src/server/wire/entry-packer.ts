import { areSame } from "../../files/columns/encode-column.ts";
import { fewNamesOf, isObject, type Members } from "../../files/values/members.ts";

/** A bit for each must fit in a small integer. */
const MAX_MEMBERS = 30;
/** Each record is compared with the shapes so far. */
const MAX_SHAPES = 32;

/**
 * Spells entries as a flat list, in which each name stands once and a string that repeats is left out. That makes
 * a page quicker to write and to parse. docs/wire.md describes the list.
 */
export class EntryPacker {
  private readonly shapes: string[][] = [];
  private lastShape = 0;
  private previous: Members = {};

  pack(rid: number, record: unknown, items: unknown[]): void {
    const names = isObject(record) ? fewNamesOf(record, MAX_MEMBERS) : undefined;
    const shape = names ? this.shapeOf(names) : null;
    if (shape === null) {
      items.push(rid, null, record);
      return;
    }
    const { previous } = this;
    const repeatsAt = items.push(rid, shape, 0) - 1;
    let repeats = 0;
    let bit = 1;
    for (const name in record as Members) {
      const value = (record as Members)[name];
      if (typeof value === "string" && value === previous[name]) repeats |= bit;
      else items.push(value);
      bit <<= 1;
    }
    items[repeatsAt] = repeats;
    this.previous = record as Members;
  }

  /** The number of an earlier shape, the names of a new one, or null for a record that goes out whole. */
  private shapeOf(names: string[]): number | string[] | null {
    const { shapes } = this;
    if (shapes.length > 0 && areSame(shapes[this.lastShape], names)) return this.lastShape;
    const known = shapes.findIndex((shape) => areSame(shape, names));
    if (known >= 0) {
      this.lastShape = known;
      return known;
    }
    if (shapes.length === MAX_SHAPES || names.includes("__proto__")) return null;
    this.lastShape = shapes.push(names) - 1;
    return names;
  }
}
