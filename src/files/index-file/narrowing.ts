// Turns a match into ranges of ranks, and a test for what the ranges leave open.

import type { IndexValue, Match } from "../../../protocol/schemas.ts";
import type { Task } from "../../storage/task.ts";
import type { Selection } from "../pairs/pairs.ts";
import { intersection, type Range, unionOf, without } from "../pairs/ranges.ts";
import { literalPrefixOf } from "../values/glob.ts";
import { compileMatch } from "../values/match.ts";
import { folds, isSameFolding } from "../values/unicode.ts";
import { isPauseDue, TREE_STEP_COST } from "../work/pacing.ts";
import type { Locator } from "./locators.ts";

/** ASCII, less the three signs that compose with a mark that folding leaves. */
const FOLDS_ALIKE = /^[^<=>\x80-\uffff]*$/;
const NOTHING: Range = { from: 0, to: 0 };

export interface Narrowed extends Selection {
  /** All its pairs have the key of the match's `eq`, so they are in id order. */
  isOneKey: boolean;
}

/** Whether the pairs' order says just which values meet a condition, only which may, or nothing. */
type Precision = "exact" | "wider" | "none";

function precisionFor(locator: Locator, match: Match, operand: IndexValue, isPart: boolean): Precision {
  const { folding } = locator.pairs;
  if (Array.isArray(operand)) return isSameFolding(match, folding) ? "exact" : folds(match) ? "none" : "wider";
  if (typeof operand !== "string") return "exact";
  // Half of a surrogate pair is part of a string, but not of its UTF-8.
  if (isPart ? !operand.isWellFormed() : !locator.canPlace(operand)) return "none";
  if (isSameFolding(match, folding)) return "exact";
  if ((match.ignoreCase && !folding.ignoreCase) || (match.ignoreAccents && !folding.ignoreAccents)) return "none";
  // The index folds more than the match. That keeps equality and parts, but for what composing accents does to them.
  return (!folds(match) && !(isPart && folding.ignoreAccents)) || FOLDS_ALIKE.test(operand) ? "wider" : "none";
}

class Narrowing {
  needsTest = false;
  isOneKey = false;
  substring: string | undefined;
  private within: Range | undefined;

  constructor(
    private readonly locator: Locator,
    private readonly match: Match,
  ) {}

  get range(): Range {
    return this.within ?? this.locator.present;
  }

  /** Undefined if the order cannot tell where the values equal to the operand are. */
  rangeEqualTo(operand: IndexValue): Range | undefined {
    const { locator } = this;
    if (!locator.holdsTypeOf(operand)) return NOTHING;
    return this.weigh(operand, false) === "none" ? undefined : locator.rangeOf(operand);
  }

  equal(operand: IndexValue): void {
    const range = this.rangeEqualTo(operand);
    this.isOneKey = range !== undefined;
    this.keep(range ?? this.locator.rangeOfType(operand));
  }

  bound(operand: IndexValue, side: keyof Range, isPast: boolean): void {
    const { locator } = this;
    const range = locator.rangeOfType(operand);
    if (locator.holdsTypeOf(operand) && this.weigh(operand, false) === "exact") {
      range[side] = isPast ? locator.rankPast(operand) : locator.rankOf(operand);
    }
    this.keep(range);
  }

  prefix(text: string): void {
    const isPlaced = this.locator.holdsTypeOf(text) && this.weigh(text, true) !== "none";
    this.keep(isPlaced ? this.locator.rangeOfPrefix(text) : this.locator.rangeOfType(text));
  }

  part(text: string): void {
    this.keep(this.locator.rangeOfType(text));
    if (!this.locator.holdsTypeOf(text)) return;
    if (this.weigh(text, true) !== "none") this.substring = this.locator.pairs.storedFormOf(text);
    this.needsTest = true;
  }

  pattern(literalPrefix: string): void {
    this.prefix(literalPrefix);
    this.needsTest = true;
  }

  /** The pairs that certainly equal the operand. */
  hole(operand: IndexValue): Range | undefined {
    const isExact = this.locator.holdsTypeOf(operand) && this.weigh(operand, false) === "exact";
    return isExact ? this.rangeEqualTo(operand) : undefined;
  }

  /** Ascending ranges that do not overlap. */
  *listed(operands: IndexValue[]): Task<Range[]> {
    const found: Range[] = [];
    for (const operand of operands) {
      const range = this.rangeEqualTo(operand);
      if (!range) return [this.range];
      if (range.from < range.to) found.push(this.within ? intersection(range, this.within) : range);
      if (isPauseDue(2 * TREE_STEP_COST)) yield;
    }
    return yield* unionOf(found);
  }

  private weigh(operand: IndexValue, isPart: boolean): Precision {
    const precision = precisionFor(this.locator, this.match, operand, isPart);
    this.needsTest ||= precision !== "exact";
    return precision;
  }

  private keep(range: Range): void {
    this.within = this.within ? intersection(this.within, range) : range;
  }
}

/** The pairs that meet a match, which says for itself how strings fold. */
export function* narrow(locator: Locator, match: Match): Task<Narrowed> {
  const { eq, ne, lt, le, gt, ge, startsWith, endsWith, contains, glob, regex } = match;
  const narrowing = new Narrowing(locator, match);
  if (eq !== undefined) narrowing.equal(eq);
  if (ge !== undefined) narrowing.bound(ge, "from", false);
  if (gt !== undefined) narrowing.bound(gt, "from", true);
  if (le !== undefined) narrowing.bound(le, "to", true);
  if (lt !== undefined) narrowing.bound(lt, "to", false);
  if (startsWith !== undefined) narrowing.prefix(startsWith);
  if (endsWith !== undefined) narrowing.part(endsWith);
  if (contains !== undefined) narrowing.part(contains);
  if (glob !== undefined) narrowing.pattern(literalPrefixOf(glob));
  if (regex !== undefined) narrowing.pattern("");
  const listed = match.in ? yield* narrowing.listed(match.in) : [narrowing.range];
  const hole = ne === undefined ? undefined : narrowing.hole(ne);
  return {
    ranges: hole ? listed.flatMap((range) => without(range, hole)) : listed,
    test: narrowing.needsTest ? yield* compileMatch(match) : undefined,
    substring: narrowing.substring,
    isOneKey: narrowing.isOneKey,
  };
}
