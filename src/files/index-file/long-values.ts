import type { Task } from "../../storage/task.ts";
import type { FileVersion } from "../schema/file-version.ts";
import { Chunks } from "../values/chunks.ts";

/** Two chunks, with their ids, fill a sector. */
const KEYS = { tree: 3, chunkBytes: 4056, owner: "long value", part: 0 };
const SPELLINGS = { ...KEYS, part: 1 };

/** A longer key or spelling is kept here, and its cell has only this much of the key. */
export const MAX_INLINE_BYTES = 1000;

/** The keys and spellings that are too long for a bound index's cells. Each belongs to one pair. */
export class LongValues {
  private readonly keys: Chunks;
  private readonly spellings: Chunks;

  constructor(private readonly version: FileVersion) {
    this.keys = new Chunks(version, KEYS);
    this.spellings = new Chunks(version, SPELLINGS);
  }

  get chunkCount(): number {
    return this.keys.count;
  }

  chunkCountOf(number: number): number {
    return this.keys.countOf(number);
  }

  /** Answers the value's number. */
  *add(key: string, spelling: string): Task<number> {
    const number = this.version.counter + 1;
    this.version.setCounter(number);
    yield* this.keys.write(number, Buffer.from(key, "latin1"));
    yield* this.spellings.write(number, Buffer.from(spelling, "latin1"));
    return number;
  }

  *remove(number: number): Task<void> {
    yield* this.keys.remove(number);
    yield* this.spellings.remove(number);
  }

  /** The key that the value has before it is folded. */
  spellingOf(number: number): string {
    const spelling = [...this.spellings.texts(number)].join("") || [...this.keys.texts(number)].join("");
    if (spelling !== "") return spelling;
    throw this.keys.missing(number);
  }

  /** Negative if the value's key sorts before `prefix`, zero if it starts with it, and otherwise positive. */
  compare(number: number, prefix: string): number {
    let at = 0;
    for (const chunk of this.keys.texts(number)) {
      const wanted = prefix.slice(at, at + chunk.length);
      const found = chunk.slice(0, wanted.length);
      if (found !== wanted) return found < wanted ? -1 : 1;
      at += chunk.length;
      if (at >= prefix.length) return 0;
    }
    return -1;
  }
}
