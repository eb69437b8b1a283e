import type { TokenizerName } from "../../schema/text-settings.ts";
import { ByteWriter } from "../bytes.ts";
import { PAIR_SEPARATOR, type Token, Tokenizer } from "../words/tokenizer.ts";

/** Many editors and keyboards turn straight quotes into curly ones. */
const DOUBLE_QUOTE = /["“”„]/;

/** One token that takes a match from one point of a clause to a later one. */
export interface Step {
  term: ByteWriter;
  isPrefix: boolean;
  from: number;
  to: number;
  /** The step before it found this character already, as the second of a pair. */
  isImplied: boolean;
}

/** A word or a phrase of a query. A text has it where adjacent tokens lead from point 0 to `last`. */
export interface Clause {
  /** In order of `to`. A name gives two ways: as a whole, and word by word. */
  steps: Step[];
  last: number;
  /** How often the query has it. */
  repeats: number;
}

interface Word extends Omit<Token, "termStart" | "termEnd"> {
  term: string;
}

export function parseQuery(query: string, tokenizerName: TokenizerName, isUnfinished: boolean): Clause[] {
  const tokenizer = new Tokenizer(tokenizerName);
  const pieces = query.split(DOUBLE_QUOTE);
  const groups = pieces.flatMap((piece, number) => {
    const tokens = wordsOf(piece, tokenizer);
    const isQuoted = number % 2 === 1 && number < pieces.length - 1;
    return isQuoted && tokens.length > 0 ? [tokens] : splitAtGaps(tokens);
  });
  const clauses = new Map<string, Clause>();
  for (const tokens of groups) {
    const steps = stepsOf(tokens, isUnfinished && tokens === groups.at(-1));
    const key = steps.map(({ term, isPrefix, from }) => `${term.written},${isPrefix},${from}`).join();
    const repeats = 1 + (clauses.get(key)?.repeats ?? 0);
    clauses.set(key, { steps, last: steps[steps.length - 1].to, repeats });
  }
  return [...clauses.values()];
}

function wordsOf(text: string, tokenizer: Tokenizer): Word[] {
  const words: Word[] = [];
  for (const { tokens, terms } of tokenizer.batchesOf(text)) {
    for (const { termStart, termEnd, start, end, from, to } of tokens)
      words.push({ term: terms.toString("utf8", termStart, termEnd), start, end, from, to });
  }
  return words;
}

/** What was typed without a gap stays together. Going backwards meets a name before the words inside it. */
function splitAtGaps(tokens: Word[]): Word[][] {
  const groups: Word[][] = [];
  let start = Number.POSITIVE_INFINITY;
  for (const token of tokens.toReversed()) {
    if (token.end < start) groups.unshift([]);
    groups[0].unshift(token);
    start = Math.min(start, token.start);
  }
  return groups;
}

function stepsOf(tokens: Word[], isUnfinished: boolean): Step[] {
  const first = tokens[0].from;
  const last = tokens[tokens.length - 1].to;
  const isPair = (token?: Word): boolean => !!token?.term.slice(0, -1).includes(PAIR_SEPARATOR);
  return tokens.map((token, number): Step => {
    // In the text, any character may follow the one that ends a run in the query.
    const endsRun = token.term.endsWith(PAIR_SEPARATOR);
    const isOpen = isUnfinished && token.to + (isPair(token) ? 1 : 0) === last;
    return {
      term: new ByteWriter().appendText(isOpen && endsRun ? token.term.slice(0, -1) : token.term),
      isPrefix: isOpen || endsRun,
      from: token.from - first,
      to: token.to - first,
      isImplied: endsRun && isPair(tokens[number - 1]),
    };
  });
}
