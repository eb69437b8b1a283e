import { MEBIBYTE } from "../../../protocol/limits.ts";
import { ColumnBlock } from "../../files/columns/column-block.ts";
import type { RecordBlock } from "../../files/columns/record-block.ts";
import type { Shape } from "../../files/columns/shapes.ts";
import { DictionaryColumn, type StoredColumn } from "../../files/columns/stored-column.ts";
import { writeRow } from "../../files/columns/write-row.ts";
import type { Projection } from "../../files/values/projection.ts";
import { COMMA, QUOTE, SPACE } from "../../files/values/punctuation.ts";
import type { RecordsAnswer } from "./records-answer.ts";

/** A bit for each must fit in a small integer. */
const MAX_MEMBERS = 30;
/** These bound what one answer remembers of records that are all unlike. A layout may keep a whole block on the heap. */
const MAX_LAYOUTS = 1024;
const MAX_HELD_BYTES = 2 * MEBIBYTE;

/** The members of a stored shape that go out. */
interface Layout {
  names: readonly string[];
  /** The JSON of the names. */
  spelling: string;
  positions: readonly number[];
  projections: readonly (Projection | undefined)[];
  /** How many digits `repeats` can have. */
  repeatsLength: number;
}

/** Those without a projection serve every answer. Null if the records go out whole. */
const wholeLayouts = new WeakMap<Shape, Layout | null>();

function layoutOf(shape: Shape, projection: Projection | undefined): Layout | null {
  const known = projection ? undefined : wholeLayouts.get(shape);
  if (known !== undefined) return known;
  const names = shape.names.filter((name) => projection?.of(name) ?? true);
  const layout =
    names.length > MAX_MEMBERS || names.includes("__proto__")
      ? null
      : {
          names,
          spelling: JSON.stringify(names),
          positions: names.map((name) => shape.positions[shape.names.indexOf(name)]),
          projections: names
            .map((name) => projection?.of(name))
            .map((part) => (part === true ? undefined : part || undefined)),
          repeatsLength: String(2 ** names.length - 1).length,
        };
  if (!projection) wholeLayouts.set(shape, layout);
  return layout;
}

/** The last string that a member of some name had. */
class LastString {
  /** Of the last packed record that had it. */
  entry = -1;
  column: StoredColumn | undefined = undefined;
  code = 0;
  /** Where it was written. */
  piece = -1;
  start = 0;
  length = 0;
}

/** A layout in one answer. */
interface Use {
  layout: Layout;
  /** Its number as a shape of the answer, or -1 until that is known. */
  number: number;
  lastStrings: LastString[];
}

/**
 * Spells entries as a flat list, in which each name stands once and a string that repeats is left out. That makes
 * a page quicker to write and to parse. docs/wire.md describes the list.
 */
export class EntryPacker {
  private readonly uses = new Map<Shape, Use | null>();
  /** Of the shapes that the answer has so far. */
  private readonly spellings: string[] = [];
  private readonly lastStrings = new Map<string, LastString>();
  private heldBytes = 0;
  private lastShape: Shape | undefined = undefined;
  private lastUse: Use | null = null;
  /** Counts the records that it has begun to pack. */
  private entry = 0;

  constructor(
    private readonly answer: RecordsAnswer,
    private readonly projection: Projection | undefined,
  ) {}

  /** Writes what follows the record's id. `false` if it wrote nothing, and the record must go out whole. */
  pack(block: RecordBlock, row: number): boolean {
    if (!(block instanceof ColumnBlock) || block.isOneHugeRecord) return false;
    try {
      const records = block.root;
      if (!(records instanceof DictionaryColumn)) return false;
      const shape = records.shapeOf(records.codeAt(row));
      if (shape !== this.lastShape) this.lastUse = shape ? (this.uses.get(shape) ?? this.newUse(shape, block)) : null;
      this.lastShape = shape;
      if (!shape || !this.lastUse) return false;
      if (this.packAs(this.lastUse, block, records, row)) return true;
      // The projection left nothing of a member. Others of this shape would likely be read in vain too.
      this.uses.set(shape, null);
      this.lastUse = null;
      return false;
    } catch (error) {
      throw block.explain(error);
    }
  }

  private packAs(use: Use, block: ColumnBlock, records: DictionaryColumn, row: number): boolean {
    const { json, pieceNumber } = this.answer;
    const { spelling, positions, projections, repeatsLength } = use.layout;
    const entryStart = json.length;
    if (use.number < 0) use.number = this.spellings.indexOf(spelling);
    json.byte(COMMA);
    if (use.number < 0) json.write(spelling);
    else json.number(use.number);
    json.byte(COMMA);
    // `repeats` is known last, and JSON allows spaces behind a number.
    const repeatsStart = json.length;
    for (let digit = 0; digit < repeatsLength; digit++) json.byte(SPACE);

    const entry = ++this.entry;
    let repeats = 0;
    for (let at = 0; at < positions.length; at++) {
      const column = records.member(positions[at]);
      const code = column.codeAt(row);
      const last = use.lastStrings[at];
      const follows = last.entry === entry - 1;
      if (!follows || column !== last.column || code !== last.code) {
        json.byte(COMMA);
        const start = json.length;
        const projection = projections[at];
        if ((projection || !column.copy(code, json)) && !writeRow(column, row, projection, block, json)) {
          json.length = entryStart;
          // The strings that were noted for this record have been taken back with it.
          this.entry++;
          return false;
        }
        if (json.bytes[start] !== QUOTE) continue;
        const length = json.length - start;
        last.column = column;
        last.code = code;
        if (!follows || last.piece !== pieceNumber || length !== last.length || !json.endsAsAt(last.start, length)) {
          last.entry = entry;
          last.piece = pieceNumber;
          last.start = start;
          last.length = length;
          continue;
        }
        json.length = start - 1;
      }
      last.entry = entry;
      repeats |= 1 << at;
    }
    json.digitsAt(repeatsStart, repeats);
    if (use.number < 0) use.number = this.spellings.push(spelling) - 1;
    return true;
  }

  private newUse(shape: Shape, block: ColumnBlock): Use | null {
    const { uses, lastStrings } = this;
    if (uses.has(shape) || uses.size === MAX_LAYOUTS || this.heldBytes > MAX_HELD_BYTES) return null;
    this.heldBytes += block.size;
    const layout = layoutOf(shape, this.projection);
    const lastStringOf = (name: string): LastString => {
      const last = lastStrings.get(name) ?? new LastString();
      lastStrings.set(name, last);
      return last;
    };
    const use = layout && { layout, number: -1, lastStrings: layout.names.map(lastStringOf) };
    uses.set(shape, use);
    return use;
  }
}
