// A `where` in the form that the planner and the filter both work from.

import type {
  FieldMatch,
  IndexValue,
  Match,
  Scalar,
  Subquery,
  TextCondition,
  Where,
} from "../../../protocol/schemas.ts";
import type { Task } from "../../storage/task.ts";
import { ID_FIELD } from "../values/field-path.ts";
import { isScalar } from "../values/keys.ts";
import { conditionCount } from "../values/match.ts";
import { isObject } from "../values/members.ts";
import { isSameFolding } from "../values/unicode.ts";
import { isPauseDue } from "../work/pacing.ts";
import { IdGatherer } from "./id-gatherer.ts";
import type { IdSet } from "./id-set.ts";
import { ASCENDING, type IdSource } from "./id-source.ts";

const TERM_COST = 20;

/** A match on one field. A subquery has been replaced by its values. */
export interface Term {
  field: string;
  match: Match;
}

/** All of its parts must hold. */
export interface Condition {
  terms: Term[];
  /** The record must be in each. A text search has been replaced by its hits. */
  sets: IdSet[];
  /** One branch of each must hold. */
  choices: Condition[][];
  /** None may hold. */
  exclusions: Condition[];
}

/** Works out the parts of a `where` that other files answer. */
export interface Resolver {
  valuesOf(subquery: Subquery, field: string): Task<Scalar[]>;
  hitsOf(question: TextCondition): Task<IdSet>;
}

export function partCount({ terms, sets, choices, exclusions }: Condition): number {
  return terms.length + sets.length + choices.length + exclusions.length;
}

/** Whether the source gives no record that fails the condition. */
export function isSettledBy(condition: Condition, { settles }: IdSource): boolean {
  const { terms, sets, choices, exclusions } = condition;
  if (settles.length < partCount(condition) || exclusions.length > 0) return false;
  return [...terms, ...sets, ...choices].every((part) => settles.includes(part));
}

/** Anything else under `$text` is a match on a field of that name, as it was before `$text` was an operator. */
export function isTextCondition(key: string, member: unknown): member is TextCondition {
  return key === "$text" && isObject(member) && member.query !== undefined;
}

/** Whether it looks at more of a record than its id. */
export function readsRecords({ terms, choices, exclusions }: Condition): boolean {
  if (terms.some(({ field }) => field !== ID_FIELD)) return true;
  return exclusions.some(readsRecords) || choices.some((branches) => branches.some(readsRecords));
}

/** An object under `$and` is a match on a field of that name, as it was before `$and` was an operator. */
function isOperator(key: string, member: unknown): boolean {
  return key === "$or" || key === "$not" || (key === "$and" && Array.isArray(member));
}

/** Whether nothing in it looks at a value, as when a client has dropped the operand of `{uri: {eq: undefined}}`. */
export function isUnconditional(where: Where): boolean {
  return Object.entries(where).every(([key, member]) => {
    if (isTextCondition(key, member)) return false;
    if (!isOperator(key, member)) return !isScalar(member) && conditionCount(member as Match) === 0;
    if (key === "$not") return false;
    return key === "$or" ? (member as Where[]).some(isUnconditional) : (member as Where[]).every(isUnconditional);
  });
}

export function* conditionOf(
  where: Where,
  resolver: Resolver,
  into: Condition = { terms: [], sets: [], choices: [], exclusions: [] },
): Task<Condition> {
  for (const key in where) {
    const member = where[key];
    if (isScalar(member)) {
      into.terms.push({ field: key, match: { eq: member } });
    } else if (isTextCondition(key, member)) {
      into.sets.push(yield* resolver.hitsOf(member));
      if (member.where) yield* conditionOf(member.where, resolver, into);
    } else if (!isOperator(key, member)) {
      const list = (member as FieldMatch).in;
      const match = list && !Array.isArray(list) ? { ...member, in: yield* resolver.valuesOf(list, key) } : member;
      into.terms.push(termOf(key, match as Match));
    } else if (key === "$not") {
      into.exclusions.push(yield* conditionOf(member as Where, resolver));
    } else if (key === "$or" && (member as Where[]).length !== 1) {
      const branches: Condition[] = [];
      for (const branch of member as Where[]) branches.push(yield* conditionOf(branch, resolver));
      const list = yield* asOneList(branches);
      if (list) into.terms.push(list);
      else into.choices.push(yield* withSetsUnited(branches));
    } else {
      for (const part of member as Where[]) yield* conditionOf(part, resolver, into);
    }
    if (isPauseDue(TERM_COST)) yield;
  }
  if (isPauseDue(1)) yield;
  return into;
}

/** Branches that only ask one field for values are an `in`, which an index can give in order. */
function* asOneList(branches: Condition[]): Task<Term | undefined> {
  const first = branches[0]?.terms[0];
  if (!first) return undefined;
  const operands: IndexValue[] = [];
  for (const branch of branches) {
    const [term] = branch.terms;
    if (partCount(branch) !== 1 || term?.field !== first.field) return undefined;
    if (!isEquality(term) || !isSameFolding(term.match, first.match)) return undefined;
    for (const operand of operandsOf(term.match) ?? []) {
      operands.push(operand);
      if (isPauseDue(TERM_COST)) yield;
    }
  }
  const { ignoreCase, ignoreAccents } = first.match;
  return termOf(first.field, { in: operands, ignoreCase, ignoreAccents });
}

/** Branches that are only sets become one, so that a record is looked up once. */
function* withSetsUnited(branches: Condition[]): Task<Condition[]> {
  const isSet = (branch: Condition): boolean => partCount(branch) === 1 && branch.sets.length === 1;
  const sets = branches.filter(isSet).map(({ sets: [set] }) => set);
  if (sets.length < 2) return branches;
  const all = new IdGatherer();
  for (const set of sets) {
    for (const ids of set.batches(ASCENDING)) {
      all.add(ids);
      if (isPauseDue(ids.length)) yield;
    }
  }
  const united = yield* all.toSet([...new Set(sets.flatMap(({ indexes }) => indexes))]);
  return [{ terms: [], sets: [united], choices: [], exclusions: [] }, ...branches.filter((branch) => !isSet(branch))];
}

/** A lone operand becomes an `eq`, for which an index has its ids in order. */
export function termOf(field: string, match: Match): Term {
  const isLone = match.in?.length === 1 && match.eq === undefined;
  return { field, match: isLone ? { ...match, in: undefined, eq: match.in?.[0] } : match };
}

/** Values of which a record must have one to meet the match, if it names any. */
export function operandsOf(match: Match): Match["in"] {
  return match.eq === undefined ? match.in : [match.eq];
}

export function isEquality({ match }: Term): boolean {
  return operandsOf(match) !== undefined && conditionCount(match) === 1;
}
