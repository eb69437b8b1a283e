import type { IndexValue } from "../../../protocol/schemas.ts";
import { MAX_CELL_BYTES } from "../../btree/node.ts";
import type { Task } from "../../storage/task.ts";
import { PairTree } from "../pairs/pair-tree.ts";
import type { Pairs } from "../pairs/pairs.ts";
import type { FileVersion } from "../schema/file-version.ts";
import { hasRuns, type IndexSettings } from "../schema/settings.ts";
import { codecFor } from "../values/codecs.ts";
import { FoldedStringCodec } from "../values/strings.ts";
import { checkLength, notUnique, tooLong } from "./index-rules.ts";
import { RunTree } from "./run-tree.ts";

/** Cells: value and `lr`, then in an index that folds strings the spelling as payload. */
const PAIRS = 0;

/** For reading an index of either layout. */
export function pairsOf(version: FileVersion<IndexSettings>): Pairs {
  return hasRuns(version.settings) ? new RunTree(version) : new IndexFile(version).pairs;
}

/** TBTree: a sorted set of (value, lr) pairs, a cell each. Values that reach it are already known to be of its type. */
export class IndexFile {
  readonly pairs: PairTree;

  constructor(readonly version: FileVersion<IndexSettings>) {
    this.pairs = new PairTree(version.trees[PAIRS], codecFor(version.settings), version.settings);
  }

  /** `false` if the pair was there. */
  insert(lr: number, value: IndexValue): boolean {
    const { version, pairs } = this;
    checkLength(version, lr, value);
    const holder = version.settings.unique && pairs.seekExact(value);
    if (holder && holder.lr !== lr) throw notUnique(version, lr, holder);
    const cell = pairs.pairKey({ lr, value });
    const keyLength = cell.length;
    if (pairs.codec instanceof FoldedStringCodec) pairs.codec.appendSpelling(cell, value as string);
    if (cell.length > MAX_CELL_BYTES) throw tooLong(version, lr, "grows too long when it is folded");
    return version.insert(PAIRS, cell, keyLength);
  }

  remove(lr: number, value: IndexValue): boolean {
    return this.version.remove(PAIRS, this.pairs.pairKey({ lr, value }));
  }

  /** Removes every pair with this value, and answers how many. */
  removeValue(value: IndexValue): Task<number> {
    return this.pairs.removeValue(value, (pair) => this.version.remove(PAIRS, pair));
  }
}
