// What a query means, as a tree. Its leaves are phrases, of which a single word is the simplest.

import { compareForTypo, WITHIN_TYPO } from "../../analysis/typos.ts";
import { type ByteWriter, sharedLength } from "../../values/byte-buffers.ts";

/** One token that takes a match from one point of a phrase to a later one. */
export interface Step {
  term: ByteWriter;
  isPrefix: boolean;
  allowsTypo: boolean;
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
}

export type Clause =
  | Phrase
  | { kind: "all" | "any"; clauses: Clause[] }
  /** A record needs one of the two, and `best` scores more than `rest` ever can. */
  | { kind: "preferring"; best: Phrase; rest: Clause };

export interface TextQuery {
  /** What the hits have. The records that a later tier adds come after all those of the earlier one. */
  tiers: Clause[];
  excluded: Clause;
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

/** Whether a token with this term can take the step. */
export function takesStep({ term: typed, isPrefix, allowsTypo }: Step, term: ByteWriter): boolean {
  if (allowsTypo) return compareForTypo(typed, term, isPrefix) === WITHIN_TYPO;
  return (isPrefix || term.length === typed.length) && sharedLength(term, typed) === typed.length;
}
