import type { Task } from "../../../storage/task.ts";
import { isPauseDue } from "../../work/pacing.ts";
import { classOf, MARK } from "../words/characters.ts";
import type { WordReader } from "../words/word-reader.ts";
import type { Clause } from "./clauses.ts";
import { Matcher, type Occurrence } from "./matcher.ts";

/** How long a snippet is, in UTF-16 units, unless one match is longer. */
const SNIPPET_UNITS = 160;
/** The matches that choose a passage lie within this, which leaves room for some words around them. */
const CORE_UNITS = 120;

export interface Snippet {
  field: string;
  text: string;
  ranges: [number, number][];
}

interface Passage {
  /** How many of the query's clauses its core has. */
  clauseCount: number;
  coreStart: number;
  coreEnd: number;
  /** Every one that it could show. */
  occurrences: Occurrence[];
}

/** The first passage of a record that has the most of the clauses. */
export function* snippetOf(record: unknown, clauses: Clause[], words: WordReader): Task<Snippet | undefined> {
  let snippet: Snippet | undefined;
  let mostClauses = 0;
  for (const { field, text } of words.textsOf(record)) {
    const passage = yield* bestPassage(text, clauses, words);
    if (!passage || passage.clauseCount <= mostClauses) continue;
    snippet = { field: words.settings.source.fields[field], ...cut(text, passage) };
    mostClauses = passage.clauseCount;
    if (mostClauses === clauses.length) break;
  }
  return snippet;
}

function* bestPassage(text: string, clauses: Clause[], words: WordReader): Task<Passage | undefined> {
  const matchers = clauses.map((clause) => new Matcher(clause));
  let best: Passage | undefined;
  /** In order of start. Those before `tried` have had their turn to start a core. */
  let near: Occurrence[] = [];
  let tried = 0;
  function* tryCoresBefore(offset: number): Task<void> {
    for (; tried < near.length && near[tried].start < offset; tried++) {
      if (near[tried].start === near[tried - 1]?.start) continue;
      const passage = passageFrom(near, tried);
      if (passage.clauseCount > (best?.clauseCount ?? 0)) best = passage;
      if (isPauseDue(CORE_UNITS * passage.clauseCount)) yield;
    }
  }
  for (const batch of words.batchesOf(text)) {
    const forgotten = Math.max(0, tried - SNIPPET_UNITS * clauses.length);
    near = near.slice(forgotten);
    tried -= forgotten;
    for (const matcher of matchers) {
      near.push(...(yield* matcher.find(batch)));
      if (isPauseDue(near.length)) yield;
    }
    near.sort((left, right) => left.start - right.start);
    yield* tryCoresBefore((batch.tokens.at(-1)?.end ?? 0) - SNIPPET_UNITS);
    if (best?.clauseCount === clauses.length) return best;
  }
  yield* tryCoresBefore(text.length);
  return best;
}

function passageFrom(occurrences: Occurrence[], first: number): Passage {
  const { start: coreStart, end } = occurrences[first];
  const clauses = new Set<Clause>();
  let coreEnd = end;
  for (let next = first; occurrences[next]?.start < coreStart + CORE_UNITS; next++) {
    const occurrence = occurrences[next];
    if (clauses.has(occurrence.clause) || occurrence.end > Math.max(end, coreStart + CORE_UNITS)) continue;
    clauses.add(occurrence.clause);
    coreEnd = Math.max(coreEnd, occurrence.end);
  }
  return { clauseCount: clauses.size, coreStart, coreEnd, occurrences };
}

/** Widens the core to a snippet's length, without cutting a word or a character. */
function cut(whole: string, { coreStart, coreEnd, occurrences }: Passage): Omit<Snippet, "field"> {
  const spare = Math.max(0, SNIPPET_UNITS - (coreEnd - coreStart));
  let start = Math.max(0, Math.min(coreStart - (spare >> 1), whole.length - SNIPPET_UNITS));
  let end = Math.min(whole.length, Math.max(coreEnd, start + SNIPPET_UNITS));
  while (start < coreStart && (isInsideWord(whole, start) || /\s/.test(whole[start]))) start++;
  while (end > coreEnd && (isInsideWord(whole, end) || /\s/.test(whole[end - 1]))) end--;

  const ranges: Snippet["ranges"] = [];
  const codePointsBefore = (offset: number): number => [...whole.slice(start, offset)].length;
  for (const occurrence of occurrences) {
    if (occurrence.start < start || occurrence.end > end) continue;
    const [from, to] = [codePointsBefore(occurrence.start), codePointsBefore(occurrence.end)];
    const last = ranges.at(-1);
    if (last && from < last[1]) last[1] = Math.max(last[1], to);
    else ranges.push([from, to]);
  }
  return { text: whole.slice(start, end), ranges };
}

function isInsideWord(text: string, at: number): boolean {
  const previous = text.codePointAt(at - 1) ?? 0;
  const next = classOf(text.codePointAt(at) ?? 0);
  const splitsPair = previous > 0xffff;
  return splitsPair || next === MARK || (next > MARK && classOf(previous) >= MARK);
}
