// Which trigrams a piece must have to hold a match.

import type { Match } from "../../../protocol/schemas.ts";
import { type Needs, needsOf } from "../patterns/needs.ts";
import { parseRegex } from "../patterns/syntax.ts";
import { literalsOf } from "../values/glob.ts";
import { trigramsIn } from "./trigrams.ts";

/** Looking up more would hardly find rarer ones. */
const MAX_TRIGRAMS = 10;
const MAX_LITERAL_LENGTH = 256;
const MAX_LINES = 3;
/** Half of a surrogate pair is part of a string, but not of its UTF-8. */
const LONE_SURROGATE = /[\ud800-\udfff]/u;

/** All of the trigrams, and one branch of each choice. It asks for something. */
export interface Wanted {
  trigrams: number[];
  choices: Wanted[][];
}

/** Undefined if any piece could have such a line. */
export function wantedFor({ literals, choices }: Needs): Wanted | undefined {
  const parts = literals.flatMap((literal) => literal.slice(0, MAX_LITERAL_LENGTH).split(LONE_SURROGATE));
  const all = [...new Set(parts.flatMap((part) => [...trigramsIn(part)]))];
  const step = Math.ceil(all.length / MAX_TRIGRAMS);
  const wanted: Wanted = { trigrams: all.filter((_, at) => at % step === 0), choices: [] };
  for (const needs of choices) {
    const branches = needs.map(wantedFor);
    if (branches.every((branch) => branch !== undefined)) wanted.choices.push(branches);
  }
  return all.length + wanted.choices.length > 0 ? wanted : undefined;
}

/** A string that meets the match has a piece for each of these. They need not be the same piece. */
export function wantedByMatch({ startsWith, endsWith, contains, glob = "", regex, ignoreAccents }: Match): Wanted[] {
  // The index keeps accents.
  if (ignoreAccents) return [];
  const lines = [startsWith, endsWith, contains, ...literalsOf(glob)]
    .flatMap((literal) => literal?.slice(0, MAX_LINES * MAX_LITERAL_LENGTH).split("\n") ?? [])
    .sort((left, right) => right.length - left.length);
  const needs = lines.slice(0, MAX_LINES).map((line): Needs => ({ literals: [line], choices: [] }));
  const parsed = regex === undefined ? undefined : parseRegex(regex);
  if (typeof parsed === "object") needs.push(needsOf(parsed.tree.alternatives));
  return needs.flatMap((each) => wantedFor(each) ?? []);
}

export function lookUpsOf({ trigrams, choices }: Wanted): number {
  return choices.flat().reduce((count, branch) => count + lookUpsOf(branch), trigrams.length);
}
