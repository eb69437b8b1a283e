import type { IndexValue, Match } from "../../../protocol/schemas.ts";
import type { Task } from "../../storage/task.ts";
import type { BoundIndex, IdList } from "../bound-index/bound-index.ts";
import { type Narrowed, narrow } from "../index-file/narrowing.ts";
import { NumberRuler, PartRuler, Ruler, StringRuler } from "../index-file/rulers.ts";
import type { RunTree } from "../index-file/run-tree.ts";
import type { Selection } from "../pairs/pairs.ts";
import { sizeOf } from "../pairs/ranges.ts";
import { CONDITIONS } from "../values/match.ts";
import { folds, isSameFolding } from "../values/unicode.ts";
import { isPauseDue, TREE_STEP_COST } from "../work/pacing.ts";
import { type Condition, type FieldMatch, partCount } from "./condition.ts";

/** The pairs of one index that stand for the records meeting a condition, and maybe for others. */
export interface Access extends IdList {
  index: BoundIndex;
  /** The matches that it narrows by, one for each of the index's first fields. With none, it has every pair. */
  used: FieldMatch[];
  /** How many of those fields have one key in all its pairs. */
  pinned: number;
  /** The records that may meet those matches without a pair that does. */
  missed: IdList | undefined;
  /** Its pairs name no record that fails the condition. */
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

export function* accessFor(index: BoundIndex, condition: Condition): Task<Access> {
  const { pairs, fields } = index;
  const used: FieldMatch[] = [];
  const tests: ((value: IndexValue) => boolean)[] = [];
  let selection: Selection = { ranges: [pairs.whole] };
  let ruler = rulerFor(index);
  let pinned = 0;
  let isExact = comparesLikeQuery(index);
  while (pinned === used.length && pinned < fields.length) {
    const position = used.length;
    if (position > 0) ruler = (ruler as PartRuler).following(used[position - 1].match.eq as IndexValue);
    const best = yield* narrowest(index, ruler, condition.matches, fields[position]);
    if (!best) break;
    const [fieldMatch, { ranges, test, needle, isOneKey }] = best;
    used.push(fieldMatch);
    if (isOneKey && (position === fields.length - 1 || sizeOf(ranges) > 0)) pinned++;
    // The spelling that meets the match may be one that the index has let go.
    const mayLackSpelling = !index.hasEverySpelling && !isSameFolding(fieldMatch.match, pairs.folding);
    isExact &&= !mayLackSpelling;
    selection = { ranges, needle: mayLackSpelling ? undefined : needle };
    if (test && !mayLackSpelling)
      tests.push(index.isCompound ? (value) => test((value as IndexValue[])[position]) : test);
  }
  if (tests.length > 0) selection.test = tests.length === 1 ? tests[0] : (value) => tests.every((test) => test(value));
  const missed = used.length > 0 && (index.isCompound || takesObjects(used[0].match)) ? index.omitted : undefined;
  return { index, pairs, selection, used, pinned, missed, isExact: isExact && used.length === partCount(condition) };
}

function takesObjects(match: Match): boolean {
  return CONDITIONS.every((condition) => condition === "ne" || match[condition] === undefined);
}

function rulerFor({ pairs, version }: BoundIndex): Ruler {
  const { valueType } = version.settings;
  if (valueType === "any") return new PartRuler(pairs as RunTree);
  return valueType === "string" ? new StringRuler(pairs) : new NumberRuler(pairs);
}

function* narrowest(
  index: BoundIndex,
  ruler: Ruler,
  matches: FieldMatch[],
  field: string,
): Task<[FieldMatch, Narrowed] | undefined> {
  let best: [FieldMatch, Narrowed] | undefined;
  for (const fieldMatch of matches) {
    if (isPauseDue(fieldMatch.field === field ? 4 * TREE_STEP_COST : 1)) yield;
    if (fieldMatch.field !== field) continue;
    const { match } = fieldMatch;
    const narrowed = comparesLikeQuery(index) ? yield* narrow(ruler, match) : yield* narrowLoosely(index, match);
    if (narrowed && (!best || sizeOf(narrowed.ranges) < sizeOf(best[1].ranges))) best = [fieldMatch, narrowed];
  }
  return best;
}

/** For indexes that round numbers or decode strings: only equality and inclusive numeric bounds carry over. */
function* narrowLoosely({ pairs, version }: BoundIndex, match: Match): Task<Narrowed | undefined> {
  const operands = match.eq === undefined ? match.in : [match.eq];
  if (operands) {
    const held: IndexValue[] = [];
    for (const operand of operands) {
      if (folds(match) && typeof operand === "string") return undefined;
      // The index would have refused a record with any other value.
      if (pairs.domain.accepts(operand)) held.push(operand);
      if (isPauseDue(TREE_STEP_COST)) yield;
    }
    return yield* narrow(
      new Ruler(pairs),
      held.length === 1 && match.eq !== undefined ? { eq: held[0] } : { in: held },
    );
  }
  const bound = (...bounds: unknown[]): number | undefined => bounds.find((operand) => typeof operand === "number");
  const ge = bound(match.ge, match.gt);
  const le = bound(match.le, match.lt);
  if (ge === undefined && le === undefined) return undefined;
  return yield* narrow(new NumberRuler(pairs), version.settings.valueType === "bytes" ? { in: [] } : { ge, le });
}
