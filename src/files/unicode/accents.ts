import { normalize } from "./normalization.ts";
import { LATIN_AND_GREEK, MARKS } from "./tables.ts";

/** Normalizing sorts a run of marks in quadratic time. No language has a longer one, and a joiner breaks it up. */
const MAX_MARKS_IN_A_ROW = 30;
const GRAPHEME_JOINER = "\u034f";

/** Decomposed, and without the marks on Latin and Greek letters. */
export function withoutAccents(text: string): string {
  const decomposed = normalize(withShortRunsOfMarks(text), "NFD");
  let bare = "";
  let from = 0;
  for (let at = 0; at < decomposed.length; ) {
    const codePoint = decomposed.codePointAt(at) as number;
    at += codePoint > 0xffff ? 2 : 1;
    const marksEnd = LATIN_AND_GREEK.has(codePoint) ? MARKS.nextOther(decomposed, at) : at;
    if (marksEnd > at) {
      bare += decomposed.slice(from, at);
      from = at = marksEnd;
    }
  }
  return bare + decomposed.slice(from);
}

function withShortRunsOfMarks(text: string): string {
  let broken = "";
  let from = 0;
  for (let at = 0, marks = 0; at < text.length; ) {
    const codePoint = text.codePointAt(at) as number;
    marks = MARKS.has(codePoint) ? marks + 1 : 0;
    if (marks > MAX_MARKS_IN_A_ROW) {
      broken += text.slice(from, at) + GRAPHEME_JOINER;
      from = at;
      marks = 1;
    }
    at += codePoint > 0xffff ? 2 : 1;
  }
  return broken + text.slice(from);
}
