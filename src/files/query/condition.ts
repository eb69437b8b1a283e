// A `where` in the form that the planner and the filter both work from.

import type { IndexValue, Match, Where } from "../../../protocol/schemas.ts";
import type { Task } from "../../storage/task.ts";
import { encodeText } from "../values/byte-strings.ts";
import { CONDITIONS, hasCondition } from "../values/match.ts";
import { folds } from "../values/unicode.ts";
import { isPauseDue } from "../work/pacing.ts";

const MATCH_COST = 20;
const MAX_NEEDLE_BYTES = 64;

export interface FieldMatch {
  field: string;
  match: Match;
}

/** All of its parts must hold. */
export interface Condition {
  matches: FieldMatch[];
  /** One branch of each must hold. */
  choices: Condition[][];
  /** None may hold. */
  exclusions: Condition[];
}

export function partCount({ matches, choices, exclusions }: Condition): number {
  return matches.length + choices.length + exclusions.length;
}

/** An object under `$and` is a match on a field of that name, as it was before `$and` was an operator. */
function isOperator(key: string, member: unknown): boolean {
  return key === "$or" || key === "$not" || (key === "$and" && Array.isArray(member));
}

/** Whether nothing in it looks at a value, as when a client has dropped the operand of `{uri: {eq: undefined}}`. */
export function isUnconditional(where: Where): boolean {
  return Object.entries(where).every(([key, member]) => {
    if (!isOperator(key, member)) return !hasCondition(member as Match);
    if (key === "$not") return false;
    return key === "$or" ? (member as Where[]).some(isUnconditional) : (member as Where[]).every(isUnconditional);
  });
}

export function* conditionOf(
  where: Where,
  into: Condition = { matches: [], choices: [], exclusions: [] },
): Task<Condition> {
  for (const key in where) {
    const member = where[key];
    if (!isOperator(key, member)) into.matches.push({ field: key, match: withLoneOperandAsEq(member as Match) });
    else if (key === "$not") into.exclusions.push(yield* conditionOf(member as Where));
    else if (key === "$or") yield* addChoice(member as Where[], into);
    else for (const part of member as Where[]) yield* conditionOf(part, into);
    if (isPauseDue(MATCH_COST)) yield;
  }
  if (isPauseDue(1)) yield;
  return into;
}

function withLoneOperandAsEq(match: Match): Match {
  return match.in?.length === 1 && match.eq === undefined ? { ...match, in: undefined, eq: match.in[0] } : match;
}

/** Branches that each ask one field for some values become one `in`, which costs a record one look-up. */
function* addChoice(wheres: Where[], into: Condition): Task<void> {
  const branches: Condition[] = [];
  const lists = new Map<string, IndexValue[]>();
  for (const where of wheres) {
    const branch = yield* conditionOf(where);
    const only = partCount(branch) === 1 ? branch.matches.at(0) : undefined;
    const operands = only && operandsOf(only.match);
    if (!only || !operands) {
      branches.push(branch);
      continue;
    }
    const { ignoreCase = false, ignoreAccents = false } = only.match;
    const kind = `${Number(ignoreCase)}${Number(ignoreAccents)}${only.field}`;
    let list = lists.get(kind);
    if (!list) {
      list = [];
      lists.set(kind, list);
      only.match = { in: list, ignoreCase, ignoreAccents };
      branches.push(branch);
    }
    for (const operand of operands) {
      list.push(operand);
      if (isPauseDue(1)) yield;
    }
  }
  if (branches.length === 1 && partCount(branches[0]) === 1 && branches[0].matches.length === 1) {
    const [{ field, match }] = branches[0].matches;
    into.matches.push({ field, match: withLoneOperandAsEq(match) });
  } else {
    into.choices.push(branches);
  }
}

/** The values that a match takes, if it is only an `eq` or an `in`. */
function operandsOf(match: Match): IndexValue[] | undefined {
  if (CONDITIONS.filter((condition) => match[condition] !== undefined).length !== 1) return undefined;
  return match.eq === undefined ? match.in : [match.eq];
}

/** Bytes, one to a character, that the JSON of every record meeting the condition has. */
export function needleOf({ matches }: Condition): string | undefined {
  let longest = "";
  for (const { match } of matches) {
    for (const part of folds(match) ? [] : [match.eq, match.startsWith, match.endsWith, match.contains]) {
      // Half of a surrogate pair is spelled one way alone, and another inside the pair.
      if (typeof part === "string" && part.length > longest.length && part.isWellFormed()) longest = part;
    }
  }
  return longest === "" ? undefined : encodeText(JSON.stringify(longest).slice(1, -1)).slice(0, MAX_NEEDLE_BYTES);
}
