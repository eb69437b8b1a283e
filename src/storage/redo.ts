import { copyStart, type Viewed } from "./copy-bytes.ts";
import { viewOf } from "./format.ts";

/** A commit, as the log holds it, is a run of these operations. Each starts with one byte. */
const SELECT_FILE = 0x01; // then the file's id (u32), which the following operations act on
const SET_COUNTER = 0x02; // then the value (f64)
const INSERT = 0x10; // plus the tree's number; then a length (u16) and the cell
const REMOVE = 0x20; // plus the tree's number; then a length (u16) and the key
const TREE_MASK = 0x0f;

const NO_FILE = 0;

export interface RedoMark {
  length: number;
  isOverflowed: boolean;
}

/** Collects the operations of one transaction. Past its capacity it gives up, and the commit needs a checkpoint. */
export class RedoBuffer {
  readonly bytes: Buffer;
  readonly view: DataView;
  length = 0;
  isOverflowed = false;
  private fileId = NO_FILE;

  constructor(capacityBytes: number) {
    this.bytes = Buffer.alloc(capacityBytes);
    this.view = viewOf(this.bytes);
  }

  mark(): RedoMark {
    return { length: this.length, isOverflowed: this.isOverflowed };
  }

  rewind(mark: RedoMark = { length: 0, isOverflowed: false }): void {
    this.length = mark.length;
    this.isOverflowed = mark.isOverflowed;
    this.fileId = NO_FILE;
  }

  insert(fileId: number, tree: number, cell: Viewed, length: number): void {
    this.appendBytes(fileId, INSERT | tree, cell, length);
  }

  remove(fileId: number, tree: number, key: Viewed, length: number): void {
    this.appendBytes(fileId, REMOVE | tree, key, length);
  }

  setCounter(fileId: number, value: number): void {
    if (this.begin(fileId, SET_COUNTER, 8)) this.length = this.bytes.writeDoubleLE(value, this.length);
  }

  private appendBytes(fileId: number, operation: number, source: Viewed, length: number): void {
    if (!this.begin(fileId, operation, 2 + length)) return;
    this.view.setUint16(this.length, length, true);
    copyStart(source, length, this, this.length + 2);
    this.length += 2 + length;
  }

  private begin(fileId: number, operation: number, operandBytes: number): boolean {
    this.isOverflowed ||= this.length + 6 + operandBytes > this.bytes.length;
    if (this.isOverflowed) return false;
    if (fileId !== this.fileId) {
      this.fileId = fileId;
      this.bytes[this.length] = SELECT_FILE;
      this.length = this.bytes.writeUInt32LE(fileId, this.length + 1);
    }
    this.bytes[this.length++] = operation;
    return true;
  }
}

/** The operations that one commit made on one file. */
export interface RedoRun {
  fileId: number;
  operations: Buffer;
}

export interface RedoTarget {
  insert(tree: number, bytes: Buffer, start: number, end: number): void;
  remove(tree: number, bytes: Buffer, start: number, end: number): void;
  setCounter(value: number): void;
}

/** Where the operation at `start` ends, or -1 if it is malformed. */
function operationEnd(bytes: Buffer, start: number): number {
  const operation = bytes[start];
  const kind = operation & ~TREE_MASK;
  let end = -1;
  if (operation === SELECT_FILE) end = start + 5;
  else if (operation === SET_COUNTER) end = start + 9;
  else if (kind === INSERT || kind === REMOVE) end = start + 3 + (bytes[start + 1] | (bytes[start + 2] << 8));
  return end <= bytes.length ? end : -1;
}

/** Splits a frame's operations by file; undefined if they are malformed. */
export function splitRedo(bytes: Buffer): RedoRun[] | undefined {
  const runs: RedoRun[] = [];
  for (let position = 0; position < bytes.length; ) {
    if (bytes[position] !== SELECT_FILE || operationEnd(bytes, position) < 0) return undefined;
    const fileId = bytes.readUInt32LE(position + 1);
    const start = position + 5;
    position = start;
    while (position < bytes.length && bytes[position] !== SELECT_FILE) {
      position = operationEnd(bytes, position);
      if (position < 0) return undefined;
    }
    runs.push({ fileId, operations: bytes.subarray(start, position) });
  }
  return runs;
}

export function replayRedo({ operations }: RedoRun, target: RedoTarget): void {
  for (let start = 0; start < operations.length; ) {
    const operation = operations[start];
    const end = operationEnd(operations, start);
    if (operation === SET_COUNTER) target.setCounter(operations.readDoubleLE(start + 1));
    else if (operation & INSERT) target.insert(operation & TREE_MASK, operations, start + 3, end);
    else target.remove(operation & TREE_MASK, operations, start + 3, end);
    start = end;
  }
}
