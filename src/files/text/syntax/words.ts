import type { Analyzer } from "../../analysis/analyzer.ts";
import { FORM_BITS, PLAIN, SIGN_BITS, STEM } from "../../analysis/forms.ts";
import { COMPOUND, PAIR, PAIR_SEPARATOR, PICTURE, RESPELLED, SIGNED, type Token } from "../../analysis/tokens.ts";
import { letterCountOf, MIN_TYPO_LETTERS } from "../../analysis/typos.ts";
import { ByteWriter } from "../../values/byte-buffers.ts";
import { ANY_FORM, type Step } from "./clauses.ts";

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
  /** Or how much less: only tokens that are in the text, that have the query's own signs, or its capitals as well. */
  form?: "written" | "signed" | "same";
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
    words: splitAtGaps(literal.filter((token) => !isOtherReading(token))),
    emoji: tokens.filter(({ kind }) => kind === PICTURE).map((token) => ({ ...token, to: token.from + 1 })),
  };
}

/** What the tokens cover of the text that they were read from. */
export function textOf(tokens: QueryToken[], text: string): string {
  return text.slice(tokens[0].start, tokens[tokens.length - 1].end);
}

/** Each two neighbouring characters of a script without spaces as a word, and what lies between such runs as others. */
export function inPairs(word: QueryToken[]): QueryToken[][] {
  const words: QueryToken[][] = [];
  for (const [number, token] of word.entries()) {
    const [previous, next] = [word[number - 1], word[number + 1]];
    if (hasSecond(token))
      words.push([token, { ...next, term: next.term.slice(0, next.term.indexOf(PAIR_SEPARATOR) + 1) }]);
    else if (token.kind !== PAIR && previous && previous.kind !== PAIR) words[words.length - 1].push(token);
    else if (!hasSecond(previous)) words.push([token]);
  }
  return words;
}

/** Without what people also type for it. Undefined if that is no less. */
export function typedTokensOf(literal: QueryToken[]): QueryToken[] | undefined {
  const typed = literal.filter(({ kind }) => kind !== RESPELLED);
  return typed.length < literal.length ? typed : undefined;
}

/** One token for each whole name, if any of them has a sign or several words. Otherwise its spelling says nothing more. */
export function spelledTokensOf(literal: QueryToken[]): QueryToken[] | undefined {
  const names: QueryToken[] = [];
  for (const token of literal.toReversed()) {
    const isInsideName = token.to > (names.at(-1)?.from ?? token.to);
    if (!isInsideName && token.form !== STEM && !isOtherReading(token)) names.push(token);
  }
  return names.some(isSpelled) ? names.reverse() : undefined;
}

export function stepsOf(tokens: QueryToken[], { isUnfinished = false, allowsTypos = false, form }: Leeway): Step[] {
  const first = tokens[0].from;
  const last = tokens[tokens.length - 1].to;
  const taken = form ? tokens.filter((token) => token.form !== STEM) : tokens;
  return taken.map((token, number): Step => {
    // In the text, any character may follow the one that ends a run in the query.
    const endsRun = token.kind === PAIR && !hasSecond(token);
    const isOpen = isUnfinished && token.form !== STEM && token.to + (hasSecond(token) ? 1 : 0) === last;
    const term = new ByteWriter().appendText(isOpen && endsRun ? token.term.slice(0, -1) : token.term);
    const isTypedWord = token.form !== STEM && token.kind !== SIGNED && token.kind !== PAIR;
    return {
      term,
      isPrefix: isOpen || endsRun,
      allowsTypo: allowsTypos && isTypedWord && letterCountOf(term) >= MIN_TYPO_LETTERS,
      forms: form ? formsLike(token, form) : ANY_FORM,
      from: token.from - first,
      to: token.to - first,
      isImplied: endsRun && hasSecond(taken[number - 1]),
    };
  });
}

function formsLike(token: QueryToken, likeness: NonNullable<Leeway["form"]>): number {
  const signBits = (token.form & SIGN_BITS) === PLAIN ? 0 : SIGN_BITS;
  const otherBits = likeness === "same" && isSpelled(token) ? ~SIGN_BITS : 0;
  const compared = likeness === "written" ? 0 : signBits | otherBits;
  let forms = 0;
  for (let form = 0; form < 1 << FORM_BITS; form++) {
    if (form !== STEM && ((form ^ token.form) & compared) === 0) forms |= 1 << form;
  }
  return forms;
}

const isSpelled = ({ form, from, to }: QueryToken): boolean => form !== PLAIN || to - from > 1;
const isOtherReading = ({ kind }: QueryToken): boolean => kind === COMPOUND || kind === RESPELLED;
const hasSecond = (token?: QueryToken): boolean => token?.kind === PAIR && !token.term.endsWith(PAIR_SEPARATOR);

/** What was typed without a gap stays together. Going backwards meets a name before the words inside it. */
function splitAtGaps(tokens: QueryToken[]): QueryToken[][] {
  const groups: QueryToken[][] = [];
  let start = Number.POSITIVE_INFINITY;
  for (const token of tokens.toReversed()) {
    if (token.end < start) groups.push([]);
    groups[groups.length - 1].push(token);
    start = Math.min(start, token.start);
  }
  return groups.map((group) => group.reverse()).reverse();
}
