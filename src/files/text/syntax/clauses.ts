// What a query means, as a tree. Its leaves are phrases, of which a single word is the simplest.

import { compareForTypo, WITHIN_TYPO } from "../../analysis/typos.ts";
import { type ByteWriter, sharedLength } from "../../values/byte-buffers.ts";

export const ANY_FORM = -1;

/** One token that takes a match from one point of a phrase to a later one. */
export interface Step {
  term: ByteWriter;
  isPrefix: boolean;
  allowsTypo: boolean;
  /** A bit for each form that the token may have. */
  forms: number;
  from: number;
  to: number;
  /** The step before it found this character already, as the second of a pair. */
  isImplied: boolean;
}

/** A text has it where adjacent tokens lead from point 0 to `last`. */
export interface Phrase {
  kind: "phrase";
  /** In order of `to`. There may be several ways: by a whole name or by its parts, by a word or by its stem. */
  steps: Step[];
  last: number;
  /** A bit for each field in which it counts. */
  fields: number;
  /** Its part of the query, for an explanation. */
  typed: string;
}

export type Clause =
  | Phrase
  | { kind: "all" | "any"; clauses: Clause[] }
  /** A record needs one of the two, and `best` scores more than `rest` ever can. */
  | { kind: "preferring"; best: Phrase; rest: Clause };

export interface TextQuery {
  /** What the hits have. The records that a later tier adds come after all those of the earlier one. */
  tiers: Clause[];
  /** What a hit need not have, but scores for. */
  optional: Clause;
  excluded: Clause;
  /** Each needed word, or quoted phrase, without any leeway. */
  keywords: ReadonlySet<Phrase>;
  /** All of the query, if some field outweighs another. */
  whole: Phrase | undefined;
}

export function childrenOf(clause: Exclude<Clause, Phrase>): Clause[] {
  return clause.kind === "preferring" ? [clause.best, clause.rest] : clause.clauses;
}

export function phrasesOf(clause: Clause): Phrase[] {
  return clause.kind === "phrase" ? [clause] : [...new Set(childrenOf(clause).flatMap(phrasesOf))];
}

export function hasField({ fields }: Phrase, field: number): boolean {
  return ((fields >> field) & 1) === 1;
}

/** Steps with the same key take the same tokens. */
export function keyOf({ term, isPrefix, allowsTypo, forms }: Step): string {
  return [term.written, isPrefix, allowsTypo, forms].join();
}

export function hasForm(forms: number, form: number): boolean {
  return ((forms >> form) & 1) === 1;
}

/** Whether a token with this term and form can take the step. */
export function takesStep({ term: typed, isPrefix, allowsTypo, forms }: Step, term: ByteWriter, form: number): boolean {
  if (!hasForm(forms, form)) return false;
  if (allowsTypo) return compareForTypo(typed, term, isPrefix) === WITHIN_TYPO;
  return (isPrefix || term.length === typed.length) && sharedLength(term, typed) === typed.length;
}
