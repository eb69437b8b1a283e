import type { IndexEntry, IndexValue } from "../../../protocol/schemas.ts";
import { Cell, type Span } from "../../btree/cell.ts";
import { cellStart, slotHolding } from "../../btree/node.ts";
import type { Tree } from "../../btree/tree.ts";
import type { Task } from "../../storage/task.ts";
import { CellRun, type ValueCodec } from "../values/codec.ts";
import { appendId } from "../values/ids.ts";
import type { StringCodec } from "../values/strings.ts";
import type { Folding } from "../values/unicode.ts";
import { type PairFilter, Pairs, type Run } from "./pairs.ts";
import { type Range, sizeOf } from "./ranges.ts";

const probe = new Cell();

class SinglePair implements Run {
  readonly count = 1;

  constructor(
    readonly value: IndexValue,
    private readonly lr: number,
  ) {}

  pushIdsTo(ids: number[]): void {
    ids.push(this.lr);
  }
}

/** Pairs that have a cell each, which starts with the value and the id. */
export class PairTree extends Pairs {
  constructor(
    tree: Tree,
    readonly codec: ValueCodec,
    folding: Folding = {},
  ) {
    super(tree, codec, folding);
  }

  /** The value's stored form, in a cell that the next call overwrites. */
  valueKey(value: IndexValue): Cell {
    this.codec.append(probe.clear(), value);
    return probe;
  }

  pairKey({ lr, value }: IndexEntry): Cell {
    return appendId(this.valueKey(value), lr);
  }

  rangeOf(value: IndexValue): Range {
    return this.rangeOfKey(this.valueKey(value));
  }

  rankOf(value: IndexValue, lr?: number): number {
    return this.tree.rank(this.keyFrom(value, lr));
  }

  rankPast(value: IndexValue): number {
    return this.tree.rankPast(this.valueKey(value));
  }

  rangeOfPrefix(text: string): Range {
    return this.rangeOfKey((this.codec as StringCodec).appendPrefix(probe.clear(), text));
  }

  storedFormOf(part: string): string {
    const { bytes, length } = (this.codec as StringCodec).appendPrefix(probe.clear(), part);
    return bytes.toString("latin1", 0, length);
  }

  at(rank: number): IndexEntry | undefined {
    return this.decode(this.tree.at(rank));
  }

  override seek(value: IndexValue, lr?: number): IndexEntry | undefined {
    return this.decode(this.tree.seek(this.keyFrom(value, lr)));
  }

  override seekExact(value: IndexValue): IndexEntry | undefined {
    const key = this.valueKey(value);
    const span = this.tree.seek(key);
    if (!span || span.end - span.start < key.length) return undefined;
    const isSame = key.bytes.compare(span.bytes, span.start, span.start + key.length, 0, key.length) === 0;
    return isSame ? this.decode(span) : undefined;
  }

  /** Calls `remove` with the key of each pair that has this value, and answers how many there were. */
  *removeValue(value: IndexValue, remove: (pair: Cell) => void): Task<number> {
    const range = this.rangeOf(value);
    const count = sizeOf([range]);
    // Going backwards leaves the ranks of the remaining pairs as they are.
    while (range.from < range.to) {
      for (const entry of this.takeEntries(range, {}, true)) remove(this.pairKey(entry));
      yield;
    }
    return count;
  }

  takeEntries(range: Range, { test, substring }: PairFilter, reverse: boolean): IndexEntry[] {
    const { bytes, view } = this.tree.file.cache;
    const { node, firstRank, count } = this.tree.leafAt(reverse ? range.to - 1 : range.from);
    const firstSlot = Math.max(0, range.from - firstRank);
    const endSlot = Math.min(count, range.to - firstRank);
    if (reverse) range.to = firstRank;
    else range.from = firstRank + count;

    const run = new CellRun(bytes, cellStart(view, node, firstSlot), cellStart(view, node, endSlot));
    const entries: IndexEntry[] = [];
    for (let slot = firstSlot; slot < endSlot; slot++) {
      if (substring) {
        const found = run.text.indexOf(substring, cellStart(view, node, slot) - run.start);
        if (found < 0) break;
        slot = slotHolding(view, node, run.start + found, slot);
      }
      const entry = this.codec.read(run, cellStart(view, node, slot), cellStart(view, node, slot + 1));
      if (!test || test(entry.value)) entries.push(entry);
    }
    return reverse ? entries.reverse() : entries;
  }

  takeRuns(range: Range, filter: PairFilter, reverse: boolean): Run[] {
    return this.takeEntries(range, filter, reverse).map(({ lr, value }) => new SinglePair(value, lr));
  }

  takeIds(range: Range, filter: PairFilter, reverse: boolean): number[] {
    return this.takeEntries(range, filter, reverse).map((entry) => entry.lr);
  }

  private keyFrom(value: IndexValue, lr: number | undefined): Cell {
    return lr === undefined ? this.valueKey(value) : this.pairKey({ lr, value });
  }

  private rangeOfKey(prefix: Cell): Range {
    return { from: this.tree.rank(prefix), to: this.tree.rankPast(prefix) };
  }

  private decode(span: Span | undefined): IndexEntry | undefined {
    return span && this.codec.read(new CellRun(span.bytes, span.start, span.end), span.start, span.end);
  }
}
