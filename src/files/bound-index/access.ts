import type { IndexValue, Match } from "../../../protocol/schemas.ts";
import type { Task } from "../../storage/task.ts";
import { type Condition, operandsOf, partCount, type Term } from "../candidates/condition.ts";
import { isWorthSeeking } from "../candidates/costs.ts";
import { Locator, NumberLocator, PartLocator, StringLocator } from "../index-file/locators.ts";
import { type Narrowed, narrow } from "../index-file/narrowing.ts";
import type { RunTree } from "../index-file/run-tree.ts";
import type { Selection } from "../pairs/pairs.ts";
import { sizeOf } from "../pairs/ranges.ts";
import { CONDITIONS } from "../values/match.ts";
import { folds, isSameFolding } from "../values/unicode.ts";
import { isPauseDue, TREE_STEP_COST } from "../work/pacing.ts";
import type { BoundIndex, IdList } from "./bound-index.ts";

/** The pairs of one index that stand for the records meeting a condition, and maybe for others. */
export interface Access extends IdList {
  index: BoundIndex;
  /** The terms that it narrows by, one for each of the index's first fields. With none, it has every pair. */
  used: Term[];
  /** How many of those fields have one key in all its pairs. */
  pinned: number;
  /** The records that may meet those terms without a pair that does. */
  missed: IdList | undefined;
  /** Its pairs name no record that fails those terms, or that fails the whole condition. */
  meetsUsed: boolean;
  isExact: boolean;
}

/** Whether the index's values are the records' own, and compare and sort just as they do in a query. */
export function comparesLikeQuery({ version, isRegular }: BoundIndex): boolean {
  const { valueType } = version.settings;
  return valueType === "int64" ? isRegular : valueType !== "float32" && valueType !== "bytes";
}

/** It names no record twice. */
export function isDistinct({ index, pinned }: Access): boolean {
  return index.isRegular || pinned === index.fields.length;
}

/** All of its records have one key, so their pairs are in id order. */
export function isOneValue({ index, pinned, missed }: Access): boolean {
  return pinned === index.fields.length && !missed;
}

/** For a condition that the index cannot narrow. */
export function wholeOf(index: BoundIndex, condition: Condition): Access {
  const { pairs } = index;
  const meetsUsed = comparesLikeQuery(index);
  const isExact = meetsUsed && partCount(condition) === 0;
  return {
    index,
    pairs,
    selection: { ranges: [pairs.whole] },
    used: [],
    pinned: 0,
    missed: undefined,
    meetsUsed,
    isExact,
  };
}

export function* accessFor(index: BoundIndex, condition: Condition, recordCount: number): Task<Access> {
  const { pairs, fields } = index;
  const used: Term[] = [];
  const tests: ((value: IndexValue) => boolean)[] = [];
  let selection: Selection = { ranges: [pairs.whole] };
  let locator = locatorFor(index);
  let pinned = 0;
  let meetsUsed = comparesLikeQuery(index);
  while (pinned === used.length && pinned < fields.length) {
    const position = used.length;
    if (position > 0) locator = (locator as PartLocator).following(used[position - 1].match.eq as IndexValue);
    const best = yield* narrowest(index, locator, condition.terms, fields[position], recordCount);
    if (!best) break;
    const [term, { ranges, test, substring, isOneKey }] = best;
    used.push(term);
    if (isOneKey && (position === fields.length - 1 || sizeOf(ranges) > 0)) pinned++;
    // The spelling that meets the match may be one that the index has let go.
    const mayLackSpelling = !index.hasEverySpelling && !isSameFolding(term.match, pairs.folding);
    meetsUsed &&= !mayLackSpelling;
    // `narrowest` has left it to the filter.
    if (term.match.regex !== undefined) meetsUsed = false;
    selection = { ranges, substring: mayLackSpelling ? undefined : substring };
    if (test && !mayLackSpelling)
      tests.push(index.isCompound ? (value) => test((value as IndexValue[])[position]) : test);
  }
  if (tests.length > 0) selection.test = tests.length === 1 ? tests[0] : (value) => tests.every((test) => test(value));
  const missed = used.length > 0 && (index.isCompound || takesObjects(used[0].match)) ? index.omitted : undefined;
  const isExact = meetsUsed && used.length === partCount(condition);
  return { index, pairs, selection, used, pinned, missed, meetsUsed, isExact };
}

function takesObjects(match: Match): boolean {
  return CONDITIONS.every((condition) => condition === "ne" || match[condition] === undefined);
}

function locatorFor({ pairs, version }: BoundIndex): Locator {
  const { valueType } = version.settings;
  if (valueType === "any") return new PartLocator(pairs as RunTree);
  return valueType === "string" ? new StringLocator(pairs) : new NumberLocator(pairs);
}

function* narrowest(
  index: BoundIndex,
  locator: Locator,
  terms: Term[],
  field: string,
  recordCount: number,
): Task<[Term, Narrowed] | undefined> {
  let best: [Term, Narrowed] | undefined;
  for (const term of terms) {
    if (isPauseDue(term.field === field ? 4 * TREE_STEP_COST : 1)) yield;
    if (term.field !== field || !isWorthSeeking(term.match.in?.length ?? 0, recordCount)) continue;
    // A scan of pairs cannot pause inside a value, so a regular expression is left to the filter, which can.
    const match = term.match.regex === undefined ? term.match : { ...term.match, regex: undefined };
    const narrowed = comparesLikeQuery(index) ? yield* narrow(locator, match) : yield* narrowLoosely(index, match);
    if (narrowed && (!best || sizeOf(narrowed.ranges) < sizeOf(best[1].ranges))) best = [term, narrowed];
  }
  return best;
}

/** For indexes that round numbers or decode strings: only equality and inclusive numeric bounds carry over. */
function* narrowLoosely({ pairs, version }: BoundIndex, match: Match): Task<Narrowed | undefined> {
  const operands = operandsOf(match);
  if (operands) {
    const held: IndexValue[] = [];
    for (const operand of operands) {
      if (folds(match) && typeof operand === "string") return undefined;
      // The index would have refused a record with any other value.
      if (pairs.domain.accepts(operand)) held.push(operand);
      if (isPauseDue(TREE_STEP_COST)) yield;
    }
    return yield* narrow(
      new Locator(pairs),
      held.length === 1 && match.eq !== undefined ? { eq: held[0] } : { in: held },
    );
  }
  const bound = (...bounds: unknown[]): number | undefined => bounds.find((operand) => typeof operand === "number");
  const ge = bound(match.ge, match.gt);
  const le = bound(match.le, match.lt);
  if (ge === undefined && le === undefined) return undefined;
  return yield* narrow(new NumberLocator(pairs), version.settings.valueType === "bytes" ? { in: [] } : { ge, le });
}
