import { ColumnBlock } from "../../files/columns/column-block.ts";
import { MAX_BLOCK_BYTES, type RecordBlock } from "../../files/columns/record-block.ts";
import { JsonWriter } from "../../files/values/json-writer.ts";
import type { Projection } from "../../files/values/projection.ts";
import { isLarge, PIECE_WEIGHT, writeInPieces } from "../../files/values/write-json.ts";
import { isPauseDue } from "../../files/work/pacing.ts";
import type { Task } from "../../storage/task.ts";
import { JsonBytes } from "./json-bytes.ts";
import type { MessageBudget } from "./message-budget.ts";

const PIECE_BYTES = MAX_BLOCK_BYTES;
const WRITER_BYTES = 4 * PIECE_BYTES;
const ITEM_COST = 8;

/** Touching a new buffer's pages costs more than filling them, so one answer leaves its writer to the next. */
let spareWriter: JsonWriter | undefined;

/** A result that has JSON records in it. It is written a piece at a time, and never lies on the heap whole. */
export class RecordsAnswer {
  /** The piece that is being written. */
  readonly json = spareWriter ?? new JsonWriter(WRITER_BYTES);
  /** Rises whenever `json` starts anew. */
  pieceNumber = 0;
  private readonly pieces = new JsonBytes();
  private chargedBytes = 0;

  constructor(private readonly budget: MessageBudget) {
    spareWriter = undefined;
  }

  /** Answers a task if there is more to do. */
  record(block: RecordBlock, row: number, projection?: Projection): Task<void> | undefined {
    if (!(block instanceof ColumnBlock) || block.isOneHugeRecord) return this.decodedRecord(block, row, projection);
    block.writeRecord(row, projection, this.json);
    return undefined;
  }

  /** Answers a task if there is more to do. */
  value(value: unknown): Task<void> | undefined {
    if (isLarge(value, PIECE_WEIGHT)) return this.largeValue(value);
    this.json.value(value);
    return undefined;
  }

  /** For after each item of a list. Says whether the caller should `yield` now. */
  endItem(): boolean {
    if (this.json.length < PIECE_BYTES) return isPauseDue(ITEM_COST);
    this.endPiece();
    return true;
  }

  finish(): JsonBytes {
    this.endPiece();
    if (this.json.bytes.length === WRITER_BYTES) spareWriter = this.json;
    return this.pieces;
  }

  private *decodedRecord(block: RecordBlock, row: number, projection: Projection | undefined): Task<void> {
    const rest = this.value(yield* block.record(row, projection));
    if (rest) yield* rest;
  }

  private *largeValue(value: unknown): Task<void> {
    this.endPiece();
    yield* writeInPieces(value, this.pieces);
    this.endPiece();
  }

  private endPiece(): void {
    const { json, pieces } = this;
    const { bytes, length } = json;
    pieces.addPiece(
      length < PIECE_BYTES ? bytes.toString("latin1", 0, length) : Buffer.from(bytes.subarray(0, length)),
    );
    json.length = 0;
    this.pieceNumber++;
    this.budget.spendOffHeap(pieces.byteLength - this.chargedBytes);
    this.chargedBytes = pieces.byteLength;
  }
}
