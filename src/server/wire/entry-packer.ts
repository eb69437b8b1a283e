import { ColumnBlock } from "../../files/columns/column-block.ts";
import type { RecordBlock } from "../../files/columns/record-block.ts";
import type { Shape } from "../../files/columns/shapes.ts";
import { DictionaryColumn, type StoredColumn } from "../../files/columns/stored-column.ts";
import { writeRow } from "../../files/columns/write-row.ts";
import type { Projection } from "../../files/values/projection.ts";
import { COMMA, QUOTE } from "../../files/values/punctuation.ts";
import type { RecordsAnswer } from "./records-answer.ts";

/** A bit for each must fit in a small integer. */
const MAX_MEMBERS = 30;
/** Bounds what one answer remembers of records that are all unlike. */
const MAX_LAYOUTS = 1024;

/** The last string that a member of some name had. */
class LastString {
  /** That of the last packed record that had it. */
  entry = -1;
  column: StoredColumn | undefined = undefined;
  code = 0;
  /** Where it was written. */
  piece = -1;
  start = 0;
  length = 0;
}

/** How the records of one stored shape are packed. */
interface Layout {
  /** The JSON of the members' names. */
  names: string;
  members: { position: number; projection: Projection | undefined; last: LastString }[];
  /** What follows the id once the answer has the shape, if that is known. It ends in room for `repeats`. */
  head: string | undefined;
  room: string;
}

/**
 * Spells entries as a flat list, in which each name stands once and a string that repeats is left out. That makes
 * a page quicker to write and to parse. docs/wire.md describes the list.
 */
export class EntryPacker {
  private readonly layouts = new Map<Shape, Layout | null>();
  private readonly shapeNumbers = new Map<string, number>();
  private readonly lastStrings = new Map<string, LastString>();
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
      const column = block.root;
      if (!(column instanceof DictionaryColumn)) return false;
      const shape = column.shapeOf(column.codeAt(row));
      const layout = shape && (this.layouts.get(shape) ?? this.newLayout(shape));
      return layout ? this.packAs(layout, block, column, row) : false;
    } catch (error) {
      throw block.explain(error);
    }
  }

  private packAs(layout: Layout, block: ColumnBlock, records: DictionaryColumn, row: number): boolean {
    const { json, pieceNumber } = this.answer;
    const { members } = layout;
    const entryStart = json.length;
    const head = layout.head ?? this.headOf(layout);
    json.write(head ?? `,${layout.names},${layout.room}`);
    const repeatsStart = json.length - layout.room.length;
    const entry = ++this.entry;
    let repeats = 0;
    for (let at = 0; at < members.length; at++) {
      const { position, projection, last } = members[at];
      const column = records.member(position);
      const code = column.codeAt(row);
      const follows = last.entry === entry - 1;
      if (!follows || column !== last.column || code !== last.code) {
        json.byte(COMMA);
        const start = json.length;
        if (!writeRow(column, row, projection, block, json)) {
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
    json.overwrite(repeatsStart, repeats);
    if (!head) this.shapeNumbers.set(layout.names, this.shapeNumbers.size);
    return true;
  }

  private headOf(layout: Layout): string | undefined {
    const number = this.shapeNumbers.get(layout.names);
    if (number !== undefined) layout.head = [",", number, ",", layout.room].join("");
    return layout.head;
  }

  /** Null if its records go out whole. */
  private newLayout(shape: Shape): Layout | null {
    const { layouts, lastStrings } = this;
    if (layouts.has(shape) || layouts.size === MAX_LAYOUTS) return null;
    const kept = shape.names.filter((name) => this.projection?.of(name) ?? true);
    if (kept.length > MAX_MEMBERS || kept.includes("__proto__")) {
      layouts.set(shape, null);
      return null;
    }
    const members = kept.map((name) => {
      const part = this.projection?.of(name);
      const last = lastStrings.get(name) ?? new LastString();
      lastStrings.set(name, last);
      const position = shape.positions[shape.names.indexOf(name)];
      return { position, projection: typeof part === "object" ? part : undefined, last };
    });
    // `repeats` is known last, and JSON allows spaces behind a number.
    const room = " ".repeat(String((1 << kept.length) - 1).length);
    const layout = { names: JSON.stringify(kept), members, head: undefined, room };
    layouts.set(shape, layout);
    return layout;
  }
}
