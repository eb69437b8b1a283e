// The pieces of a query that have something to search for, and which of their words a record needs.

import type { Analyzer } from "../../analysis/analyzer.ts";
import { classOf, LOWER } from "../../analysis/characters.ts";
import { PLAIN, STEM } from "../../analysis/forms.ts";
import type { Standing } from "../../analysis/stop-words.ts";
import { COMPOUND } from "../../analysis/tokens.ts";
import { isOr, type Piece } from "./pieces.ts";
import { inPairs, type QueryToken, type Reading, readingOf, textOf } from "./words.ts";

export interface Item extends Reading {
  piece: Piece;
  /** Its `words` that are no stop words. */
  keywords: QueryToken[][];
  /** The stop words that may mean something. */
  optional: QueryToken[][];
  followsOr: boolean;
}

export function itemsOf(pieces: Piece[], analyzer: Analyzer, mode: "all" | "any", hasOperators: boolean): Item[] {
  let items = pieces
    .map((piece, place) => itemOf(piece, place === 0, analyzer, mode))
    .filter((item) => item.words.length + item.emoji.length > 0);
  if (hasOperators) items = withoutOrs(items);
  if (items.some((item) => !item.piece.isExcluded && hasKeywords(item))) return items;
  return items.map((item) => ({ ...item, keywords: item.words, optional: [] }));
}

export function hasKeywords({ keywords, emoji }: Item): boolean {
  return keywords.length + emoji.length > 0;
}

function itemOf(piece: Piece, isFirst: boolean, analyzer: Analyzer, mode: "all" | "any"): Item {
  const reading = readingOf(piece.text, analyzer);
  const { literal, emoji } = reading;
  const isAsTyped = piece.isQuoted || piece.hasStar;
  // A question in a script without spaces is one piece, which no record has whole.
  const words = mode === "any" && !isAsTyped ? reading.words.flatMap(inPairs) : reading.words;
  const itemWith = (keywords: QueryToken[][], optional: QueryToken[][] = []): Item => ({
    piece,
    literal,
    words,
    emoji,
    keywords,
    optional,
    followsOr: false,
  });
  if (isAsTyped || literal.length === 0 || !analyzer.hasLanguage) return itemWith(words);

  const standingOf = (tokens: QueryToken[]): Standing => {
    const written = textOf(tokens, piece.text);
    const standing = analyzer.standingOf(written);
    return standing === "ignored" && isMarkedOut(tokens, written, isFirst) ? "optional" : standing;
  };
  const whole = standingOf(literal);
  if (whole !== "needed") return itemWith([], whole === "optional" ? [literal] : []);
  const standings = words.map(standingOf);
  const wordsThatAre = (standing: Standing): QueryToken[][] => words.filter((_, at) => standings[at] === standing);
  const keywords = wordsThatAre("needed");
  // "to-do" is a word of its own.
  const isCompound = keywords.length === 0 && literal.some(({ kind }) => kind === COMPOUND);
  return isCompound ? itemWith(words) : itemWith(keywords, wordsThatAre("optional"));
}

/** By a sign, as in `@me`, or by capitals, as in "vitamin A". A sentence starts with a capital anyway, and "I" is one. */
function isMarkedOut(tokens: QueryToken[], written: string, isFirst: boolean): boolean {
  if (tokens.some(({ form }) => form !== PLAIN && form !== STEM)) return true;
  if (written === "I" || (isFirst && written.length === 1)) return false;
  return [...written].every((letter) => classOf(letter.codePointAt(0) as number) !== LOWER);
}

/** An `OR` without something to find on either side is a word like any other. */
function withoutOrs(items: Item[]): Item[] {
  const kept: Item[] = [];
  for (const [number, item] of items.entries()) {
    const next = items[number + 1];
    const joins =
      isOr(item.piece) &&
      !item.followsOr &&
      kept.at(-1)?.piece.isExcluded === false &&
      next?.piece.isExcluded === false;
    if (joins) next.followsOr = true;
    else kept.push(item);
  }
  return kept;
}
