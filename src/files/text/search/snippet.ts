import type { Task } from "../../../storage/task.ts";
import type { Analyzer } from "../../analysis/analyzer.ts";
import { classOf, MARK } from "../../analysis/characters.ts";
import type { FieldValues } from "../../segments/indexed-fields.ts";
import { valuesOf } from "../../values/field-path.ts";
import { isPauseDue } from "../../work/pacing.ts";
import { type TextFields, textOf } from "../fields.ts";
import { hasField, type Phrase } from "../syntax/clauses.ts";
import { Highlighter } from "./highlighter.ts";
import type { Occurrence } from "./trail.ts";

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
  /** How many of the query's phrases its core has. */
  phraseCount: number;
  coreStart: number;
  coreEnd: number;
  /** Every one that it could show. */
  occurrences: Occurrence[];
}

/** The first passage of a record that has the most of the phrases. */
export function* snippetOf(values: FieldValues, phrases: Phrase[], fields: TextFields): Task<Snippet | undefined> {
  let snippet: Snippet | undefined;
  let mostPhrases = 0;
  for (const [field, name] of fields.settings.source.fields.entries()) {
    const sought = phrases.filter((phrase) => hasField(phrase, field));
    for (const value of valuesOf(values[field])) {
      if (mostPhrases >= sought.length) break;
      const text = textOf(value) ?? "";
      const passage = yield* bestPassage(text, sought, fields.analyzer);
      if (!passage || passage.phraseCount <= mostPhrases) continue;
      snippet = { field: name, ...cut(text, passage) };
      mostPhrases = passage.phraseCount;
    }
  }
  return snippet;
}

function* bestPassage(text: string, phrases: Phrase[], analyzer: Analyzer): Task<Passage | undefined> {
  const highlighter = new Highlighter(phrases);
  let best: Passage | undefined;
  /** In order of start. Those before `tried` have had their turn to start a core. */
  let near: Occurrence[] = [];
  let tried = 0;
  function* tryCoresBefore(offset: number): Task<void> {
    for (; tried < near.length && near[tried].start < offset; tried++) {
      if (near[tried].start === near[tried - 1]?.start) continue;
      const passage = passageFrom(near, tried);
      if (passage.phraseCount > (best?.phraseCount ?? 0)) best = passage;
      if (isPauseDue(CORE_UNITS * passage.phraseCount)) yield;
    }
  }
  for (const batch of analyzer.batchesOf(text)) {
    const forgotten = Math.max(0, tried - SNIPPET_UNITS * phrases.length);
    near = near.slice(forgotten);
    tried -= forgotten;
    near = near.concat(yield* highlighter.find(batch));
    if (isPauseDue(1 + near.length)) yield;
    near.sort((left, right) => left.start - right.start);
    yield* tryCoresBefore((batch.tokens.at(-1)?.end ?? 0) - SNIPPET_UNITS);
    if (best?.phraseCount === phrases.length) return best;
  }
  yield* tryCoresBefore(text.length);
  return best;
}

function passageFrom(occurrences: Occurrence[], first: number): Passage {
  const { start: coreStart, end } = occurrences[first];
  const phrases = new Set<Phrase>();
  let coreEnd = end;
  for (let next = first; occurrences[next]?.start < coreStart + CORE_UNITS; next++) {
    const occurrence = occurrences[next];
    if (phrases.has(occurrence.phrase) || occurrence.end > Math.max(end, coreStart + CORE_UNITS)) continue;
    phrases.add(occurrence.phrase);
    coreEnd = Math.max(coreEnd, occurrence.end);
  }
  return { phraseCount: phrases.size, coreStart, coreEnd, occurrences };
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
