import type { Task } from "../../storage/task.ts";
import { ColumnBlock } from "../columns/column-block.ts";
import { type RecordBlock, valueAt } from "../columns/record-block.ts";
import { PASSAGE_LENGTH, type Passage } from "../patterns/line-pattern.ts";
import { cutAtLineEnds, withoutMark } from "../patterns/lines.ts";
import type { Field } from "../query/field.ts";
import { type Piece, textOf } from "../trigram/pieces.ts";
import type { TrigramSearch } from "../trigram/trigram-search.ts";
import { LineCursor } from "./line-cursor.ts";

export interface RecordPassage extends Passage {
  rid: number;
  record: RecordText;
  /** Over the text that it is a part of, in which it has this `start`. */
  cursor: LineCursor;
  start: number;
  /** That text is not all of the record's. */
  isOfPiece: boolean;
}

/** The text in one field of one record. It is read only as far as it is asked for. */
export class RecordText {
  /** How many of its lines have matched. */
  matchCount = 0;

  constructor(
    private readonly rid: number,
    private readonly block: RecordBlock,
    private readonly field: Field,
  ) {}

  /** Only the pieces that an index has found, if the text is stored so that they can be read by themselves. */
  *passages(indexed: TrigramSearch | undefined): Task<Iterable<RecordPassage>> {
    const { block, rid } = this;
    const read = indexed && block instanceof ColumnBlock && block.partsOfString(block.rowOf(rid), this.field.path);
    if (read) return this.passagesOfPieces(indexed.piecesOf(rid), read);
    return this.passagesOf(new LineCursor(yield* this.whole()), false);
  }

  *whole(): Task<string> {
    const { block, rid, field } = this;
    return withoutMark(textOf(valueAt(yield* field.columnIn(block), block.rowOf(rid))));
  }

  private *passagesOfPieces(
    pieces: readonly Piece[],
    read: (start: number, length: number) => string,
  ): Iterable<RecordPassage> {
    for (const { start, length, line } of pieces) {
      const text = read(start, length);
      yield* this.passagesOf(new LineCursor(start === 0 ? withoutMark(text) : text, line + 1), true);
    }
  }

  private *passagesOf(cursor: LineCursor, isOfPiece: boolean): Iterable<RecordPassage> {
    for (const { start, text } of cutAtLineEnds(cursor.text, PASSAGE_LENGTH)) {
      yield { text, rid: this.rid, record: this, cursor, start, isOfPiece };
    }
  }
}
