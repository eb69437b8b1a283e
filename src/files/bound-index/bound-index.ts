import type { IndexValue } from "../../../protocol/schemas.ts";
import type { Progress, Task } from "../../storage/task.ts";
import { checkLength, wrongType } from "../index-file/index-rules.ts";
import { PairTree } from "../pairs/pair-tree.ts";
import type { Pairs, Selection } from "../pairs/pairs.ts";
import type { RecordFile } from "../record-file/record-file.ts";
import type { NumberedRecord, SecondaryIndex } from "../record-file/secondary-index.ts";
import type { FileVersion } from "../schema/file-version.ts";
import { fieldsOf, type IndexSettings } from "../schema/settings.ts";
import { noValueCodec } from "../values/codecs.ts";

/** Cells: the id of each record that has no value. Those sort first, so a query in index order needs them. */
export const VALUELESS = 1;

/** The `lr`s of some pairs. */
export interface IdList {
  pairs: Pairs;
  selection: Selection;
}

/** An index that follows one field, or several, of a JSON record file. */
export abstract class BoundIndex implements SecondaryIndex {
  readonly fields: string[];
  abstract readonly pairs: Pairs;
  /** Whether each record has one pair or none, which sorts among the others as the record's fields do. */
  abstract readonly isRegular: boolean;
  /** The records for which that is not so, if the index lists them. */
  abstract readonly irregular: IdList | undefined;
  /** The records with values that no pair stands for: objects, or too many combinations. Undefined if there are none. */
  abstract readonly omitted: IdList | undefined;
  /** Of an array's elements that fold alike, only the first has a pair. */
  abstract readonly hasEverySpelling: boolean;

  constructor(readonly version: FileVersion<IndexSettings>) {
    this.fields = fieldsOf(version.settings);
  }

  abstract build(records: RecordFile, progress: Progress): Task<void>;
  abstract add(batch: readonly NumberedRecord[]): Task<void>;
  abstract drop(batch: readonly NumberedRecord[]): Task<void>;
  abstract findDisagreement(records: RecordFile): Task<string | undefined>;

  get valueless(): PairTree {
    return new PairTree(this.version.trees[VALUELESS], noValueCodec);
  }

  get isCompound(): boolean {
    return this.pairs.domain.kind === "compound";
  }

  /** Throws if the index has a type, and the value does not fit it. */
  checkValue(rid: number, value: unknown): void {
    const { version } = this;
    if (version.settings.valueType === "any") return;
    const { domain } = this.pairs;
    if (!domain.accepts(value)) throw wrongType(version, rid, value, domain.expected);
    checkLength(version, rid, value as IndexValue);
  }

  /** An `int64` written as a string sorts as a number here, but as a string in a query. */
  areIrregular(values: readonly unknown[]): boolean {
    return values.length > 1 || (this.version.settings.valueType === "int64" && typeof values[0] === "string");
  }
}
