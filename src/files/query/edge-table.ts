import type { Scalar } from "../../../protocol/schemas.ts";
import type { Task } from "../../storage/task.ts";
import { IdGatherer } from "../candidates/id-gatherer.ts";
import { type RecordBlock, valueAt } from "../columns/record-block.ts";
import type { BlockReader } from "../record-file/block-reader.ts";
import { withRoom } from "../values/byte-buffers.ts";
import { valuesOf } from "../values/field-path.ts";
import { isScalar } from "../values/keys.ts";
import { fitsInHeap } from "../work/heap.ts";
import { costOf, isPauseDue } from "../work/pacing.ts";
import { Field, type Rows } from "./field.ts";

/** With the room that growing arrays have to spare. */
const BYTES_PER_EDGE = 32;
const FOLLOWED = 0;
const FNV_PRIME = 0x01000193;

const float = new Float64Array(1);
const halves = new Int32Array(float.buffer);

/**
 * Stands in for the index that a walk lacks: it finds records by the hashes of their values in one field. It lies off
 * the heap and holds no value, so its size depends only on the number of edges. Edges and records count from 1.
 */
export class EdgeTable {
  /** It has no record after this one. */
  lastId = 0;
  private readonly field: Field;
  private ids = new Float64Array(1024);
  private recordCount = 0;
  private edgeCount = 0;
  private hashes: Int32Array = new Int32Array(0);
  private records: Int32Array = new Int32Array(0);
  /** The edges whose hashes end alike form a chain. */
  private firsts = new Int32Array(0);
  private nexts = new Int32Array(0);

  constructor(
    private readonly reader: BlockReader,
    field: string,
  ) {
    this.field = new Field(field);
  }

  /** It takes about as much memory as the heap may, at most. */
  get isFull(): boolean {
    return !fitsInHeap(BYTES_PER_EDGE * Math.max(this.edgeCount, this.recordCount));
  }

  /** The ids must ascend. */
  *add(block: RecordBlock, rows: Rows): Task<void> {
    const column = yield* this.field.columnIn(block);
    for (const row of rows) {
      this.addRecord(block.ids[row]);
      for (const value of valuesOf(valueAt(column, row))) {
        if (isScalar(value)) this.addEdge(hashOf(value));
        if (isPauseDue(costOf(value))) yield;
      }
    }
  }

  /** For after the last `add`. */
  *link(): Task<void> {
    const firsts = new Int32Array(2 ** (32 - Math.clz32(this.edgeCount >> 1)));
    const nexts = new Int32Array(this.edgeCount + 1);
    for (let edge = 1; edge <= this.edgeCount; edge++) {
      const slot = this.hashes[edge] & (firsts.length - 1);
      nexts[edge] = firsts[slot];
      firsts[slot] = edge;
      if (isPauseDue(1)) yield;
    }
    [this.firsts, this.nexts] = [firsts, nexts];
  }

  /** Visits the records that have one of the values. Each comes once in a whole walk, however many values lead to it. */
  *follow(values: readonly Scalar[], visit: (block: RecordBlock, row: number) => Task<void>): Task<void> {
    const { ids, firsts, nexts, hashes, records } = this;
    const wanted = new Set<unknown>();
    const candidates: number[] = [];
    for (const value of values) {
      wanted.add(value);
      const hash = hashOf(value);
      for (let edge = firsts[hash & (firsts.length - 1)]; edge > 0; edge = nexts[edge]) {
        if (hashes[edge] === hash && ids[records[edge]] !== FOLLOWED) candidates.push(records[edge]);
        if (isPauseDue(1)) yield;
      }
      if (isPauseDue(costOf(value))) yield;
    }
    // In the order of their ids, no block is loaded twice.
    for (const batch of candidates.length > 1 ? new IdGatherer().add(candidates).batches() : [candidates]) {
      if (isPauseDue(1)) yield;
      for (const record of batch) {
        const block = this.reader.get(ids[record]);
        const row = block.rowOf(ids[record]);
        for (const value of valuesOf(valueAt(yield* this.field.columnIn(block), row))) {
          if (isPauseDue(costOf(value))) yield;
          if (!wanted.has(value)) continue;
          ids[record] = FOLLOWED;
          yield* visit(block, row);
          break;
        }
      }
    }
  }

  private addRecord(rid: number): void {
    if (++this.recordCount === this.ids.length) {
      const larger = new Float64Array(2 * this.ids.length);
      larger.set(this.ids);
      this.ids = larger;
    }
    this.ids[this.recordCount] = this.lastId = rid;
  }

  private addEdge(hash: number): void {
    const edge = ++this.edgeCount;
    this.hashes = withRoom(this.hashes, edge + 1);
    this.records = withRoom(this.records, edge + 1);
    this.hashes[edge] = hash;
    this.records[edge] = this.recordCount;
  }
}

function hashOf(value: Scalar): number {
  let hash = 0x811c9dc5 | 0;
  if (typeof value === "string") {
    for (let at = 0; at < value.length; at++) hash = Math.imul(hash ^ value.charCodeAt(at), FNV_PRIME);
  } else {
    float[0] = Number(value);
    hash = halves[0] ^ Math.imul(halves[1] ^ (halves[1] >>> 16), 0x9e3779b1);
  }
  // A slot is chosen by the low bits, so the high ones are mixed into them.
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  return hash ^ (hash >>> 15);
}
