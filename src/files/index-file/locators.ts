import type { IndexValue, Scalar } from "../../../protocol/schemas.ts";
import type { Pairs } from "../pairs/pairs.ts";
import type { Range } from "../pairs/ranges.ts";
import { keyOfPart, TAGS } from "../values/keys.ts";
import { foldValue } from "../values/unicode.ts";
import type { RunTree } from "./run-tree.ts";

/** Says where the operands of a match lie among some pairs. This one is for operands that the pairs could hold. */
export class Locator {
  constructor(readonly pairs: Pairs) {}

  /** The pairs that have a value to match. */
  get present(): Range {
    return this.pairs.whole;
  }

  /** An operand of another type is unequal to every value, and fails every other condition. */
  holdsTypeOf(_operand: IndexValue): boolean {
    return true;
  }

  rangeOfType(operand: IndexValue): Range {
    return this.holdsTypeOf(operand) ? this.pairs.whole : { from: 0, to: 0 };
  }

  /** Whether `rankOf`, `rankPast` and `rangeOf` take this operand, which is of the right type. */
  canPlace(_operand: IndexValue): boolean {
    return true;
  }

  rankOf(operand: IndexValue): number {
    return this.pairs.rankOf(operand);
  }

  rankPast(operand: IndexValue): number {
    return this.pairs.rankPast(operand);
  }

  rangeOf(operand: IndexValue): Range {
    return this.pairs.rangeOf(operand);
  }

  rangeOfPrefix(text: string): Range {
    return this.pairs.rangeOfPrefix(text);
  }
}

/** For an index of strings, and operands of any type. */
export class StringLocator extends Locator {
  override holdsTypeOf(operand: IndexValue): boolean {
    return typeof operand === "string";
  }

  override canPlace(operand: IndexValue): boolean {
    return this.pairs.domain.accepts(operand);
  }
}

/** Also places operands that the index's type cannot hold: 2.5 among integers, or 300 among bytes. */
export class NumberLocator extends Locator {
  override holdsTypeOf(operand: IndexValue): boolean {
    return typeof operand === "number";
  }

  override rankOf(operand: IndexValue): number {
    return this.pairs.domain.accepts(operand) ? this.pairs.rankOf(operand) : this.rankOfUnheld(operand);
  }

  override rankPast(operand: IndexValue): number {
    return this.pairs.domain.accepts(operand) ? this.pairs.rankPast(operand) : this.rankOfUnheld(operand);
  }

  override rangeOf(operand: IndexValue): Range {
    return this.pairs.domain.accepts(operand) ? this.pairs.rangeOf(operand) : { from: 0, to: 0 };
  }

  private rankOfUnheld(operand: number): number {
    const above = Math.ceil(operand);
    if (this.pairs.domain.accepts(above)) return this.pairs.rankOf(above);
    return operand < 0 ? 0 : this.pairs.tree.count;
  }
}

/** For an index of any value; or for one field of a compound index, among the pairs whose keys start with `prefix`. */
export class PartLocator extends Locator {
  constructor(
    private readonly runs: RunTree,
    private readonly prefix = "",
  ) {
    super(runs);
  }

  override get present(): Range {
    return { from: this.runs.rankOfKey(this.prefix + TAGS.missing, true), to: this.runs.rankOfKey(this.prefix, true) };
  }

  override rangeOfType(operand: IndexValue): Range {
    return this.runs.rangeOfKey(this.prefix + TAGS[typeof operand as "boolean" | "number" | "string"]);
  }

  override rankOf(operand: IndexValue): number {
    return this.runs.rankOfKey(this.keyOf(operand), false);
  }

  override rankPast(operand: IndexValue): number {
    return this.runs.rankOfKey(this.keyOf(operand), true);
  }

  override rangeOf(operand: IndexValue): Range {
    return this.runs.rangeOfKey(this.keyOf(operand));
  }

  override rangeOfPrefix(text: string): Range {
    return this.runs.rangeOfKey(this.prefix + TAGS.string + this.runs.storedFormOf(text));
  }

  /** For the next field, among the pairs in which this one equals the operand. */
  following(operand: IndexValue): PartLocator {
    return new PartLocator(this.runs, this.keyOf(operand));
  }

  private keyOf(operand: IndexValue): string {
    return this.prefix + keyOfPart(foldValue(operand as Scalar, this.runs.folding));
  }
}
