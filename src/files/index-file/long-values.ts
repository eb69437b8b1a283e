import { Cell } from "../../btree/cell.ts";
import type { Task } from "../../storage/task.ts";
import { sizeOf } from "../pairs/ranges.ts";
import type { FileVersion } from "../schema/file-version.ts";
import { appendId } from "../values/ids.ts";
import { costOf, isPauseDue, spend, TREE_STEP_COST } from "../work/pacing.ts";

/** Cells: a value's number, which of its two parts, a chunk number, and then that chunk as payload. */
const LONG_VALUES = 3;
/** Two of these, with their ids, fill a sector. */
const CHUNK_BYTES = 4056;
const KEY = 0;
const SPELLING = 1;

/** A longer key or spelling is kept here, and its cell has only this much of the key. */
export const MAX_INLINE_BYTES = 1000;

const cell = new Cell();

function chunkKey(number: number, part: number, chunk: number): Cell {
  return appendId(appendId(appendId(cell.clear(), number), part), chunk);
}

/** The keys and spellings that are too long for a bound index's cells. Each belongs to one pair. */
export class LongValues {
  constructor(private readonly version: FileVersion) {}

  get chunkCount(): number {
    return this.version.trees[LONG_VALUES].count;
  }

  /** Answers the value's number. */
  *add(key: string, spelling: string): Task<number> {
    const number = this.version.counter + 1;
    this.version.setCounter(number);
    for (const [part, text] of [key, spelling].entries()) {
      for (let start = 0; start < text.length; start += CHUNK_BYTES) {
        const chunk = text.slice(start, start + CHUNK_BYTES);
        this.version.insert(LONG_VALUES, chunkKey(number, part, start / CHUNK_BYTES).appendText(chunk));
        if (isPauseDue(TREE_STEP_COST + costOf(chunk))) yield;
      }
    }
    return number;
  }

  *remove(number: number): Task<void> {
    for (const part of [KEY, SPELLING]) {
      for (let chunk = 0; this.version.remove(LONG_VALUES, chunkKey(number, part, chunk)); chunk++) {
        if (isPauseDue(TREE_STEP_COST)) yield;
      }
    }
  }

  chunkCountOf(number: number): number {
    const tree = this.version.trees[LONG_VALUES];
    const prefix = appendId(cell.clear(), number);
    return sizeOf([{ from: tree.rank(prefix), to: tree.rankPast(prefix) }]);
  }

  /** The key that the value has before it is folded. */
  spellingOf(number: number): string {
    const spelling = [...this.chunks(number, SPELLING)].join("") || [...this.chunks(number, KEY)].join("");
    if (spelling !== "") return spelling;
    throw this.version.sectors.damageAt(this.version.trees[LONG_VALUES].sector, "a long value is missing");
  }

  /** Negative if the value's key sorts before `prefix`, zero if it starts with it, and otherwise positive. */
  compare(number: number, prefix: string): number {
    let at = 0;
    for (const chunk of this.chunks(number, KEY)) {
      const wanted = prefix.slice(at, at + chunk.length);
      const found = chunk.slice(0, wanted.length);
      if (found !== wanted) return found < wanted ? -1 : 1;
      at += chunk.length;
      if (at >= prefix.length) return 0;
    }
    return -1;
  }

  private *chunks(number: number, part: number): Iterable<string> {
    for (let chunk = 0; ; chunk++) {
      const span = this.version.trees[LONG_VALUES].find(chunkKey(number, part, chunk));
      if (!span) return;
      const text = span.bytes.toString("latin1", span.start + cell.length, span.end);
      spend(TREE_STEP_COST + costOf(text));
      yield text;
    }
  }
}
