import type { Task } from "../../storage/task.ts";
import { isPauseDue } from "../work/pacing.ts";
import { DOT, isInsideCharacter } from "./characters.ts";
import { PIECE_LENGTH, scratchLetters } from "./letters.ts";
import { type Part, type Pattern, parsePattern, patternOf } from "./pattern.ts";
import {
  NO_MATCH,
  penaltyOf,
  scoreOf,
  Tier,
  TYPO_PENALTY,
  tierOf,
  WORST_WITH_TYPOS,
  WORST_WITHOUT_TYPOS,
} from "./penalty.ts";
import { hasInOrder, hasUnbroken, rank } from "./ranking.ts";
import { correctionsOf } from "./typos.ts";

type Span = [start: number, end: number];

export interface Match {
  penalty: number;
  value: string;
  rid?: number;
}

/** A letter of the query is compared with this many of a string in one unit of cost. */
const LETTERS_PER_UNIT = 4;

/** As in `Order#cancel`, where it is one more separator. In `C#` and `#todo` it is the sign itself. */
const HASH_IN_NAME = /(?<=[\w\u0080-\uffff])#(?=\S)/g;

/** Compares strings of any length with one query. */
export class Matcher {
  readonly pattern: Pattern;
  /** The penalty of the poorest match that counts. */
  readonly worst: number;
  private readonly hasSeparatorForHash: boolean;

  constructor(query: string, typos = false) {
    this.pattern = parsePattern(query);
    this.hasSeparatorForHash = this.pattern.phrase.folded.includes(DOT) && !query.includes("#");
    this.worst = typos && this.pattern.parts.some((part) => part.mayHaveTypo) ? WORST_WITH_TYPOS : WORST_WITHOUT_TYPOS;
  }

  /** `NO_MATCH` may also stand for a penalty over `worst`. What matched is added to `spans`. */
  *penaltyOf(stored: string, worst: number, spans?: Span[]): Task<number> {
    const mayHaveHash = this.hasSeparatorForHash && stored.length <= PIECE_LENGTH;
    const value = mayHaveHash ? stored.replace(HASH_IN_NAME, ":") : stored;
    const end = pieceEnd(value, 0);
    if (this.isDueToPause(end)) yield;
    let penalty = rankFirstPiece(this.pattern, value, end, tierOf(worst), spans);
    if (penalty === NO_MATCH && end < value.length && tierOf(worst) >= Tier.Distant) {
      penalty = yield* this.distantPenaltyOf(value, spans);
    }
    if (penalty !== NO_MATCH || Math.min(worst, this.worst) < TYPO_PENALTY) return penalty;
    const corrected = yield* this.correctedFor(value.slice(0, end));
    return corrected ? TYPO_PENALTY + rankFirstPiece(corrected, value, end, Tier.PathScattered, spans) : NO_MATCH;
  }

  /** A match as the wire has it. */
  *describe({ penalty, value }: Match): Task<{ score: number; ranges: Span[] }> {
    const spans: Span[] = [];
    yield* this.penaltyOf(value, penalty, spans);
    const ranges: Span[] = [];
    for (const span of spans.sort((a, b) => a[0] - b[0])) {
      const last = ranges.at(-1);
      if (last && span[0] <= last[1]) last[1] = Math.max(last[1], span[1]);
      else ranges.push(span);
    }
    // An array that has been pushed to has room to spare, and a page keeps one for each hit.
    return { score: scoreOf(penalty), ranges: ranges.slice() };
  }

  /** The pattern with the best correction of each part that the piece lacks. Undefined if one of them has none. */
  private *correctedFor(piece: string): Task<Pattern | undefined> {
    const parts: Part[] = [];
    for (const part of this.pattern.parts) {
      let letters = scratchLetters.read(piece);
      let best = hasInOrder(part, letters) ? part : undefined;
      let bestPenalty = NO_MATCH;
      for (const correction of best || !part.mayHaveTypo ? [] : correctionsOf(part, letters)) {
        if (this.isDueToPause(piece.length)) {
          yield;
          letters = scratchLetters.read(piece);
        }
        // Scattered letters of which one is also wrong are chance, and not what anybody meant.
        const worstTier = hasUnbroken(correction, letters) ? Tier.PathScattered : Tier.PathWords;
        const penalty = rank(patternOf([correction]), letters, 0, worstTier);
        if (penalty < bestPenalty) [best, bestPenalty] = [correction, penalty];
      }
      if (!best) return undefined;
      parts.push(best);
    }
    return patternOf(parts);
  }

  /** Takes each letter at its first chance, which needs only one piece of the string at a time. */
  private *distantPenaltyOf(value: string, spans?: Span[]): Task<number> {
    const own: Span[] = [];
    const searches = this.pattern.parts.map(({ folded }) => ({ wanted: folded, found: 0 }));
    for (let start = 0, origin = 0; start < value.length; ) {
      const end = pieceEnd(value, start);
      if (this.isDueToPause(end - start)) yield;
      const letters = scratchLetters.read(value.slice(start, end));
      for (const search of searches) {
        for (let at = 0; at < letters.length && search.found < search.wanted.length; at++) {
          if (letters.folded[at] !== search.wanted[search.found]) continue;
          search.found++;
          own.push(letters.originOf(at).map((offset) => origin + offset) as Span);
        }
      }
      if (searches.every(({ wanted, found }) => found === wanted.length)) {
        spans?.push(...own);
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

function rankFirstPiece(pattern: Pattern, value: string, end: number, worstTier: number, spans?: Span[]): number {
  const chosen: number[] | undefined = spans && [];
  const letters = scratchLetters.read(value.slice(0, end));
  const penalty = rank(pattern, letters, value.length - end, worstTier, chosen);
  if (chosen && penalty !== NO_MATCH) spans?.push(...chosen.map((letter) => letters.originOf(letter)));
  return penalty;
}

/** A piece ends between two characters, unless one character with its marks fills half of it. */
function pieceEnd(text: string, start: number): number {
  const latest = start + PIECE_LENGTH;
  if (latest >= text.length) return text.length;
  for (let end = latest; end > latest - PIECE_LENGTH / 2; end--) if (!isInsideCharacter(text, end)) return end;
  return (text.codePointAt(latest - 1) as number) > 0xffff ? latest - 1 : latest;
}
