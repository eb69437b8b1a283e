import type { Analyzer } from "../../analysis/analyzer.ts";
import { COMPOUND, PAIR, PAIR_SEPARATOR, PICTURE, SIGNED, type Token } from "../../analysis/tokens.ts";
import { letterCountOf, MIN_TYPO_LETTERS } from "../../analysis/typos.ts";
import { ByteWriter } from "../../values/byte-buffers.ts";
import type { Step } from "./clauses.ts";

export interface QueryToken extends Token {
  term: string;
}

/** What a piece of a query says. */
export interface Reading {
  /** All its tokens but emoji. */
  literal: QueryToken[];
  /** The same, cut wherever something was typed between them, and without those that join such words. */
  words: QueryToken[][];
  emoji: QueryToken[];
}

/** How much more than its own terms a phrase takes. */
export interface Leeway {
  isUnfinished?: boolean;
  allowsTypos?: boolean;
}

export function readingOf(text: string, analyzer: Analyzer): Reading {
  const tokens: QueryToken[] = [];
  for (const batch of analyzer.batchesOf(text)) {
    for (const token of batch.tokens) tokens.push({ ...token, term: batch.termOf(token) });
  }
  // A text that has `C++` also has `C`, but who types `C++` means only that.
  const signedEnds = new Set(tokens.filter(({ kind }) => kind === SIGNED).map(({ to }) => to));
  const literal = tokens.filter(({ kind, to }) => kind === SIGNED || (kind !== PICTURE && !signedEnds.has(to)));
  return {
    literal,
    words: splitAtGaps(literal.filter(({ kind }) => kind !== COMPOUND)),
    emoji: tokens.filter(({ kind }) => kind === PICTURE).map((token) => ({ ...token, to: token.from + 1 })),
  };
}

/** What was typed without a gap stays together. Going backwards meets a name before the words inside it. */
function splitAtGaps(tokens: QueryToken[]): QueryToken[][] {
  const groups: QueryToken[][] = [];
  let start = Number.POSITIVE_INFINITY;
  for (const token of tokens.toReversed()) {
    if (token.end < start) groups.unshift([]);
    groups[0].unshift(token);
    start = Math.min(start, token.start);
  }
  return groups;
}

export function stepsOf(tokens: QueryToken[], { isUnfinished = false, allowsTypos = false }: Leeway): Step[] {
  const first = tokens[0].from;
  const last = tokens[tokens.length - 1].to;
  const hasSecond = (token?: QueryToken): boolean => token?.kind === PAIR && !token.term.endsWith(PAIR_SEPARATOR);
  return tokens.map((token, number): Step => {
    // In the text, any character may follow the one that ends a run in the query.
    const endsRun = token.kind === PAIR && !hasSecond(token);
    const isOpen = isUnfinished && !token.isStem && token.to + (hasSecond(token) ? 1 : 0) === last;
    const term = new ByteWriter().appendText(isOpen && endsRun ? token.term.slice(0, -1) : token.term);
    const isTypedWord = !token.isStem && token.kind !== SIGNED && token.kind !== PAIR;
    return {
      term,
      isPrefix: isOpen || endsRun,
      allowsTypo: allowsTypos && isTypedWord && letterCountOf(term) >= MIN_TYPO_LETTERS,
      from: token.from - first,
      to: token.to - first,
      isImplied: endsRun && hasSecond(tokens[number - 1]),
    };
  });
}
