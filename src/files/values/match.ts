import type { IndexValue, Match } from "../../../protocol/schemas.ts";
import type { Task } from "../../storage/task.ts";
import { LinePattern } from "../patterns/line-pattern.ts";
import { parseRegex } from "../patterns/syntax.ts";
import { costOf, isPauseDue, spend } from "../work/pacing.ts";
import { findGlobFault, Glob } from "./glob.ts";
import { compareStrings, folds, foldValue } from "./unicode.ts";

export const COMPARISONS = ["eq", "ne", "lt", "le", "gt", "ge"] as const;
export const SUBSTRING_CONDITIONS = ["startsWith", "endsWith", "contains"] as const;
export const CONDITIONS = [...COMPARISONS, "in", ...SUBSTRING_CONDITIONS, "glob", "regex"] as const;

export interface ValueTest {
  (value: unknown): boolean;
  /** The same, if one long value may need pauses. */
  inSteps?(value: unknown): Task<boolean>;
}

const TYPE_ORDER = ["object", "boolean", "number", "string"];
const SET_ENTRY_COST = 4;
const PATTERN_COST = 10_000;

export function conditionCount(match: Match): number {
  let count = 0;
  for (const condition of CONDITIONS) if (match[condition] !== undefined) count++;
  return count;
}

/** NaN, which fails every comparison but `ne`, unless both are of one type. */
function compareScalars(value: unknown, operand: unknown): number {
  if (typeof value !== typeof operand) return Number.NaN;
  return typeof value === "string" ? compareStrings(value, operand as string) : Number(value) - Number(operand);
}

/** For a compound index's values. It looks only at as many parts as the operand has. */
function compareTuples(value: unknown, operand: unknown): number {
  for (const [position, part] of (operand as unknown[]).entries()) {
    const held = (value as unknown[])[position];
    const order = TYPE_ORDER.indexOf(typeof held) - TYPE_ORDER.indexOf(typeof part) || compareScalars(held, part);
    if (order !== 0) return order;
  }
  return 0;
}

const ORDER_TESTS: Record<(typeof COMPARISONS)[number], (order: number) => boolean> = {
  eq: (order) => order === 0,
  ne: (order) => order !== 0,
  lt: (order) => order < 0,
  le: (order) => order <= 0,
  gt: (order) => order > 0,
  ge: (order) => order >= 0,
};

function comparisonTest(condition: (typeof COMPARISONS)[number], operand: IndexValue): ValueTest {
  const holds = ORDER_TESTS[condition];
  if (Array.isArray(operand)) return (value) => holds(compareTuples(value, operand));
  return condition === "eq" ? (value) => value === operand : (value) => holds(compareScalars(value, operand));
}

const SUBSTRING_TESTS: Record<(typeof SUBSTRING_CONDITIONS)[number], (part: string) => ValueTest> = {
  startsWith: (part) => (value) => typeof value === "string" && value.startsWith(part),
  endsWith: (part) => (value) => typeof value === "string" && value.endsWith(part),
  contains: (part) => (value) => typeof value === "string" && value.includes(part),
};

function* listTest(operands: IndexValue[], match: Match): Task<ValueTest> {
  const wanted = new Set<unknown>();
  const tupleLengths = new Set<number>();
  for (const operand of operands) {
    const folded = foldValue(operand, match);
    if (Array.isArray(folded)) tupleLengths.add(folded.length);
    wanted.add(Array.isArray(folded) ? JSON.stringify(folded) : folded);
    if (isPauseDue(SET_ENTRY_COST + costOf(operand))) yield;
  }
  const lengths = [...tupleLengths];
  if (lengths.length === 0) return (value) => wanted.has(value);
  return (value) => lengths.some((length) => wanted.has(JSON.stringify((value as unknown[]).slice(0, length))));
}

/** Whether one value meets every condition of a match. This is the meaning that indexes must agree with. */
export function* compileMatch(match: Match): Task<ValueTest> {
  const tests: ValueTest[] = [];
  for (const condition of COMPARISONS) {
    const operand = match[condition];
    if (operand !== undefined) tests.push(comparisonTest(condition, foldValue(operand, match)));
  }
  for (const condition of SUBSTRING_CONDITIONS) {
    const part = match[condition];
    if (part !== undefined) tests.push(SUBSTRING_TESTS[condition](foldValue(part, match)));
  }
  if (match.glob !== undefined) {
    const glob = new Glob(foldValue(match.glob, match));
    tests.push((value) => typeof value === "string" && glob.matches(value));
  }
  if (match.in) tests.push(yield* listTest(match.in, match));
  const all: ValueTest = tests.length === 1 ? tests[0] : (value) => tests.every((test) => test(value));
  const folded: ValueTest = folds(match) && tests.length > 0 ? (value) => all(foldValue(value, match)) : all;
  return match.regex === undefined ? folded : withRegex(folded, match.regex, match);
}

/** A regular expression ignores case in its own way, so it gets the string as it is. */
function withRegex(others: ValueTest, regex: string, { ignoreCase }: Match): ValueTest {
  const pattern = LinePattern.of(regex, { regex: true, ignoreCase }, "regex");
  spend(PATTERN_COST);
  const isCandidate = (value: unknown): value is string => typeof value === "string" && others(value);
  return Object.assign((value: unknown) => isCandidate(value) && pattern.isIn(value), {
    *inSteps(value: unknown): Task<boolean> {
      return isCandidate(value) && (yield* pattern.isInLongText(value));
    },
  });
}

/** What is wrong with the patterns of a caller's match: which member, and the end of a sentence about it. */
export function findPatternFault(
  match: Pick<Match, "glob" | "regex" | "ignoreAccents">,
): { field: string; problem: string } | undefined {
  const { glob, regex, ignoreAccents } = match;
  const problem = glob === undefined ? undefined : findGlobFault(glob);
  if (problem) return { field: "glob", problem };
  if (regex === undefined) return undefined;
  if (ignoreAccents)
    return { field: "ignoreAccents", problem: "does not apply to regex. List the letters, as in [eéè]" };
  spend(PATTERN_COST);
  const parsed = parseRegex(regex);
  return typeof parsed === "string" ? { field: "regex", problem: parsed } : undefined;
}
