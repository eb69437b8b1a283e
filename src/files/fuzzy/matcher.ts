import type { Task } from "../../storage/task.ts";
import { isPauseDue } from "../work/pacing.ts";
import { isInsideCharacter } from "./characters.ts";
import { PIECE_LENGTH, scratchLetters } from "./letters.ts";
import { type Pattern, parsePattern } from "./pattern.ts";
import { ANY_MATCH, NO_MATCH, penaltyOf, scoreOf, Tier, tierOf } from "./penalty.ts";
import { rank } from "./ranking.ts";

type Span = [start: number, end: number];

export interface Match {
  penalty: number;
  value: string;
  rid?: number;
}

/** A letter of the query is compared with this many of a string in one unit of cost. */
const LETTERS_PER_UNIT = 4;

/** Compares strings of any length with one query. */
export class Matcher {
  readonly pattern: Pattern;

  constructor(query: string) {
    this.pattern = parsePattern(query);
  }

  /** `NO_MATCH` may also stand for a penalty over `worst`. What matched is added to `spans`. */
  *penaltyOf(value: string, worst: number, spans?: Span[]): Task<number> {
    const end = pieceEnd(value, 0);
    if (this.isDueToPause(end)) yield;
    const chosen: number[] | undefined = spans && [];
    const letters = scratchLetters.read(value.slice(0, end));
    const penalty = rank(this.pattern, letters, value.length - end, tierOf(worst), chosen);
    if (penalty !== NO_MATCH) {
      if (chosen) spans?.push(...chosen.map((letter) => letters.originOf(letter)));
      return penalty;
    }
    return end < value.length && tierOf(worst) >= Tier.Distant ? yield* this.distantPenaltyOf(value, spans) : NO_MATCH;
  }

  /** A match as the wire has it. */
  *describe({ penalty, value }: Match): Task<{ score: number; ranges: Span[] }> {
    const spans: Span[] = [];
    yield* this.penaltyOf(value, ANY_MATCH, spans);
    const ranges: Span[] = [];
    for (const span of spans.sort((a, b) => a[0] - b[0])) {
      const last = ranges.at(-1);
      if (last && span[0] <= last[1]) last[1] = span[1];
      else ranges.push(span);
    }
    return { score: scoreOf(penalty), ranges };
  }

  /** Takes each letter at its first chance, which needs only one piece of the string at a time. */
  private *distantPenaltyOf(value: string, spans?: Span[]): Task<number> {
    const searches = this.pattern.parts.map(({ folded }) => ({ wanted: folded, found: 0 }));
    for (let start = 0, origin = 0; start < value.length; ) {
      const end = pieceEnd(value, start);
      if (this.isDueToPause(end - start)) yield;
      const letters = scratchLetters.read(value.slice(start, end));
      for (const search of searches) {
        for (let at = 0; at < letters.length && search.found < search.wanted.length; at++) {
          if (letters.folded[at] !== search.wanted[search.found]) continue;
          search.found++;
          spans?.push(letters.originOf(at).map((offset) => origin + offset) as Span);
        }
      }
      if (searches.every(({ wanted, found }) => found === wanted.length)) {
        return penaltyOf(Tier.Distant, 0, value.length, 0);
      }
      start = end;
      origin += letters.codePoints;
    }
    return NO_MATCH;
  }

  private isDueToPause(length: number): boolean {
    return isPauseDue(1 + (length * (1 + this.pattern.phrase.folded.length)) / LETTERS_PER_UNIT);
  }
}

/** A piece ends between two characters, unless one character with its marks fills half of it. */
function pieceEnd(text: string, start: number): number {
  const latest = start + PIECE_LENGTH;
  if (latest >= text.length) return text.length;
  for (let end = latest; end > latest - PIECE_LENGTH / 2; end--) if (!isInsideCharacter(text, end)) return end;
  return (text.codePointAt(latest - 1) as number) > 0xffff ? latest - 1 : latest;
}
