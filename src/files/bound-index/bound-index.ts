import type { RunCell } from "../index-file/run-cell.ts";
import { RunTree } from "../index-file/run-tree.ts";
import { PairTree } from "../pairs/pair-tree.ts";
import type { Pairs, Selection } from "../pairs/pairs.ts";
import { sizeOf } from "../pairs/ranges.ts";
import type { FileVersion } from "../schema/file-version.ts";
import { fieldsOf, type IndexSettings } from "../schema/settings.ts";
import { noValueCodec } from "../values/codecs.ts";
import { IntegerCodec } from "../values/numbers.ts";
import { folds } from "../values/unicode.ts";

/** Cells: the id of each record that has no value. Those sort first, so a query in index order needs them. */
export const VALUELESS = 1;
/** Cells: a flag, and the id of the record that has it. */
export const FLAGGED = 2;

/** What an index notes about a record whose pairs do not tell all. The getters of `BoundIndex` say what each means. */
export const FLAGS = { irregular: 1, omitted: 2, lostSpelling: 3 } as const;

const flagCodec = new IntegerCodec(1, false);

/** The `lr`s of some pairs. */
export interface IdList {
  pairs: Pairs;
  selection: Selection;
}

/** An index on one field, or several, of a JSON record file, as queries read it. `BoundIndexWriter` keeps it current. */
export class BoundIndex {
  readonly fields: string[];
  readonly pairs: RunTree;

  constructor(readonly version: FileVersion<IndexSettings>) {
    this.fields = fieldsOf(version.settings);
    this.pairs = new RunTree(version);
  }

  get isCompound(): boolean {
    return this.pairs.domain.kind === "compound";
  }

  /** Whether each record has one pair or none, which sorts among the others as the record's fields do. */
  get isRegular(): boolean {
    return this.version.trees[FLAGGED].count === 0;
  }

  /** The records for which that is not so. Undefined if there are none. */
  get irregular(): IdList | undefined {
    return this.withFlag(FLAGS.irregular);
  }

  /** The records with values that no pair stands for: objects, or too many combinations. */
  get omitted(): IdList | undefined {
    return this.withFlag(FLAGS.omitted);
  }

  /** Of an array's elements that fold alike, only the first has a pair. */
  get hasEverySpelling(): boolean {
    return !folds(this.pairs.folding) || this.withFlag(FLAGS.lostSpelling) === undefined;
  }

  get valueless(): PairTree {
    return new PairTree(this.version.trees[VALUELESS], noValueCodec);
  }

  get flagged(): PairTree {
    return new PairTree(this.version.trees[FLAGGED], flagCodec);
  }

  /** The last run with this key, in one descent. In a unique index, that is the key's only pair. */
  lastRunOf(key: string): RunCell | undefined {
    const storedKey = this.pairs.storedKeyOf(key);
    return storedKey === undefined ? undefined : this.pairs.runUpTo(storedKey, Number.MAX_SAFE_INTEGER);
  }

  private withFlag(flag: number): IdList | undefined {
    if (this.isRegular) return undefined;
    const pairs = this.flagged;
    const ranges = [pairs.rangeOf(flag)];
    return sizeOf(ranges) > 0 ? { pairs, selection: { ranges } } : undefined;
  }
}
