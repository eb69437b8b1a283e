// Turns a match into ranges of ranks, and a test for what the ranges leave open.

import type { IndexValue, Match } from "../../../protocol/schemas.ts";
import type { Task } from "../../storage/task.ts";
import type { Selection } from "../pairs/pairs.ts";
import { intersection, type Range, without } from "../pairs/ranges.ts";
import { compileMatch } from "../values/match.ts";
import { folds, isSameFolding } from "../values/unicode.ts";
import { isPauseDue, TREE_STEP_COST } from "../work/pacing.ts";
import { sortInSteps } from "../work/sort-in-steps.ts";
import type { Ruler } from "./rulers.ts";

/** ASCII, less the three signs that compose with a mark that folding leaves. */
const FOLDS_ALIKE = /^[^<=>\x80-\uffff]*$/;
const NOTHING: Range = { from: 0, to: 0 };

export interface Narrowed extends Selection {
  /** All its pairs have the key of the match's `eq`, so they are in id order. */
  isOneKey: boolean;
}

/** Whether the pairs' order says just which values meet a condition, only which may, or nothing. */
type Precision = "exact" | "wider" | "none";

function precisionFor(ruler: Ruler, match: Match, operand: IndexValue, isPart: boolean): Precision {
  const { folding } = ruler.pairs;
  if (Array.isArray(operand)) return isSameFolding(match, folding) ? "exact" : folds(match) ? "none" : "wider";
  if (typeof operand !== "string") return "exact";
  // Half of a surrogate pair is part of a string, but not of its UTF-8.
  if (isPart ? !operand.isWellFormed() : !ruler.canPlace(operand)) return "none";
  if (isSameFolding(match, folding)) return "exact";
  if ((match.ignoreCase && !folding.ignoreCase) || (match.ignoreAccents && !folding.ignoreAccents)) return "none";
  // The index folds more than the match. That keeps equality and parts, but for what composing accents does to them.
  return (!folds(match) && !(isPart && folding.ignoreAccents)) || FOLDS_ALIKE.test(operand) ? "wider" : "none";
}

class Narrowing {
  needsTest = false;
  isOneKey = false;
  needle: string | undefined;
  private within: Range | undefined;

  constructor(
    private readonly ruler: Ruler,
    private readonly match: Match,
  ) {}

  get range(): Range {
    return this.within ?? this.ruler.present;
  }

  /** Undefined if the order cannot tell where the values equal to the operand are. */
  rangeEqualTo(operand: IndexValue): Range | undefined {
    const { ruler } = this;
    if (!ruler.holdsTypeOf(operand)) return NOTHING;
    return this.weigh(operand, false) === "none"
      ? undefined
      : { from: ruler.rankOf(operand), to: ruler.rankPast(operand) };
  }

  equal(operand: IndexValue): void {
    const range = this.rangeEqualTo(operand);
    this.isOneKey = range !== undefined;
    this.keep(range ?? this.ruler.rangeOfType(operand));
  }

  bound(operand: IndexValue, side: keyof Range, isPast: boolean): void {
    const { ruler } = this;
    const range = ruler.rangeOfType(operand);
    if (ruler.holdsTypeOf(operand) && this.weigh(operand, false) === "exact") {
      range[side] = isPast ? ruler.rankPast(operand) : ruler.rankOf(operand);
    }
    this.keep(range);
  }

  prefix(text: string): void {
    const isPlaced = this.ruler.holdsTypeOf(text) && this.weigh(text, true) !== "none";
    this.keep(isPlaced ? this.ruler.rangeOfPrefix(text) : this.ruler.rangeOfType(text));
  }

  part(text: string): void {
    this.keep(this.ruler.rangeOfType(text));
    if (!this.ruler.holdsTypeOf(text)) return;
    if (this.weigh(text, true) !== "none") this.needle = this.ruler.pairs.needleFor(text);
    this.needsTest = true;
  }

  /** The pairs that certainly equal the operand. */
  hole(operand: IndexValue): Range | undefined {
    const isExact = this.ruler.holdsTypeOf(operand) && this.weigh(operand, false) === "exact";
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
    const merged: Range[] = [];
    for (const range of yield* sortInSteps(found, (left, right) => left.from - right.from)) {
      const last = merged.at(-1);
      if (last && range.from <= last.to) last.to = Math.max(last.to, range.to);
      else if (range.from < range.to) merged.push(range);
    }
    return merged;
  }

  private weigh(operand: IndexValue, isPart: boolean): Precision {
    const precision = precisionFor(this.ruler, this.match, operand, isPart);
    this.needsTest ||= precision !== "exact";
    return precision;
  }

  private keep(range: Range): void {
    this.within = this.within ? intersection(this.within, range) : range;
  }
}

/** The pairs that meet a match, which says for itself how strings fold. */
export function* narrow(ruler: Ruler, match: Match): Task<Narrowed> {
  const { eq, ne, lt, le, gt, ge, startsWith, endsWith, contains } = match;
  const narrowing = new Narrowing(ruler, match);
  if (eq !== undefined) narrowing.equal(eq);
  if (ge !== undefined) narrowing.bound(ge, "from", false);
  if (gt !== undefined) narrowing.bound(gt, "from", true);
  if (le !== undefined) narrowing.bound(le, "to", true);
  if (lt !== undefined) narrowing.bound(lt, "to", false);
  if (startsWith !== undefined) narrowing.prefix(startsWith);
  if (endsWith !== undefined) narrowing.part(endsWith);
  if (contains !== undefined) narrowing.part(contains);
  const listed = match.in ? yield* narrowing.listed(match.in) : [narrowing.range];
  const hole = ne === undefined ? undefined : narrowing.hole(ne);
  return {
    ranges: hole ? listed.flatMap((range) => without(range, hole)) : listed,
    test: narrowing.needsTest ? yield* compileMatch(match) : undefined,
    needle: narrowing.needle,
    isOneKey: narrowing.isOneKey,
  };
}
